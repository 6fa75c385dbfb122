"""Principal-component methods in NumPy, SciPy and scikit-learn. Panels have a row for each series."""

import numpy as np
import scipy
from scipy.linalg import blas, cho_factor, eigh, solve_triangular
from timing import serve, timed

NUMPY = f"NumPy {np.__version__}"


def standardized(x):
    centered = x - x.mean(1, keepdims=True)
    return centered / centered.std(1, ddof=1, keepdims=True)


def components(x, count):
    x = np.array(x)

    def work():
        z = standardized(x)
        values, vectors = np.linalg.eigh(z @ z.T / (z.shape[1] - 1))
        return values[::-1][:count], vectors[:, -count:].T @ z

    (values, _), seconds = timed(work)
    return {"peer": f"full eigh, {NUMPY}", "seconds": seconds, "values": values.tolist()}


def leading(z, count):
    n, periods = z.shape
    gram = blas.dsyrk(1.0, z.T, trans=1, lower=1)
    values, vectors = eigh(gram, subset_by_index=[n - count, n - 1], check_finite=False, overwrite_a=True)
    return values, (vectors * np.sqrt(periods / values)).T @ z


def panelDraws(x, y, count, draws):
    """The spread of the wild bootstrap's coefficients, the largest factor's first. It computes no standard errors."""
    z, y = standardized(np.array(x)), np.array(y)[1:]
    periods = z.shape[1]

    def regress(factors, outcome):
        design = np.vstack([np.ones(periods - 1), factors[:, :-1]])
        return design, np.linalg.solve(design @ design.T, design @ outcome)

    def work():
        rng = np.random.default_rng(1)
        values, factors = leading(z, count)
        common = (z @ factors.T / periods) @ factors
        rest = z - common
        design, coefficients = regress(factors, y)
        fitted = coefficients @ design
        found = np.empty((draws, count))
        for draw in range(draws):
            panel = rng.standard_normal(z.shape)
            panel *= rest
            panel += common
            drawn_values, drawn = leading(panel, count)
            slopes = regress(drawn, fitted + (y - fitted) * rng.standard_normal(periods - 1))[1][1:]
            found[draw] = (slopes / drawn_values) @ (drawn @ factors.T / periods) * values
        return found.std(0)[::-1]

    spread, seconds = timed(work)
    return {"peer": f"partial eigh, SciPy {scipy.__version__}", "seconds": seconds, "spread": spread.tolist()}


def sparse(x, count):
    import sklearn
    from sklearn.linear_model import lasso_path

    z = standardized(np.array(x))
    n, periods = z.shape

    def fit(s, axes, lasso, ridge):
        gram = s + (ridge + 1e-12) * np.eye(n)
        upper = np.asfortranarray(np.triu(cho_factor(gram)[0]))
        targets, raw, unit = axes, np.zeros_like(axes), axes
        for step in range(200):
            products = targets @ s
            outcomes = np.ascontiguousarray(solve_triangular(upper, products.T, trans="T", check_finite=False).T)
            for k in range(count):
                settings = {"precompute": gram, "Xy": products[k], "coef_init": raw[k].copy(), "check_input": False, "tol": 1e-6}
                raw[k] = lasso_path(upper, outcomes[k], alphas=[lasso / 2 / n], **settings)[1][:, 0]
            lengths = np.linalg.norm(raw, axis=1, keepdims=True)
            if not lengths.all():
                return None
            unit, before = raw / lengths, unit
            if step > 0 and abs(unit - before).max() < 1e-3:
                break
            left, _, right = np.linalg.svd(raw @ s, full_matrices=False)
            targets = left @ right
        return unit

    def work():
        s = z @ z.T / periods
        axes = np.linalg.eigh(s)[1][:, ::-1][:, :count].T.copy()
        found = []
        for lasso in np.arange(11) / 10:
            for ridge in np.arange(11) / 10:
                b = fit(s, axes, lasso, ridge) if lasso else axes
                if b is not None:
                    fit_term = np.log(((z - b.T @ (b @ z)) ** 2).mean())
                    found.append((fit_term + np.count_nonzero(b) * np.log(z.size) / z.size, lasso, ridge))
        return min(found)

    best, seconds = timed(work)
    return {"peer": f"lasso_path, scikit-learn {sklearn.__version__}", "seconds": seconds, "best": list(best)}


def hallinLiska(x, most):
    x = np.array(x)
    n, periods = x.shape

    def work():
        z = standardized(x)[np.random.default_rng(1).permutation(n)]
        m = int(0.75 * np.sqrt(periods))
        lags = np.arange(m + 1)
        g = np.array([z[:, k:] @ z[:, : periods - k].T / periods for k in lags])
        window = np.where(lags == 0, 0.5, 1 - lags / (m + 1)) * np.exp(-2j * np.pi * np.outer(lags, lags) / (2 * m + 1))
        half = (window.real @ g.reshape(m + 1, -1) + 1j * (window.imag @ g.reshape(m + 1, -1))).reshape(g.shape)
        densities = half + half.conj().swapaxes(1, 2)
        scales, choices = np.arange(1, 301)[:, None] / 100, []
        for size in np.linspace(0.75 * n, n, 6).round().astype(int):
            values = np.where(lags == 0, 1, 2) @ np.linalg.eigvalsh(densities[:, :size, :size])
            left = np.cumsum(values)[::-1][: most + 1]
            penalty = (np.sqrt(m / periods) + m**-2.0 + 1 / size) * np.log(min(size, m * m, np.sqrt(periods / m)))
            choices.append((np.log(left) + scales * penalty * np.arange(most + 1)).argmin(1))
        return 1 - left / left[0], np.var(choices, axis=0)

    (explained, _), seconds = timed(work)
    return {"peer": f"batched eigvalsh, {NUMPY}", "seconds": seconds, "explained": explained.tolist()}


serve(components, panelDraws, sparse, hallinLiska)
