id: bmst_receiver
label: BMST Receiver
category: '[BMST]'
flags: [python]

parameters:
- id: two_way
  label: Mend holes
  dtype: bool
  default: 'True'
  options: ['True', 'False']
  option_labels: ['Yes', 'No']
- {id: timeout, label: Unused, dtype: real, default: '2.0', hide: all}
- {id: code, label: Product code, dtype: raw, default: None, hide: part}

inputs:
- {domain: stream, dtype: complex}

outputs:
- {domain: stream, dtype: byte}
- {domain: message, id: events, optional: true}

templates:
  imports: import bmst.gnuradio
  make: bmst.gnuradio.Receiver(two_way=${two_way}, code=${code})

documentation: |-
  One sample for each symbol, after timing and carrier recovery, to bytes. It learns the code and
  the modulation from the signal. Only a product code must be given.

  Lock, Es/N0 ("level"), slips and damage come as messages and as tags. Damaged bytes keep their
  place. A pause in the input loses nothing, and at its end the block gives all that it holds.

file_format: 1
