"""Files from sox, ffmpeg, arecord and GNU Radio's sinks, in each sample format that they offer, are
read whole or refused with a cure. Run by the Python that has GNU Radio, with the program's path."""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from gnuradio import blocks, gr

BMST = Path(sys.argv[1]).resolve()
DATA = random.Random(1).randbytes(3000)
SOX = "sox -V1 -t f32 -r 48k -c 2 c.cf32"
FFMPEG = "ffmpeg -v error -y -f f32le -ar 48000 -ac 2 -i c.cf32"
counts = {"read": 0, "refused": 0}


def shell(line):
    return subprocess.run(line, shell=True, capture_output=True, check=False)


def check(make, name, cure=None):
    run = shell(f"{make} {'|' if name == '-' else '&&'} {BMST} receive --quiet {name} -")
    is_right = run.returncode == 2 and cure in run.stderr.decode() if cure else run.stdout == DATA
    assert is_right and (cure or run.returncode == 0), f"{make}: {name}: {run.stderr.decode()}"
    counts["refused" if cure else "read"] += 1


def record(sink, *converters):
    graph = gr.top_block()
    graph.connect(blocks.file_source(gr.sizeof_gr_complex, "c.cf32"), *converters, sink)
    if converters and isinstance(converters[-1], blocks.complex_to_float):
        graph.connect((converters[-1], 1), (sink, 1))
    graph.run()
    sink.close()


os.chdir(folder := tempfile.mkdtemp())
Path("d").write_bytes(DATA)
shell(f"{BMST} send --modulation qpsk --symbols d - | {BMST} channel --esn0 6 --gain .2 - c.cf32")

for encoding, sizes in [("unsigned", [8]), ("signed", [16, 24, 32]), ("float", [32, 64])]:
    for bits in sizes:
        for order in ["-L", "-B"]:
            check(f"{SOX} -e {encoding} -b {bits} {order} x.wav", "x.wav")
        check(f"cat c.cf32 | {SOX.replace('c.cf32', '-')} -e {encoding} -b {bits} -t wav -", "-")
for ours, theirs in [("cs8", "s8"), ("cu8", "u8"), ("cs16", "s16"), ("cu16", "u16")]:
    check(f"{SOX} -t {theirs} x.{ours}", f"x.{ours}")
check(f"{SOX} x.dat", "x.dat")
for encoding in ["a-law", "u-law", "ima-adpcm", "ms-adpcm"]:
    check(f"{SOX} -e {encoding} x.wav", "x.wav", "sox IN")
for container in ["flac", "ogg", "aiff", "aifc", "au", "caf", "w64", "voc"]:
    check(f"{SOX} x.{container}", f"x.{container}", "sox IN")

for codec in ["u8", "s16le", "s24le", "s32le", "s64le", "f32le", "f64le"]:
    for options in ["", "-rf64 always"]:
        check(f"{FFMPEG} -c pcm_{codec} {options} x.wav", "x.wav")
        check(f"{FFMPEG} -c pcm_{codec} {options} -f wav -", "-")
check(f"{FFMPEG} -write_bext 1 -write_peak on x.wav", "x.wav")
for codec in ["pcm_alaw", "pcm_mulaw", "libmp3lame"]:
    check(f"{FFMPEG} -c {codec} x.wav", "x.wav", "sox IN")

# ALSA's file plug-in plays the sound card.
Path(".asoundrc").write_text(
    'pcm.tape { type file; slave.pcm null; file "/dev/null"; infile "tape" }'
)
ARECORD = f"HOME={folder} arecord -q -D tape -c 2 -r 48000 -s {Path('c.cf32').stat().st_size // 8}"
for layout, tape in [
    ("U8", "u8"),
    ("S16_LE", "s16"),
    ("S24_LE", "s32"),
    ("S24_3LE", "s24"),
    ("S32_LE", "s32"),
    ("FLOAT_LE", "f32"),
]:
    shell(f"{SOX} -t {tape} tape pad 0 1")
    if layout == "S24_LE":
        (np.fromfile("tape", "<u4") >> 8).tofile("tape")
    check(f"{ARECORD} -f {layout} x.wav", "x.wav")
    check(f"{ARECORD} -f {layout}", "-")
check(f"{ARECORD} -f S16_BE -t au x.au", "x.au", "sox IN")

for container in ["WAV", "RF64", "FLAC"]:
    for layout in ["PCM_U8", "PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"]:
        if container != "FLAC" or layout == "PCM_16":
            formats = (getattr(blocks, f"FORMAT_{name}") for name in (container, layout))
            record(blocks.wavfile_sink("x.wav", 2, 48000, *formats), blocks.complex_to_float())
            check("true", "x.wav", "sox IN" if container == "FLAC" else None)
for name, size, converter in [
    ("x.sc16", 2, blocks.complex_to_interleaved_short(False, 32767)),
    ("x.sc8", 1, blocks.complex_to_interleaved_char(False, 127)),
]:
    record(blocks.file_sink(size, name), converter)
    check("true", name)
for is_detached in [True, False]:
    record(blocks.file_meta_sink(gr.sizeof_gr_complex, "x.meta", detached_header=is_detached))
    check("true", "x.meta", None if is_detached else "file_meta_source")
for packer in ["gzip", "xz", "bzip2"]:
    check(f"{packer} -c c.cf32", "-", f"{packer} -dc")

shell(f"rm -r {folder}")
print(counts)
