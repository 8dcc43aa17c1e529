"""GNU Radio 3.10 blocks that send and receive. `python -m bmst.grc` adds them to GRC."""

from __future__ import annotations

import sys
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
#: A radio sends zeros whenever it is kept waiting, so a transmission starts only when this many
#: bytes are in hand, or all of them.
_BACKLOG_BYTES = 1 << 16
#: Input that trickles on for this many timeouts, and never fills the backlog, is sent as it stands.
_PATIENCE = 8


class _Flushing(gr.basic_block):  # type: ignore[misc]
    """A block whose output has any length, and which gives its last when its input is over.

    GNU Radio never calls a Python block once its input has ended. So while this holds anything
    back, it asks to be called without input too.
    """

    def __init__(self, name: str, takes: DTypeLike, gives: DTypeLike) -> None:
        gr.basic_block.__init__(self, name=name, in_sig=[takes], out_sig=[gives])
        self.set_min_output_buffer(_BUFFER_ITEMS)
        self.set_tag_propagation_policy(gr.TPP_DONT)
        self._queue: NDArray[Any] = np.empty(0, gives)
        #: When it last saw input, unless all has been given since.
        self._fed_at: float | None = None

    def _may_flush(self) -> bool:
        return True

    def _is_over(self, quiet: float) -> bool:
        """Whether to flush, after this many seconds without input."""
        raise NotImplementedError

    def _push(self, items: NDArray[Any]) -> tuple[int, NDArray[Any]]:
        """Returns how many items it took, and its output."""
        raise NotImplementedError

    def _flush(self) -> NDArray[Any]:
        raise NotImplementedError

    def forecast(self, noutput_items: int, ninputs: int) -> list[int]:
        return [0 if len(self._queue) or self._fed_at is not None else 1] * ninputs

    def general_work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        if len(self._queue) == 0 and len(inputs[0]) > 0:
            taken, self._queue = self._push(inputs[0])
            self.consume(0, taken)
            self._fed_at = time.monotonic() if self._may_flush() else None
        elif self._fed_at is not None and len(self._queue) == 0:
            self._watch(time.monotonic() - self._fed_at)
        count = min(len(self._queue), len(outputs[0]))
        outputs[0][:count], self._queue = self._queue[:count], self._queue[count:]
        return count

    def _watch(self, quiet: float) -> None:
        if not self._is_over(quiet):
            time.sleep(min(quiet / 4, _LONGEST_NAP_SECONDS))
        else:
            self._queue = self._flush()
            self._fed_at = None


class Sender(_Flushing):
    """Bytes to complex symbols or, with `sps`, to their waveform.

    Args:
        modulation, spread, sps, rolloff, **options: As in `bmst.send`.
        size: The bytes of each transmission, or 0 for no limit.
        timeout: A transmission also ends after this many seconds without input, unless this is 0.
        lead_in: Random symbols before each transmission, on which other loops can lock. A waveform
            needs none.
        amplitude: The largest that I or Q may be, such as 0.9 for a radio whose full scale is 1.
            With None the mean power is 1, and peaks reach 1.7.
        esn0, margin: With `esn0` the rate is adaptive, and starts at what that Es/N0 carries.

    The message port "rate" then takes an Es/N0 in dB, or a dict or pair with the key "esn0_db" or
    "rate". A receiver's "events" can go straight to it: of those it heeds only the kind "rate".
    """

    def __init__(
        self,
        modulation: str = "bpsk",
        spread: int | None = None,
        size: int = 0,
        timeout: float = 0.5,
        lead_in: int = 20_000,
        sps: float = 1,
        rolloff: float = _radio.ROLLOFF,
        amplitude: float | None = None,
        esn0: float | None = None,
        margin: float = _radio.MARGIN,
        **options: Unpack[Options],
    ) -> None:
        if amplitude is not None and not 0 < amplitude < float("inf"):
            raise ValueError(f"amplitude must be above 0, not {amplitude}")
        super().__init__("bmst_sender", np.uint8, np.complex64)
        self._timeout = timeout
        self._size = whole("size", size)
        self._sender = _radio.Sender(
            modulation=modulation,
            spread=spread,
            size=self._size or None,
            sps=sps,
            rolloff=rolloff,
            esn0=esn0,
            margin=margin,
            **options,
        )
        self.message_port_register_in(pmt.intern("rate"))
        self.set_msg_handler(pmt.intern("rate"), self._adapt)
        self._gain = np.float32(amplitude / self._sender.peak if amplitude else 1)
        self._taken = 0
        #: The transmission's first bytes, and when they began to come.
        self._held = bytearray()
        self._began = 0.0
        points = np.unique(_radio.send(b"", modulation=modulation))
        random = np.random.default_rng(0)
        self._lead = random.choice(points, whole("lead_in", lead_in))
        self._trail = random.choice(points, _TRAIL_SYMBOLS)
        if sps != 1:
            self._lead, self._trail = self._lead[:0], np.zeros_like(self._trail)

    def _adapt(self, message: Any) -> None:
        if pmt.is_pair(message) and pmt.is_symbol(pmt.car(message)):
            asked = {pmt.to_python(pmt.car(message)): pmt.to_python(pmt.cdr(message))}
        else:
            value = pmt.to_python(message)
            asked = value if isinstance(value, dict) else {"esn0_db": value}
        if asked.get("event", "rate") != "rate":
            return
        # An exception here would end the flowgraph, and with it the transmission.
        try:
            if "esn0_db" in asked:
                self._sender.set_esn0(asked["esn0_db"])
            else:
                self._sender.set_rate(asked["rate"])
        except (KeyError, TypeError, ValueError) as error:
            print(f"bmst_sender: the message {asked} is ignored: {error!r}", file=sys.stderr)

    def _may_flush(self) -> bool:
        return self._timeout > 0

    def _is_over(self, quiet: float) -> bool:
        return quiet >= self._timeout

    def _push(self, items: NDArray[Any]) -> tuple[int, NDArray[Any]]:
        items = items[: self._size - self._taken] if self._size else items
        if self._taken == 0:
            self._began = time.monotonic()
        self._taken += len(items)
        self._held += items.tobytes()
        is_held = self._timeout > 0 and self._taken < _BACKLOG_BYTES
        is_overdue = is_held and time.monotonic() - self._began > _PATIENCE * self._timeout
        if self._taken == self._size or is_overdue:
            return len(items), self._flush()
        return len(items), self._trail[:0] if is_held else self._release()

    def _release(self) -> NDArray[Any]:
        is_first = len(self._held) == self._taken
        pieces = [self._lead[: None if is_first else 0], self._sender.push(bytes(self._held))]
        self._held.clear()
        return np.concatenate([self._gain * piece for piece in pieces])

    def _flush(self) -> NDArray[Any]:
        if self._taken == 0:
            return self._trail[:0]
        start, self._taken = self._release(), 0
        return np.concatenate([start, self._gain * self._sender.finish(), self._gain * self._trail])


class _Watcher(gr.sync_block):  # type: ignore[misc]
    """A sink beside another block. It is stopped when their input ends, and not in a pause."""

    def __init__(self) -> None:
        gr.sync_block.__init__(self, name="bmst_watcher", in_sig=[np.complex64], out_sig=None)
        self.has_stopped = False

    def start(self) -> bool:
        self.has_stopped = False
        return True

    def stop(self) -> bool:
        self.has_stopped = True
        return True

    def work(self, inputs: list[NDArray[Any]], outputs: list[NDArray[Any]]) -> int:
        return len(inputs[0])


class _Decoder(_Flushing):
    def __init__(self, watcher: _Watcher, receiver: _radio.Receiver) -> None:
        super().__init__("bmst_decoder", np.complex64, np.uint8)
        self._receiver = receiver
        self._watcher = watcher
        self._has_seen_stop = False
        #: The last byte of an open transmission waits, so that the tag "end" has one to stand on.
        self._last = b""
        self._is_open = False
        #: Where the latest transmission starts in the output.
        self._start = 0
        self._port = pmt.intern("events")
        self.message_port_register_out(self._port)

    def _is_over(self, quiet: float) -> bool:
        # The last samples may have come between this call's start and the watcher's stop.
        is_over, self._has_seen_stop = self._has_seen_stop, self._watcher.has_stopped
        return is_over and self._has_seen_stop

    def _push(self, items: NDArray[Any]) -> tuple[int, NDArray[Any]]:
        return len(items), self._announce(self._receiver.push(items))

    def _flush(self) -> NDArray[Any]:
        heard = self._receiver.finish()
        if heard.diagnosis:
            print(f"bmst_receiver: likely cause: {heard.diagnosis['text']}", file=sys.stderr)
        return self._announce(heard)

    def _announce(self, heard: _radio.Received) -> NDArray[np.uint8]:
        first = self.nitems_written(0)
        data = self._last + heard.data
        for event in heard.events:
            kind, value = event["event"], pmt.to_pmt(event)
            self._is_open = kind == "lock" or self._is_open and kind != "end"
            self._start = event.get("output_byte", self._start)
            place = self._start + event["bytes"] - 1 if kind == "end" else self._start
            self.message_port_pub(self._port, value)
            self.add_item_tag(0, max(place, first), pmt.intern(kind), value)
        for run in heard.damaged:
            start = max(run.start, first)
            length = pmt.from_long(max(run.stop - start, 0))
            self.add_item_tag(0, start, pmt.intern("damaged"), length)
        count = max(len(data) - self._is_open, 0)
        self._last = data[count:]
        return np.frombuffer(data[:count], np.uint8)


class Receiver(gr.hier_block2):  # type: ignore[misc]
    """Complex samples to bytes. A pause in the input loses nothing.

    Each event of `bmst.Received` goes to the message port "events" as a dict. It is also a tag
    whose key is its kind, such as "lock" or "level". "end" stands on a transmission's last byte.
    A tag "damaged" stands on the first byte of each damaged run, with the run's length.

    Args:
        timeout: Has no effect. The block sees the end of its input by itself.
        sps, rolloff, offset, **options: As in `bmst.receive`.
    """

    def __init__(
        self,
        timeout: float = 2.0,
        sps: float = 1,
        rolloff: float = _radio.ROLLOFF,
        offset: float = 0,
        **options: Unpack[Options],
    ) -> None:
        takes, gives = (gr.io_signature(1, 1, size) for size in (gr.sizeof_gr_complex, 1))
        gr.hier_block2.__init__(self, "bmst_receiver", takes, gives)
        self._watcher = _Watcher()
        self._decoder = _Decoder(
            self._watcher, _radio.Receiver(sps=sps, rolloff=rolloff, offset=offset, **options)
        )
        self.message_port_register_hier_out("events")
        self.connect(self, self._watcher)
        self.connect(self, self._decoder, self)
        self.msg_connect(self._decoder, "events", self, "events")
