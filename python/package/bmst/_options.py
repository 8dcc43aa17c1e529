"""The keywords that describe a code and its decoder."""

from __future__ import annotations

import numbers
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any, TypedDict, Union

import numpy as np
from numpy.typing import ArrayLike

from . import _native

CodeLike = Union[str, Sequence[int], Sequence[Sequence[int]]]


class Options(TypedDict, total=False):
    """Keywords, with the meanings and defaults of the program's options of the same names.

    Both ends must agree on those up to `interleaver_seed`. An encoder ignores the others, so one
    dict serves both. `code` is `(N, K)`, a list of those for a product, or a string such as "8,4".
    `interleaver` is "qc", "random", or an array with a row of indices for each interleaver.
    `preset`, `precision`, `backend`, `siso` and `schedule` take the names that `bmst decode --help`
    lists.
    """

    code: CodeLike
    rate: str | Fraction
    preset: str
    outer: bool
    outer_strength: int
    blocks: int
    memory: int
    length: int
    interleaver: str | ArrayLike
    interleaver_seed: int
    precision: str
    backend: str
    siso: str
    sweeps: int
    schedule: str
    program: str
    ladder: str
    outer_after: bool
    iterations: int
    max_updates: int
    delay: int
    total_bits: int
    message_bits: int
    channel_bits: int
    scale: float
    tune: dict[str, int]
    paper: bool
    two_way: bool


def code_text(code: CodeLike) -> str:
    """A code as the library spells it."""
    if isinstance(code, str):
        return code
    parts = np.array(code, ndmin=2, dtype=object)
    if parts.shape[1:] != (2,) or not all(
        isinstance(size, numbers.Integral) for size in parts.flat
    ):
        raise TypeError(f"code must be (N, K), a list of those, or a string, not {code!r}")
    return "+".join(f"{n},{k}" for n, k in parts)


def whole(name: str, value: object, least: int = 0) -> int:
    """A count, which may be written as 2e7."""
    if isinstance(value, bool) or not isinstance(value, (int, float, np.integer, np.floating)):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not (least <= value < 2**63 and value == int(value)):
        raise ValueError(f"{name} must be a whole number from {least} up, not {value!r}")
    return int(value)


def _fraction(rate: Any) -> tuple[int, int]:
    try:
        fraction = Fraction(rate).limit_denominator(10**6)
    except (ValueError, ArithmeticError, TypeError):
        fraction = Fraction(0)
    if not 0 < fraction < 1:
        raise ValueError(f"rate must be a fraction between 0 and 1, such as '4/5', not {rate!r}")
    return fraction.numerator, fraction.denominator


def configure(options: Mapping[str, Any], **fixed: Any) -> _native.Config:
    """Fills in every default, and checks every limit."""
    given = {name: value for name, value in {**options, **fixed}.items() if value is not None}
    if "code" in given:
        given["code"] = code_text(given["code"])
    if "rate" in given:
        given["rate"] = _fraction(given["rate"])
    if not isinstance(given.get("interleaver", ""), str):
        table = np.ravel(given.pop("interleaver"))
        if table.dtype.kind not in "iu" or np.any(table != table.astype(np.uint32)):
            raise ValueError("interleaver must be 'qc', 'random', or an array of indices from 0 up")
        given["table"] = table.astype(np.uint32)
    return _native.Config(given)
