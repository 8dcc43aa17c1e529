import subprocess
import sys

import numpy as np
import pytest

import bmst

DATA = np.random.default_rng(1).bytes(3000)


def test_each_capture_has_its_own_result():
    receiver, symbols = bmst.Receiver(), bmst.send(DATA)
    results = [receiver.finish(part).ok for part in (symbols, [], symbols[:30_000], symbols)]
    assert results == [True, False, False, True]


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_unsigned_rows_lie_about_the_middle(dtype):
    rows = bmst.send(DATA, modulation="16qam").view(np.float32).reshape(-1, 2)
    assert bmst.receive(((rows / 3 + 0.5) * np.iinfo(dtype).max).astype(dtype)).data == DATA


@pytest.mark.parametrize("name", ["cf32", "cs8", "cu8", "sc16", "wav", "npy", "sigmf-data", "csv"])
def test_captures_pass_between_python_and_the_program(program, tmp_path, name):
    (tmp_path / "data").write_bytes(DATA)
    program(f"send --modulation 64qam data theirs.{name}")
    assert bmst.receive(bmst.read_capture(tmp_path / f"theirs.{name}")).data == DATA
    bmst.write_capture(tmp_path / f"ours.{name}", bmst.send(DATA, modulation="64qam"))
    assert program(f"receive ours.{name} -") == DATA


def test_bad_captures_raise(tmp_path):
    with pytest.raises(FileNotFoundError):
        bmst.read_capture(tmp_path / "missing")
    with pytest.raises(ValueError, match="is real"):
        bmst.write_capture(tmp_path / "x.i16", [1j])


def test_bytes_after_a_long_silence_are_not_ok():
    data = bytes(30_000)
    first, second = bmst.send(b"a" + data + b"a"), bmst.send(b"b" + data + b"b")
    heard = bmst.receive(np.concatenate([first[:200_000], np.zeros(300_000), second[210_000:]]))
    assert not heard.ok and heard.damaged[-1].stop == len(heard.data)


def within_2_gb(code):
    limit = "import resource; resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9,) * 2)"
    script = f"import numpy as np, bmst; {limit}; {code}"
    return subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=False
    )


@pytest.mark.parametrize(
    "call",
    [
        "bmst.send(bytes(20_000_000))",
        "bmst.encode(np.zeros(10**8, np.uint8), code=(16, 1))",
        "bmst.decode(np.ones(10**7, np.float32), trace=True, schedule='fixed-sweep')",
    ],
)
def test_a_result_too_large_for_memory_raises(call):
    run = within_2_gb(call)
    assert run.returncode == 1 and "MemoryError" in run.stderr, run.stderr


def test_idle_receivers_take_little_memory():
    run = within_2_gb("kept = [bmst.Receiver() for _ in range(100)]")
    assert run.returncode == 0, run.stderr


def test_a_waveform_crosses_an_offset_carrier():
    data = bytes(range(256)) * 20
    sent = bmst.send(data, modulation="qpsk", sps=2.5)
    heard = bmst.receive(sent * np.exp(0.05j * np.arange(len(sent))), sps=2.5)
    assert heard.ok and heard.data == data
    offset = next(event["offset"] for event in heard.events if event["event"] == "carrier")
    assert offset == pytest.approx(0.05 * 2.5 / (2 * np.pi), abs=1e-4)
    with pytest.raises(ValueError, match="sps"):
        bmst.send(data, sps=1.5)


def test_a_signal_beside_the_middle_is_diagnosed_and_then_received():
    samples = bmst.send(DATA, modulation="qpsk", sps=4)
    samples = samples * np.exp(0.5j * np.pi * np.arange(len(samples)))
    assert bmst.receive(samples, sps=4).diagnosis["cause"] == "offset"
    assert bmst.receive(samples, sps=4, offset=1).data == DATA


def test_the_preset_fast_changes_no_sent_bit():
    symbols = bmst.send(DATA, rate="1/4", preset="fast")
    assert np.array_equal(symbols, bmst.send(DATA, code=(16, 4)))
    assert bmst.receive(symbols, preset="fast").data == DATA
    with pytest.raises(ValueError, match="preset"):
        bmst.send(DATA, preset="slow")


@pytest.mark.parametrize(
    ("existing", "expected"),
    [([], [0, 1]), ([0], [0]), ([0, 1], [0, 1])],
)
def test_blocks_go_wherever_grc_looks(tmp_path, monkeypatch, existing, expected):
    folders = [tmp_path / ".grc_gnuradio", tmp_path / ".local/state/gnuradio"]
    for number in existing:
        folders[number].mkdir(parents=True)
    monkeypatch.setenv("HOME", str(tmp_path))
    for name in ("XDG_STATE_HOME", "GRC_HIER_PATH"):
        monkeypatch.delenv(name, raising=False)
    subprocess.run([sys.executable, "-m", "bmst.grc"], check=True)
    assert [number for number in (0, 1) if any(folders[number].glob("*.yml"))] == expected


def rates_of(heard):
    return [event["rate"] for event in heard.events if event["event"] == "rate" and event["rate"]]


def test_an_adaptive_sender_takes_a_rate_or_an_esn0_at_any_time():
    sender = bmst.Sender(modulation="qpsk", adaptive=True, name=9, blocks=512)
    sender.set_rate(0.25)
    # Data waits in the sender until it fills a record of 4096 bytes.
    first = sender.push(2 * DATA)
    sender.set_esn0(20)
    heard = bmst.receive(np.concatenate([first, sender.finish(DATA)]))
    assert heard.ok and heard.data == 3 * DATA and heard.events[0]["name"] == 9
    assert set(rates_of(heard)) == {4 / 16, 15 / 16}


def test_a_plan_is_rows_or_a_file(tmp_path):
    (tmp_path / "plan").write_text("symbol,esn0\n0,20\n50000,-3\n")
    options = {"modulation": "qpsk", "name": 1, "blocks": 512}
    symbols = bmst.send(4 * DATA, plan=[(0, 20), (5e4, -3)], **options)
    assert np.array_equal(symbols, bmst.send(4 * DATA, plan=tmp_path / "plan", **options))
    rates = rates_of(bmst.receive(symbols))
    assert rates[0] == 15 / 16 and rates[-1] <= 4 / 16


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"plan": [(0, 1), (5, 99)]}, "line 2"),
        ({"plan": [1, 2]}, "rows"),
        ({"esn0": 1, "rate": "1/2"}, "set_rate"),
        ({"esn0": float("nan")}, "esn0"),
        ({"name": 1}, "adaptive"),
    ],
)
def test_a_bad_adaptive_link_is_refused(options, words):
    with pytest.raises(ValueError, match=words):
        bmst.send(DATA, **options)


def test_the_preset_limit_needs_no_option_to_receive():
    data = np.random.default_rng(1).bytes(1_000_000)
    sent = bmst.send(data, preset="limit", modulation="qpsk")
    # At this Es/N0 of 0.35 dB, only the decoder of `limit` is patient enough.
    noise = np.random.default_rng(2).normal(0, (0.5 / 10**0.035) ** 0.5, (len(sent), 2)) @ [1, 1j]
    heard = bmst.receive(sent + noise, two_way=False)
    assert heard.ok and heard.data == data
    assert not bmst.receive(sent + noise, two_way=False, schedule="lean").ok
