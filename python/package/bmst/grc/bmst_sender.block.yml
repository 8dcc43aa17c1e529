id: bmst_sender
label: BMST Sender
category: '[BMST]'
flags: [python]

parameters:
- {id: code, label: 'Code (N, K)', dtype: raw, default: '(8, 4)'}
- id: modulation
  label: Modulation
  dtype: enum
  options: [bpsk, qpsk, 8psk, 16qam, 64qam]
  option_labels: [BPSK, QPSK, 8PSK, 16-QAM, 64-QAM]
- {id: sps, label: Samples a symbol, dtype: real, default: '1'}
- {id: rolloff, label: Roll-off, dtype: real, default: '0.35', hide: part}
- {id: amplitude, label: 'Peak amplitude (0: mean power 1)', dtype: real, default: '0'}
- {id: esn0, label: 'Adaptive from Es/N0 (dB, or None)', dtype: raw, default: None, hide: part}
- {id: margin, label: Margin (dB), dtype: real, default: '0.3', hide: part}
- {id: spread, label: 'Spread (0: usual)', dtype: int, default: '0', hide: part}
- {id: size, label: Bytes per transmission, dtype: int, default: '0', hide: part}
- {id: timeout, label: Timeout (s), dtype: real, default: '0.5', hide: part}
- {id: lead_in, label: Lead-in symbols, dtype: int, default: '20000', hide: part}

inputs:
- {domain: stream, dtype: byte}
- {domain: message, id: rate, optional: true}

outputs:
- {domain: stream, dtype: complex}

asserts:
- ${ 0 <= spread <= 256 }
- ${ size >= 0 and timeout >= 0 and lead_in >= 0 and amplitude >= 0 }

templates:
  imports: import bmst.gnuradio
  make: >-
    bmst.gnuradio.Sender(code=${code} if [${esn0}] == [None] else None, esn0=${esn0}, margin=${margin},
    modulation="${modulation}", spread=${spread} or None, size=${size},
    timeout=${timeout}, lead_in=${lead_in}, sps=${sps}, rolloff=${rolloff}, amplitude=${amplitude} or None)

documentation: |-
  Bytes to symbols or, from 2 samples a symbol, to their waveform, with all that a BMST Receiver needs to find and decode them.
  A radio's full scale is 1, so give it a peak amplitude such as 0.9. With 0 the mean power is 1, and peaks reach 1.7.

  A transmission ends after its number of bytes, or after the timeout without input. 0 switches
  either off. The lead-in is random symbols on which other loops can lock. A waveform has none.

  With an Es/N0 the rate is adaptive, and the code is not used. The port "rate" then takes a new Es/N0 in dB,
  a pair such as (rate . 0.6), or the events of a BMST Receiver.

file_format: 1
