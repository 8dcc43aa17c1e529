"""LLRs to bits."""

from __future__ import annotations

import os
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Bits, as_llrs, one_axis
from ._options import CodeLike, Options, code_text, configure, whole
from ._results import Decoded, gather, join

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: Packed code bits are filled up to a whole byte.
_PADDING = 7
_ONE_WAY_ONLY = "two_way needs a whole frame in bmst.decode, and gives no soft output and no trace"


class Decoder:
    """Decodes frames from LLRs in pieces of any size, forward only. Only `finish` ends a frame.

    `soft`, `trace` and `llr_scale` are as in `decode`. `backend="model"` gives the bit-true model.
    """

    def __init__(
        self,
        *,
        soft: bool = False,
        trace: bool | Literal["full"] = False,
        llr_scale: float | None = None,
        **options: Unpack[Options],
    ) -> None:
        if options.get("two_way"):
            raise ValueError(_ONE_WAY_ONLY)
        self._options = options
        self._config = configure(options)
        self._codec = _native.Decoder(self._config, bool(soft), bool(trace), trace == "full")
        self._soft = soft
        self._llr_scale = llr_scale
        self._pending: NDArray[Any] = np.empty(0, np.float32)

    @property
    def code_bits(self) -> int:
        """The LLRs of one sub-block."""
        return self._config.code_bits

    @property
    def scale(self) -> float:
        """The counts per unit of LLR inside the decoder."""
        return self._config.scale

    def push(self, llrs: ArrayLike) -> Decoded:
        """Takes LLRs, and returns the sub-blocks that can now be decided. 0 is an erasure."""
        waiting = one_axis("llrs", as_llrs(llrs, self._config, self._options, self._llr_scale))
        if len(self._pending):
            if waiting.dtype != self._pending.dtype:
                raise ValueError("one sub-block cannot hold both counts and plain LLRs")
            waiting = np.concatenate([self._pending, waiting])
        count = len(waiting) - len(waiting) % self.code_bits
        decided = self._codec.push(waiting[:count], False)
        self._pending = waiting[count:].copy()
        return gather(decided, self._config, self._soft)

    def finish(self) -> Decoded:
        """Takes the last sub-blocks for the frame's tail, and returns all that are still held."""
        self._require_boundary("a frame cannot end")
        return gather(self._codec.push(self._pending, True), self._config, self._soft)

    def set_code(self, code: CodeLike) -> None:
        """Switches to another rate of the same N, before the same sub-block as the encoder did."""
        self._require_boundary("the rate cannot change")
        self._codec.set_code(code_text(code))

    def reset(self) -> None:
        """Drops the frame in progress."""
        self._codec.reset()
        self._pending = self._pending[:0]

    def _require_boundary(self, action: str) -> None:
        if len(self._pending):
            raise ValueError(
                f"{action} {len(self._pending)} LLRs into a sub-block of {self.code_bits}"
            )

    def __repr__(self) -> str:
        return f"<bmst.Decoder: {self._config.link_text}; {self._config.decoder_text}>"


def _frames(array: NDArray[Any], config: _native.Config, length: int | None) -> list[NDArray[Any]]:
    """Views of each frame in each row."""
    width, code_bits, memory = array.shape[-1], config.code_bits, config.memory
    sub_blocks = width // code_bits
    step = length + memory if length else max(sub_blocks, 1)
    if (
        array.size == 0
        or width % code_bits > _PADDING
        or (sub_blocks - 1) % step < memory
        or not sub_blocks
    ):
        raise ValueError(
            f"llrs has the shape {array.shape}, but a frame is {memory + 1} or more whole "
            f"sub-blocks of {code_bits} along the last axis. Are the options the encoder's? "
            f"Here: {config.link_text}"
        )
    rows = array.reshape(-1, width)[:, : sub_blocks * code_bits]
    starts = range(0, rows.shape[1], step * code_bits)
    return [row[start : start + step * code_bits] for row in rows for start in starts]


def decode(
    llrs: ArrayLike,
    *,
    soft: bool = False,
    trace: bool | Literal["full"] = False,
    llr_scale: float | None = None,
    threads: int | None = None,
    **options: Unpack[Options],
) -> Decoded:
    """Undoes `encode`, given an LLR for each code bit: ln P(0)/P(1), so positive means 0.

    Args:
        llrs: One frame along the last axis, or with `length` several. Leading axes are a batch.
        soft: Also give an LLR for each decided bit.
        trace: Also give every node update. With "full", each freeze, polish and decision too.
        llr_scale: The values' counts per unit of LLR. The default is 1, but the decoder's own scale
            for its own type: int8, or int16 with `precision="i16"`.
        threads: How many frames to decode at once. The default is one for each core.
        **options: The encoder's, and the decoder's. `two_way` is on, unless soft or trace is,
            or the preset is small or has `max_updates`.
    """
    is_detailed = bool(soft or trace)
    if is_detailed and options.get("two_way"):
        raise ValueError(_ONE_WAY_ONLY)
    config = configure(options)
    array = as_llrs(llrs, config, options, llr_scale)
    frames = _frames(array, config, options.get("length"))
    lengths = np.array([len(frame) for frame in frames]) // config.code_bits - config.memory
    config = configure(options, two_way_by_default=not is_detailed, length=int(lengths[0]))
    # A cut frame may verify data where its tail should be, and must not shift the next frame.
    bits = np.empty(lengths.sum() * config.payload_bits, np.uint8)
    places = np.split(bits, lengths.cumsum()[:-1] * config.payload_bits)

    def decode_frame(frame: NDArray[Any], place: Bits) -> Decoded:
        if is_detailed:
            decoder = _native.Decoder(config, bool(soft), bool(trace), trace == "full")
            return gather(decoder.push(frame, True), config, soft, place)
        return gather(_native.decode_frame(config, frame), config, soft, place)

    workers = (os.cpu_count() or 1) if threads is None else whole("threads", threads, 1)
    if min(workers, len(frames)) == 1:
        decoded = list(map(decode_frame, frames, places))
    else:
        with ThreadPoolExecutor(workers) as pool:
            decoded = list(pool.map(decode_frame, frames, places))
    return join(decoded, bits, array.shape[:-1])
