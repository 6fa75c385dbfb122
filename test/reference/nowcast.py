"""Writes nowcast.json: statsmodels' DynamicFactorMQ at its likelihood's maximum, and the news between two vintages."""

import warnings

import numpy as np
import pandas as pd
from common import STATSMODELS, economy_levels, economy_spec, write_reference
from scipy.optimize import minimize
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

TARGET, MONTH = "GDPC1", "2019-12"
# Each series' first period, and its last in the old and in the new vintage. The vintages are constructed.
SPANS = {
    "PAYEMS": ["2005-01", "2019-10", "2019-11"],
    "UNRATE": ["2005-01", "2019-10", "2019-11"],
    "CE16OV": ["2005-01", "2019-10", "2019-10"],
    "TEMPHELPS": ["2008-05", "2019-09", "2019-11"],
    "INDPRO": ["2005-01", "2019-09", "2019-10"],
    "IPBUSEQ": ["2005-01", "2019-09", "2019-10"],
    "PCEC96": ["2006-02", "2019-08", "2019-09"],
    "BOPTIMP": ["2005-01", "2019-08", "2019-08"],
    "GDPC1": ["2005Q1", "2019Q2", "2019Q3"],
}
# What the new vintage adds to values that the old one has.
REVISIONS = [
    ["PAYEMS", "2019-09", 0.05],
    ["PAYEMS", "2019-10", -0.08],
    ["INDPRO", "2019-09", 0.4],
    ["GDPC1", "2019Q2", -0.3],
]
NAMES = list(SPANS)
LABOR = NAMES[:4]
CHANGES = {
    "chg": lambda x: x.diff(),
    "pch": lambda x: 100 * (x / x.shift() - 1),
    "pca": lambda x: 100 * ((x / x.shift()) ** 4 - 1),
}


def vintage(which, revised=()):
    """The monthly and the quarterly series up to the target's month, with the revisions of the series in `revised`."""
    parts = []
    for frequency in "MQ":
        levels = economy_levels(frequency)
        part = pd.DataFrame(index=pd.period_range("2005-01", MONTH, freq=frequency))
        for name in filter(levels.columns.__contains__, NAMES):
            part[name] = CHANGES[economy_spec.Transformation[name]](levels[name])[SPANS[name][0] : SPANS[name][which]]
        for name, period, change in REVISIONS:
            if name in revised and name in part:
                part.loc[pd.Period(period, frequency), name] += change
        parts.append(part)
    return parts


def run_em(model, steps):
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "EM reached maximum number of iterations")
        return model.fit(maxiter=steps, disp=False, em_initialization=False, return_params=True)


def maximize(model):
    """With AR(1) idiosyncratic terms statsmodels' EM never moves the loadings, so BFGS finishes the search."""
    start = model.untransform_params(run_em(model, 30))
    cost = lambda free: -model.loglike(free, transformed=False)
    best = minimize(cost, np.asarray(start), jac="3-point", method="BFGS", options={"gtol": 1e-6})
    assert abs(best.jac).max() < 1e-4, best.message
    return model.transform_params(best.x)


def parameters_of(fit, lags):
    """The parameters in econwasm's form, read from the system's matrices."""
    model, values = fit.model, dict(zip(fit.model.param_names, fit.params))
    model.update(fit.params)
    factors = model.factor_names
    state = lambda factor, lag: model.state_names.index(f"L{lag}.{factor}" if lag else factor)
    now = [state(factor, 0) for factor in factors]
    own = lambda prefix: [values.get(f"{prefix}eps_{'Q' if name == TARGET else 'M'}.{name}", 0) for name in NAMES]
    return {
        "loadings": [[values.get(f"loading.{factor}->{name}", 0) for factor in factors] for name in NAMES],
        "persistence": own("L1."),
        "variances": [values[f"sigma2.{name}"] for name in NAMES],
        "coefficients": [model["transition"][np.ix_(now, [state(f, lag) for f in factors])] for lag in range(lags)],
        "shockCovariance": model["state_cov"][: len(factors), : len(factors)],
    }


def cell(fit, name=TARGET, month=MONTH):
    """A value's mean and standard error given all the data, in the series' own unit."""
    model, i = fit.model, NAMES.index(name)
    t, design, scale = model._index.get_loc(month), model["design"][i], model._endog_std[name]
    variance = design @ fit.smoother_results.smoothed_state_cov[:, :, t] @ design + model["obs_cov"][i, i]
    return [model._endog_mean[name] + scale * design @ fit.smoother_results.smoothed_state[:, t], scale * variance**0.5]


def news_of(fit):
    apply = lambda monthly, quarters: fit.apply(monthly, endog_quarterly=quarters, retain_standardization=True)
    updated = apply(*vintage(2, NAMES))
    news = updated.news(fit, impact_date=MONTH, impacted_variable=TARGET, comparison_type="previous")
    at = lambda table: table.loc[MONTH, TARGET]
    releases = [
        {
            "series": name,
            "period": str(month.asfreq("Q") if name == TARGET else month),
            **{"observed": row["observed"], "forecast": row["forecast (prev)"]},
            **{"weight": row["weight"], "impact": row["impact"]},
        }
        for (*_, month, name), row in news.details_by_impact.iterrows()
    ]
    revised = sorted({name for name, *_ in REVISIONS})
    return {
        "previous": at(news.prev_impacted_forecasts),
        "revisions": at(news.revision_impacts),
        "releases": at(news.update_impacts),
        "updated": at(news.post_impacted_forecasts),
        "standardError": cell(updated)[1],
        "byRelease": releases,
        # The nowcast is linear in the data, so a series' share is the effect of revising that series alone.
        "revisionsBySeries": {name: cell(apply(*vintage(1, [name])))[0] - cell(fit)[0] for name in revised},
    }


def case(name, blocks, idiosyncratic, em_steps=None, **structure):
    monthly, quarters = vintage(1)
    model = DynamicFactorMQ(monthly, endog_quarterly=quarters, idiosyncratic_ar1=idiosyncratic == "ar1", **structure)
    model.ssm.tolerance = 0
    fit = model.smooth(run_em(model, em_steps) if em_steps else maximize(model), cov_type="none")
    states = [model.state_names.index(factor) for factor in model.factor_names]
    variances = fit.smoother_results.smoothed_state_cov.diagonal()[:, states]
    return {
        "name": name,
        "isMaximum": em_steps is None,
        "core": {
            "names": NAMES,
            "blocks": blocks,
            "idiosyncratic": idiosyncratic,
            "parameters": parameters_of(fit, blocks[0]["lags"]),
            "means": model._endog_mean,
            "scales": model._endog_std,
        },
        "logLikelihood": fit.llf,
        # Every twelfth month, up to the last that has data.
        "factors": fit.factors.smoothed[9::12],
        "factorStandardErrors": np.sqrt(variances[9::12]),
        "nowcast": cell(fit),
        "backcast": cell(fit, month="2019-09"),
        "imports": [cell(fit, "BOPTIMP", f"2019-{month:02}") for month in range(9, 13)],
        "news": news_of(fit),
    }


block = lambda name, series, factors=1, lags=1: {"name": name, "series": series, "factors": factors, "lags": lags}
cases = [
    case("one factor", [block("factor", NAMES)], "ar1"),
    case("an AR(2) factor and white terms", [block("factor", NAMES, 1, 2)], "white", factor_orders=2),
    # This likelihood rises toward a singular shock covariance, where BFGS fails, so the parameters are EM's.
    case("two factors in a VAR(2)", [block("factor", NAMES, 2, 2)], "white", 400, factor_multiplicities=2, factor_orders=2),
    case(
        "a global and a labor block",
        [block("Global", NAMES), block("Labor", LABOR)],
        "ar1",
        factors={name: ["Global", "Labor"] if name in LABOR else ["Global"] for name in NAMES},
    ),
]
write_reference("nowcast", {"peers": [STATSMODELS], "spans": SPANS, "revisions": REVISIONS, "cases": cases})
