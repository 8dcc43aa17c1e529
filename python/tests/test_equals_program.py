import json
import random
import subprocess
from pathlib import Path

import numpy as np
import pytest

import bmst

# `decode` takes one rate.
SETS = sorted(
    folder
    for folder in (Path(__file__).parents[2] / "fixtures/golden").iterdir()
    if not (folder / "rates.hex").exists()
)


def flags(options):
    text = {
        name: ",".join(map(str, value)) if name == "code" else value
        for name, value in options.items()
    }
    return " ".join(
        f"--{name.replace('_', '-')} {'' if value is True else value}"
        for name, value in text.items()
    )


class Golden:
    def __init__(self, folder):
        self.folder = folder
        self.manifest = json.loads((folder / "manifest.json").read_text())
        link, receiver = dict(self.manifest["link"]), dict(self.manifest["receiver"])
        link["outer_strength"] = link.pop("outer", {}).get("strength")
        self.options = {"tune": receiver.pop("tuning"), **receiver.pop("words"), **link, **receiver}

        if link["interleaver"] == "table":
            self.options["interleaver"] = self.words("interleavers.hex")

    def words(self, name, signed=False):
        values = np.array([int(word, 16) for word in (self.folder / name).read_text().split()])
        bits = self.manifest["files"][name]["bits"]
        return values - (values >> (bits - 1) << bits) if signed else values


@pytest.mark.parametrize("backend", ["auto", "model"])
@pytest.mark.parametrize("folder", SETS, ids=lambda folder: folder.name)
def test_golden_sets(folder, backend):
    golden = Golden(folder)
    options = {**golden.options, "backend": backend}
    if golden.manifest["noise"]:
        assert np.array_equal(
            bmst.encode(golden.words("info.hex"), **options), golden.words("code.hex")
        )
    counts = golden.words("llrs.hex", True).astype(options["precision"].replace("i", "int"))
    for extra in ({"two_way": False}, {"trace": True}):
        decoded = bmst.decode(counts, **options, **extra)
        assert np.array_equal(decoded.bits, golden.words("decisions.hex"))
        assert np.array_equal(decoded.status["iterations"], golden.words("iterations.hex"))
        status = decoded.status[["settled", "updates", "errors_per_billion"]].tolist()
        assert np.array_equal(np.ravel(status), golden.words("status.hex"))
    if golden.manifest["trace"]:
        rows = [
            row
            for update in decoded.trace
            for row in [
                *update.channel,
                *(row for pair in zip(update.messages, update.totals) for row in pair),
            ]
        ]
        assert np.array_equal(np.ravel(rows), golden.words("trace.hex", True))
    if golden.manifest["units"]:
        for name, node in [
            ("check2", bmst.check_node(2, **options)),
            ("siso0", bmst.siso_node(**options)),
        ]:
            stimulus = golden.words(f"{name}_stimulus.hex", True).reshape(-1, len(node.ranges))
            assert np.array_equal(
                node(stimulus).ravel(), golden.words(f"{name}_response.hex", True)
            )


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"code": (8, 1), "blocks": 125, "length": 7},
        {"code": (16, 11), "outer": True},
        {"rate": "4/5", "interleaver": "random"},
    ],
)
def test_streams(program, tmp_path, options):
    data = np.random.default_rng(1).integers(0, 256, 20_000, np.uint8)
    data.tofile(tmp_path / "data")
    program(f"encode --raw {flags(options)} data sent")
    sent = bmst.encode(np.unpackbits(data), **options)
    assert np.array_equal(np.packbits(sent), np.fromfile(tmp_path / "sent", np.uint8))
    program(f"channel --ebn0 5 {flags(options)} sent llrs.f32")
    program(f"decode --raw {flags(options)} llrs.f32 out")
    decoded = bmst.decode(np.fromfile(tmp_path / "llrs.f32", np.float32), **options)
    assert np.array_equal(np.packbits(decoded.bits), np.fromfile(tmp_path / "out", np.uint8))


@pytest.mark.parametrize("size", [0, 1, 50_000])
def test_transmissions(program, tmp_path, size):
    data = np.random.default_rng(2).bytes(size)
    (tmp_path / "data").write_bytes(data)
    program("send --modulation 16qam --spread 3 data sent.cf32")
    symbols = bmst.send(data, modulation="16qam", spread=3)
    assert symbols.tobytes() == (tmp_path / "sent.cf32").read_bytes()
    program("channel --esn0 9 --lead-in 999 --rotation 40 sent.cf32 capture.cf32")
    heard = bmst.receive(np.fromfile(tmp_path / "capture.cf32", np.complex64))
    assert heard.ok and heard.data == data


@pytest.mark.parametrize("options", [{}, {"outer": True}, {"code": (8, 6), "target_ber": 1e-9}])
def test_design(program, options):
    assert bmst.design(**options) == json.loads(program(f"design --json {flags(options)}"))


def test_simulated_counts(program):
    options = {"blocks": 200, "length": 30, "max_bits": 300_000, "seed": 5}
    (record,) = bmst.simulate(0.5, **options)
    stored = json.loads(program(f"simulate --json --ebn0 0.5 {flags(options)}"))
    assert record["bit_errors"] > 0
    assert all(record[key] == stored[key] for key in ("bits", "bit_errors", "updates", "stalls"))


def mix(seed):
    """Some choices of preset, code, schedule, SISO, cap, delay and words."""
    chance = random.Random(seed)
    rows = chance.choice([8, 16])
    options = {"code": (rows, chance.randrange(1, rows)), "blocks": 192, "iterations": 6}
    for name, one_in, values in [
        ("preset", 1.4, ["fast", "limit", "small"]),
        ("outer", 2, [True]),
        ("schedule", 2, ["wave", "sweep", "fixed-sweep", "lean", "fixed", "swift"]),
        ("siso", 3, ["map", "max-log", "butterfly"]),
        ("max_updates", 2, [1, 2, 3, 9, 16, 27, 32, 60]),
        ("delay", 3, [0, 1, 2, 3, 5, 8, 256]),
        ("total_bits", 4, [3, 6, 8, 12]),
        ("message_bits", 6, [5, 8]),
        ("channel_bits", 6, [4, 8]),
        ("precision", 5, ["i8", "i16"]),
    ]:
        if chance.random() * one_in < 1:
            options[name] = chance.choice(values)
    return options


def settings(record, prefix=""):
    """The link and the receiver of a result, flat as Python gives them."""
    flat = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= settings(value, f"{prefix}{key}.")
        elif (prefix + key).startswith(("link.", "receiver.")):
            flat[prefix + key] = value
    return flat


def test_seeded_mixes_of_choices_give_the_programs_settings_or_are_both_refused(program):
    refused = 0
    for options in map(mix, range(400)):
        try:
            theirs = json.loads(program(f"simulate --ebn0 4 --max-bits 1 --json {flags(options)}"))
        except subprocess.CalledProcessError as error:
            assert error.returncode == 2, options
            with pytest.raises(ValueError):
                bmst.simulate([4], max_bits=1, progress=False, **options)
            refused += 1
            continue
        (ours,) = bmst.simulate([4], max_bits=1, progress=False, **options)
        assert settings(ours) == settings(theirs) != {}, options
        assert ours["updates"] == theirs["updates"], options
    assert 40 < refused < 200
