import itertools

import numpy as np
import pytest

import bmst


@pytest.mark.parametrize("code", [(8, 4), (16, 11), [(4, 1), (4, 3)]])
def test_siso_equals_a_sum_over_all_words(code):
    n, k = np.reshape(code, (-1, 2)).sum(axis=0)
    data = np.array(list(itertools.product([0, 1], repeat=k)))
    words = np.hstack([bmst.encode_blocks(data, code), data])
    inputs = np.random.default_rng(1).normal(0, 2, (3, 401, n + k))
    weights = np.exp(-inputs @ words.T)
    exact = np.log(weights @ (1 - words)) - np.log(weights @ words) - inputs
    result = bmst.siso(inputs[..., :n], code, inputs[..., n:])
    assert np.abs(result.code - exact[..., :n]).mean() < 0.1
    assert np.abs(result.data - exact[..., n:]).mean() < 0.1


def test_one_block_none_and_wrong_shapes():
    assert [part.shape for part in bmst.siso(np.ones(16))] == [(16,), (11,)]
    assert [part.shape for part in bmst.siso(np.ones((0, 16)))] == [(0, 16), (0, 11)]
    with pytest.raises(ValueError, match=r"llrs has the shape \(2, 8\).*N = 16"):
        bmst.siso(np.ones((2, 8)))
    with pytest.raises(ValueError, match=r"prior has the shape \(11,\).*\(2, 11\)"):
        bmst.siso(np.ones((2, 16)), prior=np.ones(11))
    with pytest.raises(ValueError, match="fixed-point"):
        bmst.siso(np.ones(16), precision="float")
