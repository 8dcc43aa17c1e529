"""The short basic code on its own, for use inside another receiver's loop."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import Bits, as_bits, numeric, plain
from ._options import CodeLike, configure


class Extrinsics(NamedTuple):
    """What all other bits of its block say of each bit, as LLRs. Add its own input to decide."""

    code: NDArray[np.float32]
    data: NDArray[np.float32]


def _rows(name: str, array: NDArray[Any], width: int, letter: str) -> NDArray[Any]:
    """Blocks along the last axis, turned into rows with a value for each block."""
    if array.shape[-1] != width:
        raise ValueError(
            f"{name} has the shape {array.shape}, but its last axis must be {letter} = {width}"
        )
    return array.reshape(-1, width).T


def _llrs(name: str, values: ArrayLike) -> NDArray[Any]:
    array = numeric(name, values)
    if array.dtype.kind in "bu":
        raise ValueError(f"{name} of type {array.dtype} has no sign, so it cannot hold LLRs")
    return array


def encode_blocks(bits: ArrayLike, code: CodeLike = (16, 11)) -> Bits:
    """The code words, of shape (..., N), for data bits of shape (..., K)."""
    config, data = configure({"code": code}), as_bits(bits)
    n, k = config.block_shape
    rows = plain(_rows("bits", data, k, "K"), np.uint8)
    words = np.empty(n * rows.shape[1], np.uint8)
    _native.encode_blocks(config, rows.ravel(), words)
    return plain(words.reshape(n, -1).T, np.uint8).reshape(*data.shape[:-1], n)


def siso(
    llrs: ArrayLike,
    code: CodeLike = (16, 11),
    prior: ArrayLike | None = None,
    siso: str = "map",
    precision: str = "i16",
    *,
    sweeps: int | None = None,
    scale: float | None = None,
    max_log_offset: int | None = None,
    backend: str | None = None,
) -> Extrinsics:
    """Soft-decodes blocks of the basic code: the paper's Algorithm 4.

    `llrs` has the shape (..., N), and `prior`, the a priori LLRs of the data bits, (..., K). Both
    are plain LLRs, whatever their type. `siso` is "map", "max-log", "hadamard" or "butterfly".
    Max-log's results are moved toward zero by `max_log_offset` sixteenths of an LLR, by default 4.
    """
    options = {"code": code, "siso": siso, "precision": precision, "sweeps": sweeps, "scale": scale}
    tune = None if max_log_offset is None else {"max_log_offset": max_log_offset}
    config = configure(options, backend=backend, tune=tune)
    n, k = config.block_shape
    values = _llrs("llrs", llrs)
    of_code, lead = _rows("llrs", values, n, "N"), values.shape[:-1]
    rows = np.zeros((n + k, of_code.shape[1]), np.float32)
    with np.errstate(over="ignore"):
        rows[:n] = of_code
        if prior is not None:
            known = _llrs("prior", prior)
            if known.shape != (*lead, k):
                raise ValueError(f"prior has the shape {known.shape}, but must have {(*lead, k)}")
            rows[n:] = _rows("prior", known, k, "K")
    _native.decode_blocks(config, rows.ravel())
    code_bits, data = (plain(part.T, np.float32) for part in (rows[:n], rows[n:]))
    return Extrinsics(code_bits.reshape(*lead, n), data.reshape(*lead, k))
