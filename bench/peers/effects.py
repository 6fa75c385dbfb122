"""Least squares with two sets of absorbed effects and clustered errors, by alternating demeaning in NumPy."""

import numpy as np
import pandas as pd
from timing import serve, timed


def demean(v, codes, sizes):
    """Subtracts each set's means in turn, until those of the last set are negligible before they are subtracted."""
    v = v.copy()
    scale = v.std()
    while True:
        for code, size in zip(codes, sizes):
            means = np.bincount(code, v) / size
            if code is codes[-1] and np.abs(means).max() < 1e-9 * scale:
                return v
            v -= means[code]


def absorbed(path, rows):
    y, *x, firm, year = np.fromfile(path).reshape(-1, rows)

    def fit():
        codes = [pd.factorize(column)[0] for column in (firm, year)]
        sizes = [np.bincount(code) for code in codes]
        within = np.array([demean(v, codes, sizes) for v in (y, *x)])
        bread = np.linalg.inv(within[1:] @ within[1:].T)
        estimates = bread @ (within[1:] @ within[0])
        residuals = within[0] - estimates @ within[1:]
        scores = bread @ np.array([np.bincount(codes[0], v * residuals) for v in within[1:]])
        clusters = len(sizes[0])
        degrees = rows - len(x) - (clusters + len(sizes[1]) - 1)
        return estimates, np.sqrt((scores**2).sum(1) * clusters / (clusters - 1) * (rows - 1) / degrees)

    (estimates, errors), seconds = timed(fit)
    return {"peer": f"NumPy {np.__version__} demeaning", "seconds": seconds, "estimates": list(estimates), "errors": list(errors)}


serve(absorbed)
