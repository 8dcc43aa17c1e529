"""What a code can reach: by analysis, and by simulation."""

from __future__ import annotations

import json
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import numeric, one_axis
from ._options import Options, configure, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack

#: As in the program, the procedure's memory is held to the encoder's limit.
_MAX_MEMORY = 64


def design(*, target_ber: float | None = None, **options: Unpack[Options]) -> dict[str, Any]:
    """A code's Shannon limit, bounds, latency and sizes, as `bmst design --json` gives them.

    With `target_ber` and no outer code, `memory` defaults to what reaches that BER.
    """
    setting_delay = ("delay", "schedule", "program", "ladder", "outer_after")
    has_own_delay = any(options.get(name) is not None for name in setting_delay)
    found: dict[str, Any] = json.loads(configure(options).design(target_ber, has_own_delay))
    if target_ber is None or options.get("memory") is not None or "outer" in found:
        return found
    return design(target_ber=target_ber, **{**options, "memory": min(found["memory"], _MAX_MEMORY)})


def _flat(record: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    row = {}
    for key, value in record.items():
        row.update(
            _flat(value, f"{prefix}{key}.") if isinstance(value, dict) else {prefix + key: value}
        )
    return row


def simulate(
    ebn0: ArrayLike,
    *,
    max_bits: float | None = None,
    min_errors: float | None = None,
    max_time: float | None = None,
    seed: int = 1,
    modulation: str = "bpsk",
    threads: int | None = None,
    progress: bool = True,
    **options: Unpack[Options],
) -> list[dict[str, Any]]:
    """Measures error rates on random data, with the counts that `bmst simulate` gives.

    Returns a flat dict for each point, with the columns of `--csv`, for `pandas.DataFrame`.
    Ctrl-C raises KeyboardInterrupt, whose attribute `records` has the points that were complete.

    Args:
        ebn0: One or more points, in dB.
        max_bits: End a point after this many bits. The default is 2e7, or 1e9 with `min_errors`.
        min_errors: End a point with the frame that brings this many bit errors.
        max_time: End a point after this many seconds.
        seed: That of data and noise.
        modulation: What to send, to a demapper that knows the channel.
        threads: The default is one for each core.
        progress: Whether to draw a progress bar, in a terminal or a notebook.
        **options: The code and the decoder. `two_way` is on with the outer code.
    """
    # Only this needs tqdm, so an install without dependencies can do all else.
    from tqdm.auto import tqdm

    points = one_axis("ebn0", numeric("ebn0", np.atleast_1d(ebn0), "iuf")).astype(float)
    if not np.all(np.abs(points) <= 60):
        raise ValueError("ebn0 must be from -60 to 60 dB")
    if max_time is not None and not max_time > 0:
        raise ValueError(f"max_time must be a positive number, not {max_time!r}")
    errors = None if min_errors is None else whole("min_errors", min_errors, 1)
    bits = whole("max_bits", (1e9 if errors else 2e7) if max_bits is None else max_bits, 1)
    workers = 0 if threads is None else whole("threads", threads, 1)
    config = configure(options, two_way_with_outer=True, modulation=modulation)

    records: list[dict[str, Any]] = []
    with tqdm(
        total=bits * len(points),
        unit="bit",
        unit_scale=True,
        leave=False,
        disable=None if progress else True,
    ) as bar:

        def show(bits_done: int, errors_seen: int) -> None:
            bar.set_postfix_str(f"{points[len(records)]:g} dB, {errors_seen} errors", refresh=False)
            bar.update(bits * len(records) + min(bits_done, bits) - bar.n)

        try:
            for point in points.round(6):
                line = _native.measure(
                    config, point, whole("seed", seed), (bits, errors, max_time), workers, show
                )
                records.append(_flat(json.loads(line)))
        except KeyboardInterrupt as interrupt:
            interrupt.__dict__["records"] = records
            raise
    return records
