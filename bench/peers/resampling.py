"""Bootstraps in NumPy, batched across draws, and statsmodels where it does the job."""

import numpy as np
import statsmodels
import statsmodels.api as sm
from timing import NUMPY, in_best_batches, serve, timed

STATSMODELS = f"statsmodels {statsmodels.__version__}"


def batches(draws, size):
    return [min(size, draws - first) for first in range(0, draws, size)]


def signs(rng, *shape):
    count = int(np.prod(shape))
    bits = np.unpackbits(np.frombuffer(rng.bytes((count + 7) // 8), np.uint8), count=count).view(np.int8)
    return (1 - 2 * bits).astype(float).reshape(shape)


def dots(a, b):
    return np.einsum("tb,tb->b", a, b)


def autoregression(y, lags, draws):
    """Half-widths of the symmetric percentile-t intervals, by the recursive wild bootstrap with normal weights."""
    y, p = np.array(y), lags
    n = len(y) - p

    def fit(paths):
        columns = [paths[p - j : p - j + n] for j in range(p + 1)]
        size = paths.shape[1]
        moments = np.empty((size, p + 2, p + 2))
        moments[:, -1, -1] = n
        total = columns[0].sum(0)
        for j in range(p + 1):
            moments[:, j, -1] = moments[:, -1, j] = total
            total = total + paths[p - j - 1] - paths[p - j - 1 + n] if j < p else total
            # Sums along a diagonal differ only by their ends.
            cross = dots(columns[0], columns[j])
            for i in range(p + 1 - j):
                moments[:, i, i + j] = moments[:, i + j, i] = cross
                if i + j < p:
                    cross = cross + paths[p - i - 1] * paths[p - i - j - 1] - paths[p - i - 1 + n] * paths[p - i - j - 1 + n]
        inverse = np.linalg.inv(moments[:, 1:, 1:])
        b = np.einsum("bij,bj->ib", inverse, moments[:, 1:, 0]).copy()
        e = columns[0] - b[-1]
        for j in range(p):
            e -= b[j] * columns[j + 1]
        scores = [e * column for column in columns[1:]] + [e]
        meat = np.empty((size, p + 1, p + 1))
        for i in range(p + 1):
            for j in range(i + 1):
                meat[:, i, j] = meat[:, j, i] = dots(scores[i], scores[j])
        return b, np.sqrt(np.einsum("bij,bij->ib", inverse @ meat, inverse)), e

    def work(size):
        rng = np.random.default_rng(1)
        b, errors, e = fit(y[:, None])
        slopes, ts = b[p - 1 :: -1, 0].copy(), []
        for count in batches(draws, size):
            paths = rng.standard_normal((n + p, count))
            paths[p:] *= e
            paths[p:] += b[-1]
            paths[:p] = y[rng.integers(n + 1, size=count) + np.arange(p)[:, None]]
            for t in range(p, n + p):
                paths[t] += slopes @ paths[t - p : t]
            drawn, drawn_errors, _ = fit(paths)
            ts.append(abs(drawn - b) / drawn_errors)
        return np.roll(np.quantile(np.hstack(ts), 0.95, axis=1) * errors[:, 0], 1)

    margins, seconds = in_best_batches(work, (128, 256, 512, 1024, 2048))
    return {"seconds": seconds, "margins": margins.tolist(), "peer": NUMPY}


def iv_test(y, x, z, w, statistic, value, draws):
    """The p-value by the wild restricted efficient bootstrap with Rademacher weights."""
    y, x, z, w = (np.array(part) for part in (y, x, z, w))
    n, k, l = len(y), len(z), len(z) + len(w)

    def work(size):
        rng = np.random.default_rng(1)
        q = np.linalg.qr(np.vstack([z, w]).T)[0].T.copy()
        e = y - value * x
        e = e - (q[:k] @ e) @ q[:k]
        me, mx = e - (q @ e) @ q, x - (q @ x) @ q
        fit = q[k:] @ (x - (me @ mx) / (me @ me) * e)
        u1 = np.sqrt(n / (n - k)) * e
        u2 = np.sqrt(n / (n - l)) * (x - (q[:k] @ x) @ q[:k] - fit @ q[k:])
        terms = (q * u1).T.copy() if statistic == "anderson-rubin" else np.vstack([q * u1, q * u2]).T.copy()

        def statistics(v, sums, u1, u2, fit):
            a = sums[:, :l]
            if statistic == "anderson-rubin":
                return (a[:, k:] ** 2).sum(1) / (u1 @ u1 - (a**2).sum(1))
            c = sums[:, l:].copy()
            c[:, k:] += fit
            pp = (c[:, k:] ** 2).sum(1)
            b = (c[:, k:] * a[:, k:]).sum(1) / pp
            # The residuals are v (u1 - b u2) less this combination of q.
            shift = np.hstack([a[:, :k] - b[:, None] * c[:, :k], b[:, None] * fit])
            if statistic == "t":
                own = a - b[:, None] * sums[:, l:]
                return b * np.sqrt(pp / (u1 @ u1 - 2 * b * (u1 @ u2) + b * b * (u2 @ u2) + ((shift - 2 * own) * shift).sum(1)))
            u = np.column_stack([np.ones(len(b)), -b]) @ np.vstack([u1, u2])
            u *= v
            u -= shift @ q
            u *= c[:, k:] @ q[k:]
            return b * pp / np.sqrt(np.einsum("bt,bt->b", u, u))

        observed = statistics(1, np.hstack([q @ e, q @ x])[None], e, x, np.zeros(l - k))[0]
        drawn = np.hstack([statistics(v, v @ terms, u1, u2, fit) for v in (signs(rng, count, n) for count in batches(draws, size))])
        above = (drawn > observed).mean()
        return above if statistic == "anderson-rubin" else 2 * min(above, 1 - above)

    p_value, seconds = in_best_batches(work, (16, 32, 64, 256))
    return {"seconds": seconds, "pValue": p_value, "peer": NUMPY}


def dynamic_panel(y, draws):
    """The corrected estimate's symmetric percentile-t half-width, and the within estimate's bootstrap bias."""
    y = np.array(y)[:, None, :]
    periods = len(y) - 1

    def within(paths):
        x = paths[:-1] - paths[:-1].mean(0)
        xx = np.einsum("tbi,tbi->b", x, x)
        return np.einsum("tbi,tbi->b", x, paths[1:]) / xx, x, xx

    def corrected(paths):
        slope, x, xx = within(paths)
        slope = slope + (1 + slope) / periods
        u = paths[1:] - paths[1:].mean(0)
        u -= slope[:, None] * x
        scores = x * u
        return slope, np.sqrt(np.einsum("tbi,tbi->b", scores, scores)) / xx, u

    def rebuild(slope, errors, v):
        paths = np.zeros((periods + 1, *v.shape[1:]))
        np.multiply(errors, v, out=paths[1:])
        for t in range(1, periods):
            paths[t + 1] += slope * paths[t]
        return paths

    def work(size):
        rng = np.random.default_rng(1)
        (plain, x, _), (slope, error, u) = within(y), corrected(y)
        plain_errors = u + (slope - plain) * x
        ts, plains = [], []
        for count in batches(draws, size):
            v = signs(rng, periods, count, y.shape[2])
            drawn, drawn_errors, _ = corrected(rebuild(slope[0], u, v))
            ts.append(abs(drawn - slope) / drawn_errors)
            plains.append(within(rebuild(plain[0], plain_errors, v))[0])
        return [np.quantile(np.hstack(ts), 0.95) * error[0], np.hstack(plains).mean() - plain[0]]

    answer, seconds = in_best_batches(work, (4, 8, 16, 32, 64, 128))
    return {"seconds": seconds, "answer": answer, "peer": NUMPY}


def panel_probit(y, x):
    """One maximum of the likelihood. `y` has a row for each unit, and `x` such a matrix for each regressor."""
    y, x = np.array(y), np.array(x)
    changes = np.ptp(y, axis=1) > 0
    design = np.column_stack([*(one[changes].ravel() for one in x), np.repeat(np.eye(changes.sum()), y.shape[1], axis=0)])
    fit, seconds = timed(lambda: sm.Probit(y[changes].ravel(), design, check_rank=False).fit(disp=False))
    return {"seconds": seconds, "estimates": fit.params[: len(x)].tolist(), "peer": f"Probit with unit dummies, {STATSMODELS}"}


def robust_regression(y, x, lags):
    y, x = np.array(y), sm.add_constant(np.array(x).T)
    options = {"maxlags": lags, "use_correction": False}
    errors, seconds = timed(lambda: sm.OLS(y, x).fit(cov_type="HAC", cov_kwds=options).bse)
    return {"seconds": seconds, "errors": errors.tolist(), "peer": STATSMODELS}


def wild_cluster(y, x, groups, draws):
    """Each coefficient's p-value by the restricted wild cluster bootstrap, on cluster totals. It finds no intervals."""
    y, x, groups = np.array(y), sm.add_constant(np.array(x).T), np.array(groups)
    starts = np.flatnonzero(np.diff(groups, prepend=-1))

    def work():
        q, r = np.linalg.qr(x)
        v = signs(np.random.default_rng(1), draws, len(starts))
        e, p_values = y - q @ (q.T @ y), []
        for a in np.linalg.solve(r, q.T):
            u = e + a * (a @ y) / (a @ a)
            own, totals = np.add.reduceat(q * a[:, None], starts), np.add.reduceat(a * u, starts)
            scores = v * totals - (v @ np.add.reduceat(q * u[:, None], starts)) @ own.T
            t = (a @ y) / np.linalg.norm(np.add.reduceat(a * e, starts))
            p_values.append(np.mean((v @ totals) ** 2 >= t * t * np.einsum("bg,bg->b", scores, scores)))
        return p_values

    p_values, seconds = timed(work)
    return {"seconds": seconds, "pValues": p_values, "peer": NUMPY}


if __name__ == "__main__":
    serve(autoregression, iv_test, dynamic_panel, panel_probit, robust_regression, wild_cluster)
