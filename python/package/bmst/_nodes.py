"""Single nodes of the fixed-point decoder, as references for test benches."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._arrays import numeric, plain
from ._options import Options, configure, whole

if TYPE_CHECKING:
    from typing_extensions import Unpack

Words = NDArray[np.int16]


class Node:
    """A node from `check_node` or `siso_node`. It is the model's, unless `backend` is given.

    A vector of stimulus is the channel LLR (checks only), each port's total, and each port's old
    message. Its response is each port's new total, then each port's new message. All are counts.
    """

    def __init__(self, is_siso: bool, number: int, options: Options) -> None:
        self._config = configure({"backend": "model", **options})
        self._which = (is_siso, number)
        #: The least and the greatest value of each word of a vector, as rows.
        self.ranges: Words = np.array(self._config.node_ranges(*self._which), np.int16)
        #: How many totals it reads and writes.
        self.ports: int = len(self.ranges) // 2

    def __call__(self, stimulus: ArrayLike) -> Words:
        """The responses to vectors along the last axis."""
        words = numeric("stimulus", stimulus)
        if words.shape[-1] != len(self.ranges):
            raise ValueError(f"a vector has {len(self.ranges)} words, not {words.shape[-1]}")
        low, high = self.ranges.T
        if not np.all((low <= words) & (words <= high) & (words == np.round(words))):
            raise ValueError("stimulus must be whole numbers within the node's ranges")
        responses = self._config.node_responses(*self._which, plain(words, np.int16).ravel())
        return responses.reshape(*words.shape[:-1], 2 * self.ports)

    def __repr__(self) -> str:
        kind = "SISO" if self._which[0] else "check"
        return f"<bmst.Node: {kind} with {self.ports} ports; {self._config.decoder_text}>"


def check_node(degree: int, **options: Unpack[Options]) -> Node:
    """A parity check with `degree` edges besides its channel."""
    return Node(False, whole("degree", degree), options)


def siso_node(component: int = 0, **options: Unpack[Options]) -> Node:
    """The soft-in soft-out decoder of one block of the basic code, or of a product's component."""
    return Node(True, whole("component", component), options)
