"""Gibbs sweeps of factor models in NumPy, vectorized across series, with SciPy's banded Cholesky; and a statsmodels smoother pass."""

import numpy as np
from resampling import STATSMODELS
from scipy.linalg import lapack
from statsmodels.tsa.statespace.kalman_smoother import SMOOTHER_STATE, SMOOTHER_STATE_AUTOCOV, SMOOTHER_STATE_COV, KalmanSmoother
from timing import serve, timed

PEER = f"vectorized NumPy {np.__version__}"


class Band:
    """A precision that is the sum of one window's at every period."""

    def __init__(self, k, depth, periods):
        self.k, self.size, self.periods = k, k * depth, periods
        rows, columns = np.tril_indices(self.size)
        self.lower = rows, columns
        self.places = ((rows - columns) + self.size * (columns + k * np.arange(periods - depth + 1)[:, None])).ravel()

    def draw(self, rng, window, first, linear):
        weights = np.tile(window[self.lower], len(self.places) // len(self.lower[0]))
        band = np.bincount(self.places, weights, self.size * self.k * self.periods).reshape(-1, self.size).T
        band[0, : self.size - self.k] += first
        factor = lapack.dpbtrf(band, lower=1, overwrite_ab=1)[0]
        half = lapack.dtbtrs(factor, linear.reshape(-1, 1), uplo="L")[0]
        return lapack.dtbtrs(factor, half + rng.standard_normal(half.shape), uplo="L", trans="T")[0].reshape(-1, self.k)


def start(x, k):
    return np.linalg.svd(x, full_matrices=False)[2][:k].T * np.sqrt(x.shape[1])


def normal_rows(rng, precisions, linear):
    noise = np.linalg.cholesky(precisions) @ rng.standard_normal(linear.shape + (1,))
    return np.linalg.solve(precisions, linear[..., None] + noise)[..., 0]


def sparse(x, k, sweeps):
    """Kaufmann and Schumacher's sampler with one lag of factors and of errors. Returns the mean error variance."""
    x = np.array(x)
    n, periods = x.shape
    band, eye, first = Band(k, 2, periods), np.eye(k), start(x, k)
    slope_precisions = np.array([np.diag(1 / (0.16 * np.where(row, 1, 0.078))) for row in eye])

    def work():
        rng = np.random.default_rng(1)
        f, loadings, psi, s2, phi = first, np.zeros((n, k)), np.zeros(n), np.ones(n), np.zeros((k, k))
        rho, tau, total = np.full(k, 0.2), np.ones(k), []
        for _ in range(sweeps):
            filtered = x[:, 1:] - psi[:, None] * x[:, :-1]
            pair = np.hstack([f[:-1], f[1:]])
            m, both = pair.T @ pair, filtered @ pair
            cross = both[:, k:] - psi[:, None] * both[:, :k]
            grams = m[k:, k:] - psi[:, None, None] * (m[:k, k:] + m[k:, :k] - psi[:, None, None] * m[:k, :k])
            logistic, normals = rng.logistic(size=(k, n)), rng.standard_normal((k, n))
            for j in range(k):
                loadings[:, j] = 0
                deviation = (grams[:, j, j] / s2 + 1 / tau[j]) ** -0.5
                z = deviation * (cross[:, j] - np.einsum("ij,ij->i", grams[:, j], loadings)) / s2
                odds = np.log(deviation * (0.8 * rho[j] / (1 - 0.8 * rho[j]) / tau[j] ** 0.5)) + z * z / 2
                loadings[:, j] = (logistic[j] < odds) * deviation * (z + normals[j])
            counts = np.count_nonzero(loadings, axis=0)
            may = counts + rng.binomial(n - counts, 0.2 * rho / (1 - 0.8 * rho))
            rho, tau = rng.beta(10 + may, 40 + n - may), (0.25 + (loadings**2).sum(0) / 2) / rng.standard_gamma(2 + counts / 2)

            g, shock = np.hstack([-psi[:, None] * loadings, loadings]), np.hstack([-phi, eye])
            weighted = g / s2[:, None]
            scores, linear = filtered.T @ weighted, np.zeros((periods, k))
            linear[:-1] = scores[:, :k]
            linear[1:] += scores[:, k:]
            f = band.draw(rng, g.T @ weighted + shock.T @ shock, 0.1, linear)
            proposal = normal_rows(rng, f[:-1].T @ f[:-1] + slope_precisions, f[1:].T @ f[:-1])
            if abs(proposal).sum(1).max() < 1 or abs(np.linalg.eigvals(proposal)).max() < 1:
                phi = proposal
            e = x - loadings @ f.T
            past, products = np.einsum("ij,ij->i", e[:, :-1], e[:, :-1]), np.einsum("ij,ij->i", e[:, 1:], e[:, :-1])
            variance = 1 / (past / s2 + 1 / 0.16)
            proposal = variance * products / s2 + np.sqrt(variance) * rng.standard_normal(n)
            psi = np.where(abs(proposal) < 1, proposal, psi)
            squares = past + e[:, -1] ** 2 - e[:, 0] ** 2 - psi * (2 * products - psi * past)
            s2 = (1 + squares / 2) / rng.standard_gamma(2 + (periods - 1) / 2, n)
            total.append(s2)
        return np.mean(total[sweeps // 2 :])

    variance, seconds = timed(work)
    return {"peer": PEER, "seconds": seconds / sweeps, "variance": variance}


def shared_rows(gram, cross, s2, noise):
    """Regressions with one design and a standard normal prior."""
    values, axes = lapack.dsyev(gram)[:2]
    variances = 1 / (values / s2[:, None] + 1)
    return (variances * (cross @ axes) / s2[:, None] + np.sqrt(variances) * noise) @ axes.T


def identified(x, k, sweeps):
    """Bai and Wang's sampler with one lag of loadings and of the VAR, and the identity on top. Returns the mean error variance."""
    x = np.array(x)
    n, periods = x.shape
    band, eye, squares = Band(k, 2, periods + 1), np.eye(k), (x * x).sum(1)

    def work():
        rng = np.random.default_rng(1)
        f, loadings, s2, total = np.vstack([np.zeros(k), x[:k].T]), np.zeros((n, 2 * k)), np.ones(n), []
        loadings[:k, k:] = eye
        for _ in range(sweeps):
            pair = np.hstack([f[:-1], f[1:]])
            m, cross = pair.T @ pair, x @ pair
            root = np.linalg.inv(np.linalg.cholesky(m))
            past = root[:k, :k]
            bartlett = np.tril(rng.standard_normal((k, k)), -1) + np.diag(np.sqrt(rng.chisquare(periods - k - np.arange(k))))
            whitening = bartlett.T @ root[k:, k:]
            phi = (m[k:, :k] @ past.T + np.linalg.solve(whitening, rng.standard_normal((k, k)))) @ past
            noise = rng.standard_normal((n, 2 * k))
            loadings[k:] = shared_rows(m, cross[k:], s2[k:], noise[k:])
            loadings[:k, :k] = shared_rows(m[:k, :k], cross[:k, :k] - m[k:, :k], s2[:k], noise[:k, :k])
            s2 = (squares + np.einsum("ij,ij->i", loadings @ m - 2 * cross, loadings)) / rng.chisquare(periods, n)
            weighted, shock = loadings / s2[:, None], whitening @ np.hstack([-phi, eye])
            scores, linear = x.T @ weighted, np.zeros((periods + 1, k))
            linear[:-1] = scores[:, :k]
            linear[1:] += scores[:, k:]
            f = band.draw(rng, loadings.T @ weighted + shock.T @ shock, 0.1, linear)
            total.append(s2)
        return np.mean(total[sweeps // 2 :])

    variance, seconds = timed(work)
    return {"peer": PEER, "seconds": seconds / sweeps, "variance": variance}


def smoother(y, design, noise, transition, shocks):
    """One pass with the moments that EM needs, by the faster of the conventional and the univariate filter."""
    y, m, q = np.array(y), len(transition), len(shocks)
    found = []
    for univariate in (False, True):
        model = KalmanSmoother(y.shape[1], m, q, design=np.array(design), obs_cov=np.diag(noise), transition=np.array(transition), selection=np.eye(m, q), state_cov=np.array(shocks))
        model.bind(np.ascontiguousarray(y))
        model.initialize_stationary()
        model.filter_univariate = univariate
        _, seconds = timed(lambda model=model: model._smooth(SMOOTHER_STATE | SMOOTHER_STATE_COV | SMOOTHER_STATE_AUTOCOV) if model._filter() else None)
        found.append(seconds)
    return {"peer": STATSMODELS, "seconds": min(found), "logLikelihood": model.loglike()}


serve(sparse, identified, smoother)
