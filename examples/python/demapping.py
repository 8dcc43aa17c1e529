"""Iterative demapping: the basic code's extrinsic LLRs go back to a 4-level demapper.

With the natural labels 00, 01, 10, 11, one bit of a symbol says much more once the other is known.
"""

import numpy as np

import bmst

CODE, BLOCKS, EBN0_DB = (16, 11), 20_000, 7.5
LEVELS = np.array([-3.0, -1.0, 1.0, 3.0]) / np.sqrt(5)
LABELS = np.array([[0, 0], [0, 1], [1, 0], [1, 1]])

random = np.random.default_rng(1)
data = random.integers(0, 2, (BLOCKS, CODE[1]))
order = random.permutation(BLOCKS * CODE[0])
pairs = bmst.encode_blocks(data, CODE).ravel()[order].reshape(-1, 2)
variance = CODE[0] / (4 * CODE[1] * 10 ** (EBN0_DB / 10))
heard = LEVELS[pairs @ [2, 1]] + random.normal(0, np.sqrt(variance), len(pairs))
distances = (heard[:, None] - LEVELS) ** 2 / (2 * variance)

known = np.zeros(pairs.shape, np.float32)
errors = []
for turn in range(1, 5):
    weights = np.exp(-distances - known @ LABELS.T)
    demapped = np.log(weights @ (1 - LABELS)) - np.log(weights @ LABELS) - known
    llrs = np.empty(len(order))
    llrs[order] = demapped.ravel()
    result = bmst.siso(llrs.reshape(BLOCKS, -1), CODE)
    known = result.code.ravel()[order].reshape(-1, 2)
    errors.append(np.count_nonzero((result.data < 0) != data))
    print(f"turn {turn}: {errors[-1]} errors in {data.size} bits")
assert errors[-1] < errors[0] / 2
