"""Writes var.json: statsmodels' vector autoregressions of US series, and all that follows from them."""

import numpy as np
from common import STATSMODELS, centered_seasons, quarterly, test_of, write_reference
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.api import VAR

TRENDS = {"none": "n", "constant": "c", "trend": "ct"}
PERIODS, HORIZON, AHEAD = 198, 6, 4


def by_shock(cube):
    """From [horizon][series][shock] to a path for each shock and series."""
    return cube.transpose(2, 1, 0).reshape(-1, len(cube))


def case(series, deterministic, lags, exogenous=False):
    """The last four quarters are left out, so that the exogenous series reach into the forecasts."""
    y = quarterly[series].to_numpy()[:PERIODS]
    terms = np.column_stack([centered_seasons(PERIODS + AHEAD), quarterly.government])
    past, future = (terms[:PERIODS], terms[PERIODS:]) if exogenous else (None, None)
    model = VAR(y, exog=past)
    trend = TRENDS[deterministic]
    fit = model.fit(lags, trend=trend)
    # The VAR's own p-values are normal ones. Those of each equation's least squares are Student's.
    equations = [OLS(column, fit.endog_lagged).fit() for column in y[lags:].T]
    orders = model.select_order(8, trend=trend)
    responses = fit.irf(HORIZON)
    estimates, lower, upper = fit.forecast_interval(y[-lags:], AHEAD, alpha=0.1, exog_future=future)
    return {
        "series": series,
        "options": {"deterministic": deterministic, **({"seasonal": True} if exogenous else {})},
        "exogenous": ["government"] if exogenous else [],
        "lags": lags,
        "observations": fit.nobs,
        "estimates": fit.params.T,
        "standardErrors": fit.stderr.T,
        "statistics": fit.tvalues.T,
        "pValues": [equation.pvalues for equation in equations],
        "intervals": [equation.conf_int(0.1) for equation in equations],
        "lagMatrices": fit.coefs,
        "residualCovariance": fit.sigma_u,
        "lastResiduals": fit.resid[-2:],
        "logLikelihood": fit.llf,
        "roots": np.sort(1 / abs(fit.roots))[::-1],
        "stable": fit.is_stable(),
        "granger": [test_of(fit.test_causality([i for i in range(3) if i != j], j)) for j in range(3)],
        "grangerOfTwoOnFirst": test_of(fit.test_causality(0, [1, 2])),
        "grangerOfLastOnSecond": test_of(fit.test_causality(1, 2)),
        "portmanteau": {str(most): test_of(fit.test_whiteness(most)) for most in (7, 12)},
        "normality": test_of(fit.test_normality()),
        "criteria": {**{name: orders.ics[name] for name in ("aic", "bic", "fpe")}, "hq": orders.ics["hqic"]},
        "selected": {"aic": orders.aic, "bic": orders.bic, "hq": orders.hqic, "fpe": orders.fpe},
        "unit": [by_shock(responses.irfs), by_shock(responses.stderr())],
        "cholesky": [by_shock(responses.orth_irfs), by_shock(responses.stderr(orth=True))],
        "cumulative": [by_shock(responses.orth_cum_effects), by_shock(responses.cum_effect_stderr(orth=True))],
        "varianceShares": by_shock(fit.fevd(HORIZON + 1).decomp.transpose(1, 0, 2)),
        "forecast": {
            "estimates": estimates,
            "standardErrors": np.sqrt(fit.mse(AHEAD).diagonal(axis1=1, axis2=2)),
            "lower": lower,
            "upper": upper,
        },
    }


growth, levels = ["investment", "disposable", "consumption"], ["inflation", "unemployment", "rate"]
cases = [case(growth, "constant", 2), case(levels, "trend", 3), case(growth, "none", 1), case(levels, "constant", 2, True)]
write_reference("var", {"peers": [STATSMODELS], "periods": PERIODS, "cases": cases})
