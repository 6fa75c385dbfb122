"""Mixed-frequency peers: two statsmodels state spaces, and a horseshoe sampler in NumPy."""

import numpy as np
from resampling import STATSMODELS
from scipy.linalg import blas, lapack
from statsmodels.tsa.statespace.mlemodel import MLEModel
from statsmodels.tsa.statespace.simulation_smoother import SIMULATION_STATE, SimulationSmoother
from timing import serve, timed


class Coincident(MLEModel):
    """18 states. The parameters are 4 loadings, the factor's slope, 5 first and 5 second slopes, and 6 log variances."""

    firsts = np.array([0, 5, 10, 12, 14, 16])
    weights = np.array([1, 2, 3, 2, 1]) / 3

    def __init__(self, y):
        super().__init__(y, k_states=18, k_posdef=6, initialization="stationary")
        self["selection"] = np.eye(18)[:, self.firsts]
        self.shift = np.eye(18, k=-1)
        self.shift[self.firsts] = 0

    def update(self, params, **kwargs):
        design, transition, own = np.zeros((5, 18), params.dtype), self.shift.astype(params.dtype), self.firsts[1:]
        design[0, :10], design[1:, 0], design[range(1, 5), own[1:]] = np.tile(self.weights, 2), params[:4], 1
        transition[0, 0], transition[own, own], transition[own, own + 1] = params[4], params[5:10], params[10:15]
        self["design"], self["transition"], self["state_cov"] = design, transition, np.diag(np.exp(params[15:]))

    def transform_params(self, free):
        partial = np.tanh(free[4:15])
        return np.r_[free[:4], partial[0], partial[1:6] * (1 - partial[6:]), partial[6:], free[15:]]


def coincident(y, slope, variance):
    y = np.array(y, dtype=float)
    model = Coincident(y - np.nanmean(y, axis=0))
    start = np.r_[np.ones(4), np.arctanh(slope), np.zeros(10), np.full(6, np.log(variance))]
    model.untransform_params = lambda _: start
    found, seconds = timed(lambda: model.fit(model.transform_params(start), maxiter=500, disp=False, return_params=True))
    return {"peer": f"MLEModel, {STATSMODELS}", "seconds": seconds, "logLikelihood": model.loglike(found)}


def horseshoe(y, x, sweeps):
    """The non-centered trend by a banded Cholesky, and the coefficients as in Bhattacharya et al. (2016). Returns the first one's mean."""
    y, x = np.array(y), np.array(x).T.copy(order="F")
    n, k = x.shape
    first = np.eye(n) - np.eye(n, k=-1)
    prior = np.zeros((2 * n, 2 * n))
    prior[::2, ::2], prior[1::2, 1::2] = first.T @ first, (first @ first).T @ (first @ first)
    prior_band = np.asfortranarray([np.r_[np.diag(prior, -j), np.zeros(j)] for j in range(5)])
    z = np.asfortranarray(np.c_[np.ones(n), np.arange(1, n + 1), np.zeros((n, 2))])

    def work():
        rng = np.random.default_rng(1)
        beta, theta, s2, local, overall, kept = np.zeros(k), np.array([0, 0, 0.1, 0.01]), 1.0, np.ones(k), 0.1, []
        for _ in range(sweeps):
            rest, band = y - x @ beta, prior_band.copy(order="F")
            band[0] += np.tile(theta[2:] ** 2 / s2, n)
            band[1, ::2] += theta[2] * theta[3] / s2
            factor = lapack.dpbtrf(band, lower=1, overwrite_ab=1)[0]
            half = lapack.dtbtrs(factor, np.outer(rest - z[:, :2] @ theta[:2], theta[2:] / s2).reshape(-1, 1), uplo="L")[0]
            z[:, 2:] = lapack.dtbtrs(factor, half + rng.standard_normal(half.shape), uplo="L", trans="T")[0].reshape(n, 2)
            precision = z.T @ z / s2 + 10 * np.eye(4)
            theta = np.linalg.solve(precision, z.T @ rest / s2 + np.linalg.cholesky(precision) @ rng.standard_normal(4))
            rest, scales = y - z @ theta, np.sqrt(local * overall)
            scaled, u = x * scales, rng.standard_normal(k)
            square = blas.dsyrk(1.0, scaled, lower=1)
            square.flat[:: n + 1] += 1
            w = lapack.dposv(square, rest / np.sqrt(s2) - scaled @ u - rng.standard_normal(n), lower=1, overwrite_a=1)[1]
            beta = np.sqrt(s2) * scales * (u + w @ scaled)
            e = rest - x @ beta
            s2 = (0.01 + (e @ e + ((beta / scales) ** 2).sum()) / 2) / rng.standard_gamma(0.01 + (n + k) / 2)
            mixing = rng.standard_exponential((2, k))
            local = (mixing[0] / (1 + 1 / local) + beta**2 / (2 * s2 * overall)) / mixing[1]
            overall = (rng.standard_exponential() / (1 + 1 / overall) + (beta**2 / local).sum() / (2 * s2)) / rng.standard_gamma((k + 1) / 2)
            kept.append(beta[0])
        return np.mean(kept[sweeps // 2 :])

    estimate, seconds = timed(work)
    return {"peer": f"vectorized NumPy {np.__version__}", "seconds": seconds / sweeps, "estimate": estimate}


def daily(releases, series, slope, deviation, noises):
    """The paper's daily system at the true parameters. A release is a day, a series, a state and a value. Returns the last quarter's mean."""
    days = max(day for day, *_ in releases) + 1
    dates = np.datetime64("2000-01-01") + np.arange(days + 1)
    months = dates.astype("datetime64[M]")
    new_month = dates == months
    new_quarter = new_month & (months.astype(int) % 3 == 0)
    transition = np.zeros((8, 8, days), order="F")
    for first, size, starts in ((0, 2, new_quarter), (3, 3, new_month)):
        transition[first, first], transition[first, 7] = ~starts[:-1], 1
        transition[first + 1, 7] = starts[1:]
        for j in range(first + 1, first + size + 1):
            transition[j, j - 1], transition[j, j] = starts[1:], ~starts[1:]
    transition[7] = slope * transition[4]
    y, design = np.full((days, series), np.nan), np.zeros((series, 8))
    for day, i, state, value in releases:
        y[day, i], design[i, state] = value, 1
    found = []
    for univariate in (False, True):
        model = SimulationSmoother(series, 8, 1, nobs=days, design=design, obs_cov=np.diag(np.square(noises)), selection=np.eye(8)[:, 7:], state_cov=[[deviation**2]])
        model.bind(y)
        model["transition"] = transition
        model.initialize_approximate_diffuse(1e6)
        model.filter_univariate = univariate
        found.append(timed(model.simulation_smoother(SIMULATION_STATE).simulate)[1])
    return {"peer": STATSMODELS, "seconds": min(found), "estimate": model.smooth().smoothed_state[1, -1]}


serve(coincident, horseshoe, daily)
