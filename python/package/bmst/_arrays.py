"""From whatever NumPy takes to the plain arrays that the library reads."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _native

Bits = NDArray[np.uint8]


def numeric(name: str, values: ArrayLike, kinds: str = "biuf") -> NDArray[Any]:
    """An array of at least one axis, whose dtype is of one of these kinds."""
    try:
        array = np.asarray(values)
    except ValueError as error:
        raise ValueError(f"{name} must be a rectangular array: {error}") from None
    if array.dtype.kind not in kinds:
        wanted = "numbers" if "c" in kinds else "real numbers"
        raise TypeError(f"{name} must be {wanted}, not {array.dtype} ({type(values).__name__})")
    if array.ndim == 0:
        raise ValueError(f"{name} must be an array, not a single value")
    return array


def plain(array: NDArray[Any], dtype: DTypeLike) -> NDArray[Any]:
    """The array itself if it is contiguous, aligned and of this type, and else a copy that is."""
    with np.errstate(over="ignore"):
        return np.require(array, dtype, ["C", "A"])


def one_axis(name: str, array: NDArray[Any]) -> NDArray[Any]:
    if array.ndim != 1:
        raise ValueError(f"{name} must have one axis, not the shape {array.shape}")
    return array


def as_bits(values: ArrayLike) -> Bits:
    if isinstance(values, (bytes, bytearray)):
        raise TypeError(
            "bits must be one to an element: use numpy.unpackbits, or bmst.send for bytes"
        )
    array = numeric("bits", values)
    is_bit = (array == 0) | (array == 1)
    if not is_bit.all():
        raise ValueError(f"bits must be 0 or 1, and one is {array[~is_bit][0]}")
    return plain(array, np.uint8)


def as_llrs(
    values: ArrayLike, config: _native.Config, options: Mapping[str, Any], llr_scale: float | None
) -> NDArray[Any]:
    """Counts if the decoder can take the values as they are, and else plain LLRs in float32."""
    array = numeric("llrs", values)
    if array.dtype.kind in "bu":
        raise ValueError(
            f"llrs of type {array.dtype} have no sign, so they are hard bits or offset values. "
            "An LLR is positive for 0 and negative for 1: map a bit b to 4.0 * (1 - 2.0 * b)"
        )
    own_type = {"i8": np.int8, "i16": np.int16}.get(config.precision)
    is_counts = array.dtype.type is own_type
    if llr_scale is None:
        llr_scale = config.scale if is_counts else 1.0
    elif not 0 < llr_scale < math.inf:
        raise ValueError(f"llr_scale must be a positive number, not {llr_scale!r}")
    if is_counts and llr_scale == config.scale and options.get("backend") != "model":
        return plain(array, array.dtype.type)
    return plain(array if llr_scale == 1 else array / llr_scale, np.float32)


def as_pairs(samples: ArrayLike) -> NDArray[np.float32]:
    """I and Q in turn. Unsigned samples lie about the middle of their range, as RTL-SDR's do."""
    array = numeric("samples", samples, "iufc")
    if array.dtype.kind == "u":
        array = array.astype(np.float32) - np.float32(np.iinfo(array.dtype).max / 2)
    if array.dtype.kind != "c" and array.shape[1:] == (2,):
        return plain(array, np.float32).ravel()
    return plain(one_axis("samples", array), np.complex64).view(np.float32)


def unpack_rows(packed: Bits, width: int) -> Bits:
    """The bits of rows that each start a byte, back to back."""
    return np.unpackbits(packed.reshape(-1, (width + 7) // 8), axis=1, count=width).ravel()
