import kiss
import numpy as np
import pytest

import bmst

# The other decoder of KISS strips blanks and zeros from the ends of a packet, so these have none.
PACKETS = [b"<" + bytes(range(256)) * 3 + b">", b"\xc0\xdb", b"x", b"y" * 65535, b"z" * 65535]


def llrs_of(bits):
    return 4.0 * (1 - 2.0 * bits) + np.random.default_rng(1).normal(0, 2.5, len(bits))


def test_packets_cross_between_python_and_the_program(program, tmp_path):
    sender = bmst.PacketSender(preset="small", spread=3)
    for packet in PACKETS:
        sender.push(packet)
    bits = np.concatenate([sender.next_sub_block(), sender.finish()])
    llrs_of(bits).astype("<f4").tofile(tmp_path / "llrs.f32")
    framed = program("decode --packets --preset small --spread 3 llrs.f32 -")
    # This decoder of KISS is not ours.
    assert list(kiss.kiss.KISSDecode().update(framed)) == PACKETS

    (tmp_path / "in").write_bytes(framed)
    sent = program("encode --packets --preset small --spread 3 in -")
    assert sent == np.packbits(bits).tobytes()
    receiver = bmst.PacketReceiver(preset="small", spread=3)
    pieces = np.array_split(llrs_of(bits), 77)
    assert [packet for piece in pieces for packet in receiver.push(piece)] == PACKETS
    assert receiver.finish() == []
    assert (receiver.counts.packets, receiver.counts.lost_packets) == (5, 0)


def test_a_bad_packet_or_decoder_is_refused():
    with pytest.raises(ValueError, match="1 to 65535"):
        bmst.PacketSender(preset="small").push(b"")
    with pytest.raises(ValueError, match="fixed-point"):
        bmst.PacketReceiver(precision="float")
