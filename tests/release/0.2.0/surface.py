"""A program written against release 0.2.0, which uses what that added to the Python package.

Never edit it to suit a change: fixtures/release/0.2.0/python.txt is what it printed there.
"""

import tempfile
import zlib
from pathlib import Path

import numpy as np

import bmst

SMALL = bmst.Options(code=(8, 4), blocks=192, memory=4, outer=True)
PROGRAM = "C0 N1 K1 M2 K2 C2 K1 O1 K0"
# The older generator's numbers never change.
random = np.random.RandomState(2)


def crc(array):
    return f"{zlib.crc32(np.ascontiguousarray(array).tobytes()):08x}"


sent = bmst.encode(random.randint(0, 2, 15_000), **SMALL)
llrs = 3.8 * (1 - 2.0 * sent + random.normal(0, 0.72, sent.shape))
for options in [
    bmst.Options(schedule="swift"),
    bmst.Options(schedule="swift", program=PROGRAM),
    bmst.Options(schedule="fixed", max_updates=22),
    bmst.Options(program=PROGRAM),
    bmst.Options(outer_after=True),
]:
    decoded = bmst.decode(llrs, trace=True, **SMALL, **options)
    counts = [decoded.status[field] for field in ["verified", "corrections", "updates"]]
    letters = "".join(update.letter for update in decoded.trace)
    print("decode", crc(decoded.bits), crc(counts), letters[:30], zlib.crc32(letters.encode()))

for point in bmst.simulate([2.5], max_bits=1e5, progress=False, schedule="swift", **SMALL):
    print("simulate", *(point[key] for key in ["version", "bits", "bit_errors", "updates"]))

data = bytes(index * index % 251 for index in range(3000))
samples = bmst.send(data, modulation="qpsk", sps=2.5, rolloff=0.25)
sender = bmst.Sender(modulation="qpsk", size=len(data), sps=2.5, rolloff=0.25)
pieces = np.concatenate([sender.push(data[:999]), sender.finish(data[999:])])
print(
    "waveform", len(samples), crc(samples.real[1000:-1000:5] < 0), np.array_equal(samples, pieces)
)

capture = samples * np.exp(0.05j * np.arange(len(samples))) + random.normal(0, 0.1, len(samples))
heard = bmst.receive(capture, sps=2.5, rolloff=0.25, schedule="swift")
carrier = next(event for event in heard.events if event["event"] == "carrier")
print("receive", heard.data == data, heard.ok, round(carrier["offset"], 2), "clock_ppm" in carrier)
print("receiver", bmst.Receiver(sps=2.5, rolloff=0.25).finish(capture).data == data)

with tempfile.TemporaryDirectory() as folder:
    for name, kind in [("a.cs16", None), ("a.wav", None), ("a.sigmf-meta", None), ("a", "cu8")]:
        bmst.write_capture(Path(folder, name), [0.5 - 0.25j, -1 + 0.75j, 2j], kind)
        print(name, bmst.read_capture(Path(folder, name), format=kind).tolist())
