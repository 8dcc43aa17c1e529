"""GNU Radio 3.10 blocks that send and receive. `python -m bmst.grc` adds them to GRC."""

from __future__ import annotations

import time
from typing import TYPE_CHECKING, Any

import numpy as np
import pmt
from gnuradio import gr
from numpy.typing import DTypeLike, NDArray

from . import _radio
from ._options import Options, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: Large buffers spread the cost of each call into Python.
_BUFFER_ITEMS = 1 << 18
_LONGEST_NAP_SECONDS = 0.01
#: Symbols after a transmission, to push its end through the radio's filters.
_TRAIL_SYMBOLS = 1000


class _Flushing(gr.basic_block):  # type: ignore[misc]
    """A block whose output has any length, and which gives its last when the input goes quiet.

    GNU Radio never tells a Python block that its input has ended. So while this holds anything
    back, it asks to be called without input too.
    """

    def __init__(self, name: str, takes: DTypeLike, gives: DTypeLike, timeout: float) -> None:
        gr.basic_block.__init__(self, name=name, in_sig=[takes], out_sig=[gives])
        self.set_min_output_buffer(_BUFFER_ITEMS)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._timeout = timeout
        self._queue: NDArray[Any] = np.empty(0, gives)
        #: When the last input came, unless all has been given since.
        self._fed_at: float | None = None

    def _push(self, items: NDArray[Any]) -> tuple[int, NDArray[Any]]:
        """Returns how many items it took, and its output."""
        raise NotImplementedError

    def _flush(self) -> NDArray[Any]:
        raise NotImplementedError

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0 if len(self._queue) or self._fed_at is not None else 1] * ninputs

    def general_work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        is_active = len(self._queue) > 0 or len(inputs[0]) > 0
        if len(self._queue) == 0 and is_active:
            taken, self._queue = self._push(inputs[0])
            self.consume(0, taken)
            self._fed_at = time.monotonic() if self._timeout > 0 else None
        elif self._fed_at is not None:
            self._watch(time.monotonic() - self._fed_at, is_active)
        count = min(len(self._queue), len(outputs[0]))
        outputs[0][:count], self._queue = self._queue[:count], self._queue[count:]
        return count

    def _watch(self, quiet: float, is_active: bool) -> None:
        if is_active:
            self._fed_at = time.monotonic()
        elif quiet < self._timeout:
            time.sleep(min(quiet / 4, _LONGEST_NAP_SECONDS))
        else:
            self._queue = self._flush()
            self._fed_at = None


class Sender(_Flushing):
    """Bytes to complex symbols, one sample each.

    Args:
        modulation, spread, **options: As in `bmst.send`.
        size: The bytes of each transmission, or 0 for no limit.
        timeout: A transmission also ends after this many seconds without input, unless this is 0.
        lead_in: Random symbols before each transmission, on which the receiver's loops can lock.
    """

    def __init__(
        self,
        modulation: str = "bpsk",
        spread: int = 1,
        size: int = 0,
        timeout: float = 0.5,
        lead_in: int = 20_000,
        **options: Unpack[Options],
    ) -> None:
        super().__init__("bmst_sender", np.uint8, np.complex64, timeout)
        self._size = whole("size", size)
        self._sender = _radio.Sender(
            modulation=modulation, spread=spread, size=self._size or None, **options
        )
        self._taken = 0
        points = np.unique(_radio.send(b"", modulation=modulation))
        random = np.random.default_rng(0)
        self._lead = random.choice(points, whole("lead_in", lead_in))
        self._trail = random.choice(points, _TRAIL_SYMBOLS)

    def _push(self, items: NDArray[Any]) -> tuple[int, NDArray[Any]]:
        items = items[: self._size - self._taken] if self._size else items
        pieces = [self._lead[: 0 if self._taken else None], self._sender.push(items.tobytes())]
        self._taken += len(items)
        if self._taken == self._size:
            pieces.append(self._flush())
        return len(items), np.concatenate(pieces)

    def _flush(self) -> NDArray[Any]:
        is_open, self._taken = self._taken > 0, 0
        return np.concatenate([self._sender.finish(), self._trail]) if is_open else self._trail[:0]


class Receiver(_Flushing):
    """Complex samples, one for each symbol, to bytes.

    Each event of `bmst.Received` goes to the message port "events" as a dict. It is also a tag
    whose key is its kind, such as "lock" or "level". A tag "damaged" stands on the first byte of
    each damaged run, with the run's length.

    Args:
        timeout: The capture ends after this many seconds without input, unless this is 0.
        **options: As in `bmst.receive`.
    """

    def __init__(self, timeout: float = 2.0, **options: Unpack[Options]) -> None:
        super().__init__("bmst_receiver", np.complex64, np.uint8, timeout)
        self._receiver = _radio.Receiver(**options)
        self._port = pmt.intern("events")
        self.message_port_register_out(self._port)

    def _push(self, items: NDArray[Any]) -> tuple[int, NDArray[Any]]:
        return len(items), self._announce(self._receiver.push(items))

    def _flush(self) -> NDArray[Any]:
        return self._announce(self._receiver.finish())

    def _announce(self, heard: _radio.Received) -> NDArray[np.uint8]:
        first = self.nitems_written(0)
        for event in heard.events:
            value = pmt.to_pmt(event)
            self.message_port_pub(self._port, value)
            last = first + max(len(heard.data) - 1, 0)
            place = event.get("output_byte", last if event["event"] == "end" else first)
            self.add_item_tag(0, place, pmt.intern(event["event"]), value)
        for run in heard.damaged:
            self.add_item_tag(0, run.start, pmt.intern("damaged"), pmt.from_long(len(run)))
        return np.frombuffer(heard.data, np.uint8)
