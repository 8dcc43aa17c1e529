"""Packets to code bits, and LLRs to packets."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Bits, as_llrs, one_axis
from ._options import CodeLike, Options, code_text, configure, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack


@dataclass(frozen=True)
class PacketCounts:
    """What a `PacketReceiver` has had, and what it has not.

    Attributes:
        packets: Those that it gave.
        lost_packets: Those sent after the first of them, and not given.
        missed_packets: Those sent before the first of them.
        sub_blocks: The sub-blocks of LLRs taken.
        verified_sub_blocks: Those of data that the outer code verified.
        failed_sub_blocks: Those that it failed. The rest of a failed frame is not tried.
        repeated_sub_blocks: The verified ones that came a second time.
        foreign_sub_blocks: The verified ones that hold no packets of a known version.
        cut_transmissions: Transmissions that gave packets, and stopped without their end.
        most_updates: The most work that one sub-block took.
    """

    packets: int
    lost_packets: int
    missed_packets: int
    sub_blocks: int
    verified_sub_blocks: int
    failed_sub_blocks: int
    repeated_sub_blocks: int
    foreign_sub_blocks: int
    cut_transmissions: int
    most_updates: int


class PacketSender:
    """Queues packets, and gives a sub-block of code bits whenever it is asked for one.

    Args:
        spread: Send each sub-block in parts, over this many, against short fades.
        name: A number below 65536 that tells this run from the last. The default is a checksum
            of the first packet.
        **options: The code, such as `preset="small"`. The outer code is implied.
    """

    def __init__(
        self, *, spread: int = 1, name: int | None = None, **options: Unpack[Options]
    ) -> None:
        if name is not None and whole("name", name) > 0xFFFF:
            raise ValueError(f"name must be below 65536, not {name}")
        self._config = configure(options, outer=True)
        self._codec = _native.PacketSender(self._config, whole("spread", spread), name)

    @property
    def code_bits(self) -> int:
        """The bits of one sub-block."""
        return self._config.code_bits

    @property
    def is_ready(self) -> bool:
        """Whether the next sub-block would have no idle fill."""
        return self._codec.is_ready

    def push(self, packet: bytes | bytearray | memoryview) -> None:
        """Queues a packet of 1 to 65,535 bytes."""
        self._codec.push(bytes(memoryview(packet)))

    def next_sub_block(self) -> Bits:
        """The code bits of the next sub-block, with idle fill where no packet waits."""
        return np.unpackbits(self._codec.take(False))

    def finish(self) -> Bits:
        """The code bits of all that waits, and of the transmission's end."""
        return np.unpackbits(self._codec.take(True))

    def set_code(self, code: CodeLike) -> None:
        """Switches to another rate of the same N, from the next sub-block on."""
        self._codec.set_code(code_text(code))

    def __repr__(self) -> str:
        return f"<bmst.PacketSender: {self._config.link_text}>"


class PacketReceiver:
    """Takes LLRs in pieces of any size, from any sub-block on, and gives whole packets.

    `spread` and the options are the sender's. `llr_scale` is as in `decode`.
    """

    def __init__(
        self, *, spread: int = 1, llr_scale: float | None = None, **options: Unpack[Options]
    ) -> None:
        self._options = options
        self._config = configure(options, outer=True)
        self._codec = _native.PacketReceiver(self._config, whole("spread", spread))
        self._llr_scale = llr_scale

    @property
    def counts(self) -> PacketCounts:
        """What it has had and lost so far."""
        return PacketCounts(**self._codec.counts())

    def push(self, llrs: ArrayLike) -> list[bytes]:
        """Takes LLRs, and returns the packets that they complete. 0 is an erasure."""
        array = as_llrs(llrs, self._config, self._options, self._llr_scale)
        return self._codec.push(one_axis("llrs", array))

    def finish(self) -> list[bytes]:
        """Says that the signal has ended, and returns the packets that were still held."""
        return self._codec.push(None)

    def set_code(self, code: CodeLike) -> None:
        """Switches to another rate of the same N, before the same sub-block as the sender did."""
        self._codec.set_code(code_text(code))

    def __repr__(self) -> str:
        return f"<bmst.PacketReceiver: {self._config.link_text}; {self._config.decoder_text}>"
