"""Bootstraps of cointegrated systems in NumPy, batched across draws, and statsmodels' Johansen test."""

import numpy as np
from resampling import STATSMODELS, batches
from statsmodels.tsa.vector_ar.vecm import coint_johansen
from timing import NUMPY, in_best_batches, serve, timed


def variables(paths):
    """From levels by (draw, series, period): lagged changes, lagged levels, a constant and changes, for two lags."""
    size, p, periods = paths.shape
    changes = np.diff(paths)
    z = np.empty((size, 3 * p + 1, periods - 2))
    z[:, :p], z[:, p : 2 * p], z[:, 2 * p], z[:, 2 * p + 1 :] = changes[..., :-1], paths[..., 1:-1], 1, changes[..., 1:]
    return z


def whitened(z, p):
    lower = np.linalg.cholesky(z @ z.swapaxes(1, 2))
    return lower, np.linalg.solve(lower[:, -p:, -p:], lower[:, -p:, p:-p])


def rank(y, rank, draws):
    """The 10% critical value of the trace test by the wild bootstrap, with a restricted constant."""
    y = np.array(y)
    p, n = len(y), y.shape[1] - 2

    def work(size):
        rng = np.random.default_rng(1)
        z = variables(y[None])
        lower, explained = whitened(z, p)
        beta = np.linalg.solve(lower[0, p:-p, p:-p].T, np.linalg.svd(explained[0])[2][:rank].T)
        x = np.vstack([beta.T @ z[0, p:-p], z[0, :p]])
        coefficients = np.linalg.lstsq(x.T, z[0, -p:].T, rcond=None)[0].T
        errors = z[0, -p:] - coefficients @ x
        errors -= errors.mean(1, keepdims=True)
        gamma = coefficients[:, rank:]
        slopes = np.hstack([-gamma, np.eye(p) + coefficients[:, :rank] @ beta[:p].T + gamma])
        traces = []
        for count in batches(draws, size):
            paths = np.zeros((n + 2, p, count))
            np.multiply(errors.T[:, :, None], rng.standard_normal((n, 1, count)), out=paths[2:])
            for t in range(n):
                paths[t + 2] += slopes @ paths[t : t + 2].reshape(2 * p, count)
            explained = whitened(variables(np.ascontiguousarray(paths.T)), p)[1]
            traces.append(n * np.log1p(np.linalg.eigvalsh(explained @ explained.swapaxes(1, 2))[:, : p - rank]).sum(1))
        return np.quantile(np.concatenate(traces), 0.9)

    critical, seconds = in_best_batches(work, [125, 250, 500, 999])
    fit = timed(lambda: coint_johansen(y.T, 0, 1), 1)[1]
    return {"peer": NUMPY, "seconds": seconds, "critical": critical, "package": STATSMODELS, "fit": fit}


def integrated(u, x):
    """IM-OLS with a constant, for arrays by (draw, series, period): the coefficients and the statistic that all slopes are zero."""
    size, m, n = x.shape
    z = np.empty((size, 2 * m + 2, n))
    z[:, 0], z[:, m + 1 : -1] = np.arange(1, n + 1), x
    np.cumsum(x, 2, out=z[:, 1 : m + 1])
    np.cumsum(u, 1, out=z[:, -1])
    moments = z @ z.swapaxes(1, 2)
    inverse = np.linalg.inv(moments[:, :-1, :-1])
    theta = inverse @ moments[:, :-1, -1:]
    residuals = z[:, -1] - (theta.swapaxes(1, 2) @ z[:, :-1])[:, 0]
    residuals -= residuals[:, :1]
    tails = np.cumsum((inverse[:, 1 : m + 1] @ z[:, :-1])[..., ::-1], 2)
    slopes = theta[:, 1 : m + 1]
    form = (slopes * np.linalg.solve(tails @ tails.swapaxes(1, 2), slopes)).sum((1, 2))
    return theta[..., 0], form * n**2 / np.einsum("bt,bt->b", residuals, residuals)


def selfNormalized(y, x, lags, draws):
    """The statistic and its 10% critical value by the Yule-Walker sieve, which starts from the data as ours does."""
    y, x = np.array(y), np.array(x)
    m, n = x.shape
    k = m + 1

    def work(size):
        rng = np.random.default_rng(1)
        theta, statistic = integrated(y[None], x[None])
        w = np.vstack([(y - theta[0, 0] - theta[0, 1:k] @ x)[1:], np.diff(x)])
        w -= w.mean(1, keepdims=True)
        padded = np.pad(w, ((0, 0), (lags, lags)))
        past = np.vstack([padded[:, j : j + n - 1 + lags] for j in range(lags)])
        slopes = np.linalg.solve(past @ past.T, past @ padded[:, lags:].T).T
        errors = (w - slopes @ past[:, : n - 1])[:, lags:]
        errors -= errors.mean(1, keepdims=True)
        statistics = []
        for count in batches(draws, size):
            paths = np.empty((lags + n, k, count))
            paths[:lags] = w[:, rng.integers(n - lags, size=count) + np.arange(lags)[:, None]].swapaxes(0, 1)
            rows = rng.integers(errors.shape[1], size=(n, count))
            for i in range(k):
                paths[lags:, i] = errors[i][rows]
            for t in range(n):
                paths[t + lags] += slopes @ paths[t : t + lags].reshape(lags * k, count)
            drawn = np.ascontiguousarray(paths[lags:].T)
            statistics.append(integrated(drawn[:, 0], np.cumsum(drawn[:, 1:], 2))[1])
        return [statistic[0], np.quantile(np.concatenate(statistics), 0.9)]

    (statistic, critical), seconds = in_best_batches(work, [125, 250, 500, 1499])
    return {"peer": NUMPY, "seconds": seconds, "statistic": statistic, "critical": critical}


if __name__ == "__main__":
    serve(rank, selfNormalized)
