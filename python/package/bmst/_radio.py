"""Bytes to symbols that a receiver can find by itself, and back."""

from __future__ import annotations

import json
import math
import os
import secrets
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Union

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import as_pairs, numeric, one_axis
from ._options import Options, configure, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack

BytesLike = Union[bytes, bytearray, memoryview, ArrayLike]
Symbols = NDArray[np.complex64]
Plan = Union[str, "os.PathLike[str]", ArrayLike]
ROLLOFF = _native.ROLLOFF
MARGIN = _native.MARGIN


def _as_bytes(data: BytesLike) -> bytes:
    if isinstance(data, (bytes, bytearray, memoryview)):
        return bytes(data)
    if isinstance(data, str):
        raise TypeError("data must be bytes, not str: encode it first")
    array = one_axis("data", numeric("data", data))
    if not np.all((array >= 0) & (array <= 255) & (array == np.round(array))):
        raise ValueError(
            "data must be bytes, or whole numbers from 0 to 255: use tobytes() for others"
        )
    return array.astype(np.uint8).tobytes()


def _with_outer(options: Options, **fixed: Any) -> _native.Config:
    if options.get("outer") is False:
        raise ValueError("a link always has the outer code")
    return configure(options, two_way_by_default=True, outer=True, **fixed)


def _plan_text(plan: Plan) -> bytes:
    if isinstance(plan, (str, os.PathLike)):
        with open(plan, "rb") as file:
            return file.read()
    rows = numeric("plan", plan)
    if rows.ndim != 2 or rows.shape[1] != 2 or np.iscomplexobj(rows):
        raise ValueError("plan must be a file's name, or rows of a symbol and an Es/N0")
    return "".join(f"{float(symbol)} {float(esn0)}\n" for symbol, esn0 in rows).encode()


def _adaptive_name(name: int | None, options: Options) -> int:
    if options.get("code") is not None or options.get("rate") is not None:
        raise ValueError("an adaptive link has no one code or rate: use set_rate")
    if name is not None and whole("name", name) >= 2**32:
        raise ValueError(f"name must have at most 32 bits, not be {name}")
    return secrets.randbits(32) if name is None else int(name)


class Sender:
    """Makes transmissions from bytes in pieces of any size. See `send`.

    `size` is a transmission's bytes, if known: a short one gets smaller sub-blocks.
    With `adaptive`, `esn0` or `plan`, the rate can change at any time. It starts at 1/8.
    """

    def __init__(
        self,
        *,
        modulation: str = "bpsk",
        spread: int | None = None,
        size: int | None = None,
        sps: float = 1,
        rolloff: float = ROLLOFF,
        adaptive: bool = False,
        esn0: float | None = None,
        plan: Plan | None = None,
        margin: float = MARGIN,
        name: int | None = None,
        **options: Unpack[Options],
    ) -> None:
        if esn0 is not None and plan is not None:
            raise ValueError("give esn0 or plan, not both")
        if not math.isfinite(margin):
            raise ValueError(f"margin must be a number of dB, not {margin}")
        adaptive = adaptive or esn0 is not None or plan is not None
        if name is not None and not adaptive:
            raise ValueError("only an adaptive transmission has a name: give esn0 or plan")
        name = _adaptive_name(name, options) if adaptive else None
        self._config = _with_outer(options, modulation=modulation, adaptive=adaptive)
        may_fit = options.get("blocks") is None
        size = whole("size", size) if size is not None and may_fit else None
        spread = None if spread is None else whole("spread", spread)
        self._codec = _native.Sender(self._config, spread, size, sps, rolloff, name, margin)
        if esn0 is not None:
            self.set_esn0(esn0)
        if plan is not None:
            self._codec.set_plan(_plan_text(plan))

    def set_rate(self, rate: float) -> None:
        """Sends at this rate from the next sub-block on: any number from 1/8 to 15/16."""
        self._codec.set_rate(rate)

    def set_esn0(self, esn0: float) -> None:
        """Sends at the highest rate that this Es/N0 in dB carries, with the margin in hand."""
        self._codec.set_esn0(esn0)

    @property
    def peak(self) -> float:
        """What no I or Q of its samples passes. Divide by it for a full scale of 1."""
        return self._codec.peak

    def push(self, data: BytesLike) -> Symbols:
        """Takes more bytes, and returns the symbols that they complete."""
        return self._codec.push(_as_bytes(data), False)

    def finish(self, data: BytesLike = b"") -> Symbols:
        """Ends the transmission after `data`, and returns the rest. Then another can start."""
        return self._codec.push(_as_bytes(data), True)

    def __repr__(self) -> str:
        return f"<bmst.Sender: {self._config.link_text}>"


def send(
    data: BytesLike,
    *,
    modulation: str = "bpsk",
    spread: int | None = None,
    sps: float = 1,
    rolloff: float = ROLLOFF,
    esn0: float | None = None,
    plan: Plan | None = None,
    margin: float = MARGIN,
    name: int | None = None,
    **options: Unpack[Options],
) -> Symbols:
    """Turns bytes into complex64 symbols of mean energy 1, with all that `receive` needs.

    Args:
        data: Bytes, or an array of numbers from 0 to 255.
        modulation: "bpsk", "qpsk", "8psk", "16qam" or "64qam".
        spread: Spread each sub-block over this many sent ones, against many short losses.
            The default is 1, or 16 with `sps`.
        sps: From 2 to 64 gives root-raised-cosine pulses, at so many samples a symbol.
        rolloff: The pulses' roll-off, from 0.1 to 1.
        esn0: Makes the transmission adaptive, at the highest rate that this Es/N0 in dB carries.
        plan: The same for an Es/N0 that changes: a file as for `bmst send --plan`, or its rows.
        margin: The dB to keep in hand under either.
        name: A number of 32 bits that tells it from other transmissions. The default is random.
        **options: The code. It always has the outer code.
    """
    message = _as_bytes(data)
    return Sender(
        modulation=modulation,
        spread=spread,
        size=len(message),
        sps=sps,
        rolloff=rolloff,
        esn0=esn0,
        plan=plan,
        margin=margin,
        name=name,
        **options,
    ).finish(message)


@dataclass(frozen=True, repr=False)
class Received:
    """What a receiver has heard.

    Attributes:
        data: The bytes of each transmission in turn. Damaged ones keep their place.
        events: As the lines of `bmst receive --json`. The key "event" gives each one's kind.
        damaged: The places of bytes that cannot be trusted, counted from the receiver's first.
        ok: Whether a transmission of this capture has ended, and nothing in it so far was damaged,
            unconfirmed, missed or refused.
        diagnosis: Why a finished capture did not arrive whole, with the keys "cause" and "text".
    """

    data: bytes
    events: list[dict[str, Any]]
    damaged: list[range]
    ok: bool
    diagnosis: dict[str, Any] | None = None

    def __repr__(self) -> str:
        kinds = ", ".join(dict.fromkeys(event["event"] for event in self.events)) or "none"
        return f"<bmst.Received: {len(self.data)} bytes, ok={self.ok}, events: {kinds}>"


class Receiver:
    """Finds and decodes transmissions in samples that come in pieces of any size. See `receive`."""

    def __init__(
        self,
        *,
        sps: float = 1,
        rolloff: float = ROLLOFF,
        offset: float = 0,
        **options: Unpack[Options],
    ) -> None:
        self._codec = _native.Receiver(_with_outer(options), sps, rolloff, offset)
        self._ended = 0
        self._has_failed = False

    def push(self, samples: ArrayLike) -> Received:
        """Takes more samples, and returns the bytes and events that follow from them."""
        return self._hear(samples, False)

    def finish(self, samples: ArrayLike = ()) -> Received:
        """Ends the capture after `samples`, and returns the rest. Then another can start."""
        return self._hear(samples, True)

    def _hear(self, samples: ArrayLike, is_last: bool) -> Received:
        data, lines, spans = self._codec.push(as_pairs(samples), is_last)
        events = [json.loads(line) for line in lines]
        diagnosis = events.pop() if events and events[-1]["event"] == "diagnosis" else None
        for event in events:
            self._ended += event["event"] == "end"
            is_loss = event["event"] in ("missed", "refused") and not event.get("waiting")
            self._has_failed |= is_loss or not event.get("intact", True)
        damaged: list[range] = []
        for start, stop in spans:
            touches = damaged and start <= damaged[-1].stop
            damaged.append(range(damaged.pop().start if touches else start, stop))
            self._has_failed = True
        ok = self._ended > 0 and not self._has_failed
        if is_last:
            self._ended, self._has_failed = 0, False
        return Received(data, events, damaged, ok, diagnosis)

    def __repr__(self) -> str:
        return f"<bmst.Receiver: {self._ended} transmissions have ended>"


def receive(
    samples: ArrayLike,
    *,
    sps: float = 1,
    rolloff: float = ROLLOFF,
    offset: float = 0,
    **options: Unpack[Options],
) -> Received:
    """Finds what `send` made in a capture, and decodes it. Look at the result's `ok`.

    Args:
        samples: At any level, with a carrier within 5% of the symbol rate of `offset`. They are
            complex, real, or rows of I and Q. Unsigned ones lie about mid-range.
        sps, rolloff: As in `send`, but for the receiver's own sample rate. With 1, the samples
            must be taken at the symbols' instants.
        offset: Where to look for the carrier, as a share of the symbol rate.
        **options: Needed only for a product code or an array of interleavers, which the signal
            cannot name. Of the decoder's, `two_way`, `backend` and `schedule="swift"` count.
    """
    return Receiver(sps=sps, rolloff=rolloff, offset=offset, **options).finish(samples)
