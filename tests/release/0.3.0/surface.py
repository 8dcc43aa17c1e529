"""A program written against release 0.3.0, which uses what that added to the Python package.

Never edit it to suit a change: fixtures/release/0.3.0/python.txt is what it printed there.
A preset's decoder may improve, so of a preset it prints the data and not the counts.
"""

import tempfile
import zlib
from pathlib import Path

import numpy as np

import bmst

LADDER = "N1 K1 O1 K0; N1 K1 N2 K2 C2 K1 O1 K0"
# The older generator's numbers never change.
random = np.random.RandomState(3)


def crc(array):
    return f"{zlib.crc32(np.ascontiguousarray(array).tobytes()):08x}"


def with_noise(samples, deviation):
    return samples + random.normal(0, deviation, (len(samples), 2)) @ [1, 1j]


bits = random.randint(0, 2, 15_000)
for options in [
    bmst.Options(preset="fast", rate="3/4", blocks=128),
    bmst.Options(preset="fast", blocks=192, schedule="fixed"),
    bmst.Options(preset="limit", code=(16, 4), blocks=256),
    bmst.Options(outer=True, blocks=192, ladder=LADDER, tune={"min_sum_rungs": 1, "map_after": 3}),
]:
    sent = bmst.encode(bits, **options)
    decoded = bmst.decode(7 * (1 - 2.0 * sent + random.normal(0, 0.53, sent.shape)), **options)
    counts = "" if "preset" in options else crc(decoded.status["updates"])
    print("decode", crc(sent), crc(decoded.bits), decoded.status["verified"].all(), counts)

data = bytes(index * index % 251 for index in range(4000))
link = bmst.Options(blocks=256)
with tempfile.TemporaryDirectory() as folder:
    Path(folder, "plan.txt").write_text("0 3\n20000 7\n")
    for plan in [[(0, 3), (20_000, 7)], Path(folder, "plan.txt")]:
        samples = bmst.send(data, modulation="qpsk", plan=plan, margin=1, name=7, **link)
        print("planned", len(samples), crc(samples.real < 0))
heard = bmst.receive(with_noise(samples, 0.2))
print("received", heard.data == data, heard.ok, heard.diagnosis)
print("steady", crc(bmst.send(data, esn0=2, name=8, **link).real < 0))

sender = bmst.Sender(modulation="qpsk", adaptive=True, name=9, sps=4, **link)
sender.set_rate(0.4)
first = sender.push(data[:2000])
sender.set_esn0(6)
samples = np.concatenate([first, sender.finish(data[2000:])])
print("sender", len(samples), round(sender.peak, 3), np.abs(samples.real).max() <= sender.peak)
moved = with_noise(samples * np.exp(2j * np.pi * 0.8 / 4 * np.arange(len(samples))), 0.1)
print("offset", bmst.receive(moved, sps=4, offset=0.8).data == data)
print("receiver", bmst.Receiver(sps=4, offset=0.8).finish(moved).data == data)

samples = bmst.send(data, preset="limit")
print("limit", len(samples), bmst.receive(with_noise(samples, 0.6), preset="limit").data == data)
nothing = bmst.receive(with_noise(np.zeros(50_000), 1))
print("noise", nothing.ok, {"cause", "text"} <= set(nothing.diagnosis))
