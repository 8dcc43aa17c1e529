"""Plots two error-rate curves against the Shannon limit, into curve.png."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

import bmst

figure, axes = plt.subplots(layout="constrained")
for code in [(8, 4), (8, 6)]:
    limit = bmst.design(code=code)["shannon_limit_db"]
    points = limit + np.array([0.1, 0.2, 0.3, 0.4, 0.5, 0.7, 1.0])
    records = bmst.simulate(points, code=code, length=200, min_errors=200, max_bits=1e8)
    curve = pd.DataFrame(records).query("bit_errors > 0")
    (line,) = axes.semilogy(curve.ebn0_db, curve.ber, "o-", label=f"rate {code[1]}/{code[0]}")
    axes.axvline(limit, color=line.get_color(), linestyle=":", label="its Shannon limit")
axes.set(xlabel="Eb/N0 (dB)", ylabel="bit error rate", title="The bare code, BPSK on AWGN")
axes.grid(alpha=0.3)
figure.legend(loc="outside right upper")
figure.savefig("curve.png")
