"""Sends a file through a satellite's pass at an adaptive rate, and plots it in pass.svg."""

import matplotlib.pyplot as plt
import numpy as np
from numpy.typing import NDArray

import bmst

SYMBOLS = 20_000_000
BYTES = 3_050_000


def esn0_db(symbol: NDArray[np.int64]) -> NDArray[np.float64]:
    return np.interp(symbol, [0, SYMBOLS / 2, SYMBOLS], [-1.5, 6.5, -1.5])


def capacity(decibels: NDArray[np.float64]) -> NDArray[np.float64]:
    """The most bits that a symbol of QPSK can carry."""
    noise, weights = np.polynomial.hermite_e.hermegauss(60)
    esn0 = 10 ** (decibels[:, None] / 10)
    doubt = np.logaddexp(0, -2 * esn0 - 2 * np.sqrt(esn0) * noise) @ weights / weights.sum()
    return np.asarray(2 * (1 - doubt / np.log(2)))


random = np.random.default_rng(1)
data = random.bytes(BYTES)
times = np.arange(0, SYMBOLS, 4096)
sent = bmst.send(data, modulation="qpsk", plan=np.c_[times, esn0_db(times)], margin=0)
sigma = np.sqrt(0.5 / 10 ** (esn0_db(np.arange(len(sent))) / 10))
noise = random.standard_normal(2 * len(sent), np.float32).view(np.complex64)
heard = bmst.receive(sent + sigma * noise)
assert heard.ok and heard.data == data

units = [event for event in heard.events if event["event"] == "rate" and event["rate"] > 0]
ends, rates, levels = np.array(
    [[unit["sample"], unit["rate"], unit["esn0_db"]] for unit in units]
).T
figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(8, 5), layout="constrained")
top.plot(ends / 1e6, levels, linewidth=0.8)
top.set_ylabel("measured Es/N0 (dB)")
bottom.plot(ends / 1e6, 2 * rates, linewidth=0.6, label="each sub-block's rate")
bottom.plot(times / 1e6, capacity(esn0_db(times)), "k--", label="capacity of QPSK")
bottom.set(xlabel="million symbols", ylabel="bits a symbol")
bottom.legend()
figure.savefig("pass.svg")
print(f"{8 * BYTES / len(sent) / capacity(esn0_db(times)).mean():.1%} of capacity")
