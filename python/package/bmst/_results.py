"""What a decoder returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arrays import Bits

#: How one sub-block went. `settled` means verified or, without the outer code, converged.
STATUS = np.dtype(
    [
        ("index", np.int64),
        ("bit_count", np.int64),
        ("settled", np.bool_),
        ("verified", np.bool_),
        ("corrections", np.int64),
        ("mended", np.bool_),
        ("iterations", np.int64),
        ("updates", np.int64),
        ("errors_per_billion", np.int64),
    ]
)


@dataclass(frozen=True, eq=False, repr=False)
class Update:
    """One update of a node, made while `sub_block` was being decided. Values are in counts.

    `messages` and `totals` have a row for each of `edges`. Edge i leads to layer `layer - i`.
    `channel` has a row, the working channel, if `node` is "check", and none if it is "code".
    In a full trace, a "freeze" has only `channel`, for each layer after it, and a "polish" or
    "decision" only `totals`. `state` has the schedule's variables, and `letter` is what a
    program calls this update.
    """

    sub_block: int
    number: int
    node: str
    layer: int
    edges: range
    state: dict[str, int]
    channel: NDArray[np.int16]
    messages: NDArray[np.int16]
    totals: NDArray[np.int16]
    letter: str | None = None

    def __repr__(self) -> str:
        place = f"{self.node} of layer {self.layer}"
        return f"<bmst.Update {self.number} of sub-block {self.sub_block}: {place}>"


@dataclass(frozen=True, eq=False, repr=False)
class Decoded:
    """Decided sub-blocks. Each array keeps the leading axes of a batch.

    Attributes:
        bits: One to an element, with the zeros that filled the last sub-block.
        soft: An LLR for each bit, if asked for. In a sub-block that has not settled, wrong bits can
            have large ones, so give a later stage `trusted_soft`.
        status: A `bmst.STATUS` for each sub-block.
        tail_matches: Whether every frame's tail agrees with its bits. None inside a frame.
        trace: Every update in order, if asked for.
    """

    bits: Bits
    soft: NDArray[np.float32] | None
    status: NDArray[np.void]
    tail_matches: bool | None
    trace: list[Update]

    @property
    def trusted_soft(self) -> NDArray[np.float32] | None:
        """`soft`, with 0 for each bit of a sub-block that has not settled."""
        if self.soft is None:
            return None
        is_settled = np.repeat(self.status["settled"].ravel(), self.status["bit_count"].ravel())
        return np.where(is_settled.reshape(self.soft.shape), self.soft, np.float32(0))

    @property
    def ok(self) -> bool:
        """Whether all settled, and no tail disagrees. Only the outer code makes that a proof."""
        return bool(self.status["settled"].all()) and self.tail_matches is not False

    def __repr__(self) -> str:
        settled = f"{self.status['settled'].sum()} of {self.status.size} sub-blocks settled"
        return f"<bmst.Decoded: bits of shape {self.bits.shape}, {settled}, ok={self.ok}>"


def _joined(arrays: Sequence[NDArray[Any]]) -> NDArray[Any]:
    return arrays[0] if len(arrays) == 1 else np.concatenate(arrays)


def _update(fields: dict[str, Any], code_bits: int) -> Update:
    rows = {name: fields[name].reshape(-1, code_bits) for name in ("channel", "messages", "totals")}
    return Update(**{**fields, **rows, "edges": range(*fields["edges"])})


def gather(
    part: dict[str, Any], config: _native.Config, soft: bool, bits: Bits | None = None
) -> Decoded:
    """What one native call gave. Given `bits` to fill, only the sub-blocks that fit there."""
    names = STATUS.names or ()
    status = np.empty(len(part["status"]) // len(names), STATUS)
    for column, name in enumerate(names):
        status[name] = part["status"][column :: len(names)]
    widths = status["bit_count"].tolist()
    if bits is None:
        bits = np.empty(sum(widths), np.uint8)
    count = _native.unpack(part["bits"], widths, bits)
    return Decoded(
        bits=bits,
        soft=part["soft"][: len(bits)] / np.float32(config.scale) if soft else None,
        status=status[:count],
        tail_matches=part["tail_matches"],
        trace=[_update(fields, config.code_bits) for fields in part["trace"]],
    )


def join(frames: Sequence[Decoded], bits: Bits, batch: tuple[int, ...]) -> Decoded:
    """Whole frames, whose bits already lie one after another in `bits`."""
    soft = [frame.soft for frame in frames if frame.soft is not None]
    return Decoded(
        bits=bits.reshape(*batch, -1),
        soft=_joined(soft).reshape(*batch, -1) if soft else None,
        status=_joined([frame.status for frame in frames]).reshape(*batch, -1),
        tail_matches=all(frame.tail_matches for frame in frames),
        trace=[update for frame in frames for update in frame.trace],
    )
