"""Writes vecm.json: statsmodels' standard errors, residual tests, responses and forecasts for a model of money demand."""

from copy import copy

import numpy as np
from common import STATSMODELS, centered_seasons, quarterly, test_of, write_reference
from statsmodels.tsa.vector_ar.vecm import VECM

TERMS = {"none": "n", "restricted-constant": "ci", "constant": "co", "restricted-trend": "co", "trend": "colo"}
SERIES = ["money", "income", "rate", "inflation"]
PERIODS, HORIZON, AHEAD = 198, 5, 4


def case(deterministic, lags, rank, exogenous=False):
    """The last four quarters are left out, so that the exogenous series reach into the forecasts."""
    y = quarterly[SERIES].to_numpy()[:PERIODS]
    terms = np.column_stack([centered_seasons(PERIODS + AHEAD), quarterly.government])
    past, future = (terms[:PERIODS], terms[PERIODS:]) if exogenous else (None, None)
    # In the equation for period t our restricted trend is t, and statsmodels' own is t - 1. It lags a given one too.
    trend = np.arange(2.0, PERIODS + AHEAD + 2)[:, None]
    inside, inside_ahead = (trend[:PERIODS], trend[PERIODS:]) if deterministic == "restricted-trend" else (None, None)
    fit = VECM(y, past, inside, k_ar_diff=lags - 1, coint_rank=rank, deterministic=TERMS[deterministic]).fit()

    def in_order(field):
        """An equation's loadings, free terms and lagged changes."""
        parts = ["alpha", "det_coef", "gamma"] if fit.det_coef.size else ["alpha", "gamma"]
        return np.hstack([getattr(fit, field + part) for part in parts])

    estimates, lower, upper = fit.predict(AHEAD, alpha=0.1, exog_fc=future, exog_coint_fc=inside_ahead)
    vectors = np.vstack([fit.beta, fit.det_coef_coint])
    restricted = {"restricted-constant": [1], "restricted-trend": [PERIODS]}.get(deterministic, [])
    # Its portmanteau test centers the residuals at every lag but zero. This copy centers them there too, as its VAR does.
    centered = copy(fit)
    centered.sigma_u = np.cov(fit.resid.T, ddof=0)
    return {
        "options": {"deterministic": deterministic, "lags": lags, "rank": rank, "seasonal": exogenous},
        "exogenous": ["government"] if exogenous else [],
        "estimates": in_order(""),
        "standardErrors": in_order("stderr_"),
        "pValues": in_order("pvalues_"),
        "beta": vectors,
        # statsmodels computes these errors row by row, but puts them in place column by column.
        "betaErrors": np.append(fit.stderr_coint[:rank], fit.stderr_coint[rank:].T).reshape(-1, rank),
        "lagMatrices": fit.var_rep,
        "lastResiduals": fit.resid[-2:],
        "lastRelations": np.append(y[-1], restricted) @ vectors,
        "portmanteau": test_of(centered.test_whiteness(12)),
        "normality": test_of(fit.test_normality()),
        "responses": fit.irf(HORIZON).orth_irfs.transpose(2, 1, 0).reshape(-1, HORIZON + 1),
        "forecast": {"estimates": estimates, "lower": lower, "upper": upper},
    }


cases = [case(deterministic, 2, 1) for deterministic in TERMS] + [case("constant", 3, 2, True)]
write_reference("vecm", {"peers": [STATSMODELS], "series": SERIES, "periods": PERIODS, "cases": cases})
