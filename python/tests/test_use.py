import os
import signal
import threading
import tracemalloc

import numpy as np
import pandas as pd
import pytest

import bmst

SMALL = {"blocks": 250, "memory": 3}
BITS = np.random.default_rng(1).integers(0, 2, 12_000)
LLRS = 8 - 16.0 * bmst.encode(BITS, **SMALL)


@pytest.mark.parametrize(
    "llrs",
    [
        *(
            LLRS.astype(dtype)
            for dtype in ("f2", "f4", ">f4", "f8", "g", "i1", "i2", ">i2", "i4", "i8")
        ),
        LLRS.tolist(),
        np.repeat(LLRS.astype("f4"), 2)[::2],
        LLRS[::-1].astype("i1")[::-1],
        np.frombuffer(b"x" + LLRS.astype("f4").tobytes(), "f4", offset=1),
        LLRS * 1e300,
    ],
)
def test_any_real_array_decodes(llrs):
    decoded = bmst.decode(llrs, **SMALL)
    assert decoded.ok and np.array_equal(decoded.bits, BITS)


@pytest.mark.parametrize("dtype", [np.float32, np.int8])
def test_contiguous_input_is_not_copied(dtype):
    llrs = (8 - 16.0 * bmst.encode(np.tile(BITS, 50), code=(8, 1), **SMALL)).astype(dtype)
    tracemalloc.start()
    bmst.decode(llrs, code=(8, 1), **SMALL)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < llrs.nbytes / 2


def test_a_batch_keeps_its_axes_and_names_its_bad_frame():
    bits = BITS.reshape(2, 3, -1)
    llrs = np.asfortranarray(8 - 16.0 * bmst.encode(bits.astype(bool), **SMALL))
    assert np.array_equal(bmst.decode(llrs, **SMALL).bits, bits)
    llrs[1, 1] = 0
    decoded = bmst.decode(llrs, soft=True, threads=3, **SMALL)
    assert not decoded.ok and decoded.soft.shape == bits.shape
    assert decoded.status["settled"].all(axis=-1).tolist() == [[True] * 3, [True, False, True]]


@pytest.mark.parametrize("soft", [False, True])
def test_a_cut_frame_does_not_shift_the_next(soft):
    options = {"outer": True, **SMALL}
    whole = bmst.encode(BITS, **options)
    cut = bmst.encode(np.tile(BITS, 2), **options)[: len(whole)]
    decoded = bmst.decode(8 - 16.0 * np.stack([cut, whole]), soft=soft, **options)
    assert not decoded.ok and (decoded.bits[:, : len(BITS)] == BITS).all()
    assert decoded.status["bit_count"].sum() == decoded.bits.size
    assert not soft or decoded.soft.shape == decoded.bits.shape


def test_a_gap_is_mended_unless_decoding_goes_one_way():
    bits = np.tile(BITS, 30)
    llrs = 6 - 12.0 * bmst.encode(bits, outer=True)
    llrs[5 * 20_480 : 7 * 20_480] = 0
    decoded = bmst.decode(llrs, outer=True)
    assert (
        decoded.ok
        and decoded.status["mended"].any()
        and np.array_equal(decoded.bits[: len(bits)], bits)
    )
    assert not bmst.decode(llrs, outer=True, two_way=False).ok


def test_streaming_in_odd_pieces_through_a_change_of_rate():
    encoder, decoder = bmst.Encoder(**SMALL), bmst.Decoder(soft=True, **SMALL)
    parts = []
    for code, bits in [((8, 4), BITS[:3000]), ((8, 3), BITS[3000:6000]), ((8, 6), BITS[6000:])]:
        encoder.set_code(code)
        decoder.set_code(code)
        sent = np.concatenate([encoder.push(piece) for piece in np.array_split(bits, 7)])
        parts += [decoder.push(8 - 16.0 * piece) for piece in np.array_split(sent, 11)]
    parts += [decoder.push(8 - 16.0 * encoder.finish()), decoder.finish()]
    assert np.array_equal(np.concatenate([part.bits for part in parts]), BITS)
    assert np.array_equal(np.concatenate([part.soft for part in parts]) < 0, BITS)
    assert parts[-1].tail_matches and "rate 4/8" in repr(decoder)


def test_a_full_trace_shows_every_step():
    trace = bmst.decode(LLRS, trace="full", **SMALL).trace
    assert {update.node for update in trace} == {"check", "code", "freeze", "polish", "decision"}
    freeze = next(update for update in trace if update.node == "freeze")
    assert freeze.state["frozen"] == 1 and freeze.channel.shape == (3, 2000)


def test_a_receiver_names_what_a_hole_costs():
    data = np.random.default_rng(3).bytes(150_000)
    sender, receiver = bmst.Sender(), bmst.Receiver()
    symbols = np.concatenate([sender.push(data[:999]), sender.finish(data[999:])])
    symbols[500_000:900_000] = 0
    parts = [*map(receiver.push, np.array_split(symbols.real, 9)), receiver.finish()]
    heard = np.frombuffer(b"".join(part.data for part in parts), np.uint8)
    wrong = np.flatnonzero(heard != np.frombuffer(data, np.uint8))
    named = [place for part in parts for run in part.damaged for place in run]
    assert 0 < len(wrong) < 40_000 and np.isin(wrong, named).all() and not parts[-1].ok
    assert not bmst.receive(np.random.default_rng(4).normal(size=99_999)).ok


def test_a_link_with_its_own_interleavers():
    table = np.random.default_rng(5).permuted(np.tile(np.arange(2000), (3, 1)), axis=1)
    symbols = bmst.send([1, 2, 3], interleaver=table, **SMALL)
    assert bmst.receive(symbols, interleaver=table, **SMALL).data == b"\1\2\3"
    assert bmst.receive(symbols).events[0]["event"] == "refused"


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: bmst.encode([0, 2]), ValueError, "one is 2"),
        (lambda: bmst.encode([]), ValueError, "empty"),
        (lambda: bmst.encode(b"ab"), TypeError, "unpackbits"),
        (lambda: bmst.encode([1], code=(8, 9)), ValueError, "K"),
        (lambda: bmst.encode([1], code=8), TypeError, "code"),
        (lambda: bmst.encode([1], blocks=-1), ValueError, "blocks"),
        (lambda: bmst.encode([1], blocks="9"), TypeError, "blocks"),
        (lambda: bmst.encode([1], memory=65), ValueError, "memory"),
        (lambda: bmst.encode([1], block=9), TypeError, "block"),
        (
            lambda: bmst.encode([1], interleaver=[[0, 0]], code=(2, 1), blocks=1, memory=1),
            ValueError,
            "0",
        ),
        (lambda: bmst.decode(LLRS[:-9], **SMALL), ValueError, "whole sub-blocks of 2000"),
        (lambda: bmst.decode(LLRS[:6000], **SMALL), ValueError, "4 or more"),
        (lambda: bmst.decode([]), ValueError, "shape"),
        (lambda: bmst.decode(LLRS + 0j, **SMALL), TypeError, "real"),
        (lambda: bmst.decode(LLRS < 0, **SMALL), ValueError, "hard bits"),
        (lambda: bmst.decode(None), TypeError, "llrs"),
        (lambda: bmst.decode(LLRS, schedule="fast"), ValueError, "lean"),
        (lambda: bmst.send("text"), TypeError, "str"),
        (lambda: bmst.send([300]), ValueError, "255"),
        (lambda: bmst.send(b"", modulation="fm"), ValueError, "qpsk"),
        (lambda: bmst.receive(np.zeros((3, 3))), ValueError, "one axis"),
        (lambda: bmst.check_node(2)([1, 2, 3, 4, 999]), ValueError, "ranges"),
        (lambda: bmst.simulate(float("nan")), ValueError, "ebn0"),
        (lambda: bmst.design(target_ber=2), ValueError, "ber"),
    ],
)
def test_bad_input_is_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


def test_records_make_a_data_frame():
    frame = pd.DataFrame(bmst.simulate([0, 4], max_bits=1e5, **SMALL))
    assert (frame.ber > 0).tolist() == [True, False] and frame["link.blocks"].tolist() == [250] * 2


def test_ctrl_c_ends_a_simulation():
    # A job that a shell starts in the background inherits an ignored SIGINT.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
    with pytest.raises(KeyboardInterrupt) as caught:
        bmst.simulate(5, max_bits=1e15, max_time=120)
    assert caught.value.records == []


def test_every_back_end_is_known_by_name():
    with pytest.raises(ValueError, match="auto, model, scalar, wide, avx2, avx512, dsp"):
        bmst.Decoder(backend="other")
    with pytest.raises(ValueError, match="dsp is not available"):
        bmst.Decoder(backend="dsp")


def test_the_trusted_soft_output_erases_sub_blocks_that_failed():
    options = {"outer": True, "blocks": 256, "memory": 2}
    bits = np.random.default_rng(1).integers(0, 2, (2, 9000))
    llrs = 4.0 * (1 - 2.0 * bmst.encode(bits, **options))
    llrs[1, 4096:] *= np.random.default_rng(2).choice([-1, 1], llrs.shape[1] - 4096)
    decoded = bmst.decode(llrs, soft=True, **options)
    assert np.array_equal(decoded.trusted_soft[0], decoded.soft[0])
    is_wrong = decoded.bits[1, :9000] != bits[1]
    assert is_wrong.any() and not decoded.trusted_soft[1, :9000][is_wrong].any()
