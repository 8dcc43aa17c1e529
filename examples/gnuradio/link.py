#!/usr/bin/python3
"""Sends complex symbols through a GNU Radio link with real loops, and saves what comes out.

    symbols -> RRC -> noise, clock and carrier offsets -> RRC -> AGC -> symbol sync -> Costas loop

    bmst send --modulation qpsk photo.jpg sent.cf32
    examples/gnuradio/link.py --order 4 --esn0 2 sent.cf32 capture.cf32
    bmst receive capture.cf32 copy.jpg

With --waveform the input is that of `bmst send --sps 4`, and GNU Radio only receives it.

It needs the Python that has GNU Radio 3.10: on Debian, the system's own.
"""

import argparse
import cmath
import math

import numpy as np
import numpy.typing as npt
from gnuradio import analog, blocks, channels, digital, gr
from gnuradio.filter import fir_filter_ccf, firdes

SAMPLES_PER_SYMBOL = 4
ROLL_OFF = 0.35
FILTER_SYMBOLS = 11
# GNU Radio's usual bandwidths are far too wide to hold lock this close to capacity.
LOOP_BANDWIDTH = 1e-3
CLOCK_PPM = 20.0
CARRIER_CYCLES_PER_SYMBOL = 1e-5
# Random symbols before the transmission let the loops lock, and those after it flush the filters.
LEAD_SYMBOLS = 20_000
TRAIL_SYMBOLS = 1_000

Symbols = npt.NDArray[np.complex64]


def detector_gain(taps: npt.NDArray[np.float64]) -> float:
    """The slope of the timing detector at lock, for symbols of unit energy."""
    pulse = np.convolve(taps, taps)
    centres = slice(len(pulse) // 2 % SAMPLES_PER_SYMBOL, None, SAMPLES_PER_SYMBOL)
    slope = np.gradient(pulse)
    curvature = (slope**2 + pulse * np.gradient(slope))[centres]
    return float(-curvature.sum() * SAMPLES_PER_SYMBOL / 2)


def through_link(
    symbols: Symbols, order: int, esn0_db: float, seed: int, waveform: Symbols
) -> Symbols:
    """`waveform` is added to the shaped symbols, after their lead-in."""
    rate = SAMPLES_PER_SYMBOL
    taps = np.array(firdes.root_raised_cosine(1, rate, 1, ROLL_OFF, FILTER_SYMBOLS * rate))
    taps /= np.linalg.norm(taps)
    pulses = np.zeros(rate * len(symbols), np.complex64)
    pulses[::rate] = symbols
    shaped = np.convolve(pulses, taps, "same")
    shaped[rate * LEAD_SYMBOLS :][: len(waveform)] += waveform / math.sqrt(rate)
    sink = blocks.vector_sink_c()
    graph = gr.top_block()
    graph.connect(
        blocks.vector_source_c(shaped),
        channels.channel_model(
            noise_voltage=10 ** (-esn0_db / 20),
            frequency_offset=CARRIER_CYCLES_PER_SYMBOL / rate,
            epsilon=1 + CLOCK_PPM * 1e-6,
            taps=[cmath.exp(1j * seed)],
            noise_seed=seed,
        ),
        blocks.multiply_const_cc(0.5),
        fir_filter_ccf(1, taps),
        analog.agc_cc(1e-4, 1.0, 1.0),
        digital.symbol_sync_cc(
            digital.TED_SIGNAL_TIMES_SLOPE_ML,
            rate,
            LOOP_BANDWIDTH,
            1.0,
            detector_gain(taps),
            10 * CLOCK_PPM * 1e-6 * rate,
            1,
        ),
        digital.costas_loop_cc(LOOP_BANDWIDTH, order),
        sink,
    )
    graph.run()
    return np.array(sink.data(), np.complex64)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("input", help="complex symbols, from bmst send")
    parser.add_argument("output", help="one complex sample for each symbol")
    parser.add_argument("--order", type=int, choices=[2, 4], default=2, help="2: BPSK, 4: QPSK")
    level = parser.add_mutually_exclusive_group(required=True)
    level.add_argument("--esn0", type=float, help="in dB")
    level.add_argument("--ebn0", type=float, help="in dB, for all symbols against --bytes")
    parser.add_argument("--bytes", type=int, help="the size of the file that was sent")
    parser.add_argument("--waveform", action="store_true", help="the input has 4 samples a symbol")
    parser.add_argument("--seed", type=int, default=1)
    options = parser.parse_args()
    if options.ebn0 is not None and not options.bytes:
        parser.error("--ebn0 needs --bytes")

    sent = np.fromfile(options.input, np.complex64)
    waveform = sent if options.waveform else sent[:0]
    sent = sent[::SAMPLES_PER_SYMBOL] if options.waveform else sent
    esn0_db = options.esn0
    if esn0_db is None:
        esn0_db = options.ebn0 + 10 * math.log10(8 * options.bytes / len(sent))
    random = np.random.default_rng(options.seed)
    lead, trail = (random.choice(sent, count) for count in (LEAD_SYMBOLS, TRAIL_SYMBOLS))
    symbols = np.concatenate([lead, 0 * sent if options.waveform else sent, trail])
    through_link(symbols, options.order, esn0_db, options.seed, waveform).tofile(options.output)


if __name__ == "__main__":
    main()
