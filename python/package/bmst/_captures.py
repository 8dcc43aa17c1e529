"""Files of samples, in the formats of `bmst send` and `bmst receive`."""

from __future__ import annotations

import os

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import as_pairs


def read_capture(path: str | os.PathLike[str], format: str | None = None) -> NDArray[np.complex64]:
    """The samples of a file, at no particular scale.

    `format` is as for `bmst receive`, such as "cs16", "wav" or "sigmf". The default follows the
    file's extension or first bytes, and is else "cf32".
    """
    return _native.read_capture(os.fspath(path), format)


def write_capture(
    path: str | os.PathLike[str], samples: ArrayLike, format: str | None = None
) -> None:
    """Writes what `read_capture` reads. Integers are scaled so that the largest just fits."""
    _native.write_capture(os.fspath(path), as_pairs(samples), format)
