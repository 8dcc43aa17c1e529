id: bmst_receiver
label: BMST Receiver
category: '[BMST]'
flags: [python]

parameters:
- {id: sps, label: Samples a symbol, dtype: real, default: '1'}
- {id: rolloff, label: Roll-off, dtype: real, default: '0.35', hide: part}
- {id: offset, label: Offset (share of the symbol rate), dtype: real, default: '0', hide: part}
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
  make: bmst.gnuradio.Receiver(two_way=${two_way}, code=${code}, sps=${sps}, rolloff=${rolloff}, offset=${offset})

documentation: |-
  A radio's samples to bytes. From 2 samples a symbol it filters them and finds the timing. It follows
  the carrier, and learns the code and the modulation from the signal. Only a product code must be given.

  Lock, Es/N0 ("level"), slips and damage come as messages and as tags. Damaged bytes keep their
  place. A pause in the input loses nothing, and at its end the block gives all that it holds.

file_format: 1
