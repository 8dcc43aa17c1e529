"""Bits to code bits."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Bits, as_bits, one_axis, unpack_rows
from ._options import CodeLike, Options, code_text, configure

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Encoder:
    """Encodes frames from bits in pieces of any size. Only `finish` ends a frame."""

    def __init__(self, **options: Unpack[Options]) -> None:
        self._config = configure(options)
        self._codec = _native.Encoder(self._config)
        self._pending: Bits = np.empty(0, np.uint8)

    @property
    def payload_bits(self) -> int:
        """The bits that go into one sub-block, at the present rate."""
        return self._codec.payload_bits

    @property
    def code_bits(self) -> int:
        """The bits that one sub-block is sent as."""
        return self._config.code_bits

    def push(self, bits: ArrayLike) -> Bits:
        """Takes more bits, and returns the code bits of the sub-blocks that they complete."""
        waiting = np.concatenate([self._pending, one_axis("bits", as_bits(bits))])
        count = len(waiting) - len(waiting) % self.payload_bits
        packed = np.packbits(waiting[:count].reshape(-1, self.payload_bits), axis=1)
        self._pending = waiting[count:].copy()
        return unpack_rows(self._codec.push(packed.ravel()), self.code_bits)

    def finish(self) -> Bits:
        """Fills the last sub-block with zeros, and returns it with the frame's tail."""
        last = self.push(np.zeros(-len(self._pending) % self.payload_bits, np.uint8))
        return np.concatenate([last, unpack_rows(self._codec.finish(), self.code_bits)])

    def set_code(self, code: CodeLike) -> None:
        """Switches to another rate of the same N, between two sub-blocks."""
        if len(self._pending):
            raise ValueError(f"the rate cannot change {len(self._pending)} bits into a sub-block")
        self._codec.set_code(code_text(code))

    def __repr__(self) -> str:
        return f"<bmst.Encoder: {self._config.link_text}>"


def encode(bits: ArrayLike, **options: Unpack[Options]) -> Bits:
    """Encodes bits as one frame, and returns its code bits, one to an element.

    Zeros fill the last sub-block. Leading axes are a batch of frames. With `length`, a new frame
    starts after every so many sub-blocks. The default code is (8, 4).
    """
    array = as_bits(bits)
    if array.size == 0:
        raise ValueError("bits is empty, and a frame needs at least one")
    encoder = Encoder(**options)
    step = (options.get("length") or 0) * encoder.payload_bits or array.shape[-1]
    pieces = []
    for row in array.reshape(-1, array.shape[-1]):
        for start in range(0, len(row), step):
            pieces += [encoder.push(row[start : start + step]), encoder.finish()]
    return np.concatenate(pieces).reshape(*array.shape[:-1], -1)
