"""Writes structural.json: statsmodels' estimates of the models in test/statespace/structural/structural-model.test.ts."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels
import statsmodels.api as sm
from scipy.optimize import minimize

here = Path(__file__).parent
macro = pd.read_csv(here / "../../data/us-macrodata.csv")
nile = pd.read_csv(here / "../fixtures/nile.csv").volume.to_numpy(float)
gdp = 100 * np.log(macro.realgdp.to_numpy())
rng = np.random.default_rng(1)
pattern = np.cumsum(0.15 * rng.standard_normal((30, 4)), axis=0) + [2, -1, 0.5, -1.5]
seasonal = np.cumsum(0.1 + 0.4 * rng.standard_normal(120)) + pattern.ravel() + 0.6 * rng.standard_normal(120)
seasonal[[1, 17, 18, 60]] = np.nan


def estimate(y, exog=None, diffuse_states=None, **structure):
    model = sm.tsa.UnobservedComponents(y, exog=exog, mle_regression=False, use_exact_diffuse=True, **structure)
    if diffuse_states is not None:
        start = sm.tsa.statespace.Initialization(model.k_states)
        start.set((0, diffuse_states), "diffuse")
        start.set((diffuse_states, model.k_states), "stationary")
        model.ssm.initialization = start
    model.loglikelihood_burn = 0
    model.ssm.tolerance = 0
    first = model.untransform_params(model.start_params)
    starts = [first] + [first * rng.uniform(0.2, 2, first.size) + 0.1 * rng.standard_normal(first.size) for _ in range(12)]
    cost = lambda free: -model.loglike(free, transformed=False)
    best = min((minimize(cost, start, method="BFGS") for start in starts), key=lambda found: found.fun)
    best = minimize(cost, best.x, method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12, "maxfev": 5000})
    result = model.smooth(model.transform_params(best.x), cov_type="none")
    ahead = result.get_forecast(4, exog=None if exog is None else np.ones((4, 1)))
    return {
        "logLikelihood": result.llf,
        "parameters": result.params.tolist(),
        "level": result.smoothed_state[0].tolist(),
        "lastState": [result.smoothed_state[-1, -1], np.sqrt(result.smoothed_state_cov[-1, -1, -1])],
        "forecasts": ahead.predicted_mean.tolist(),
        "forecastErrors": ahead.se_mean.tolist(),
    }


cycle = dict(cycle=True, stochastic_cycle=True, damped_cycle=True, cycle_period_bounds=(6, 48))
reference = {
    "peer": f"statsmodels {statsmodels.__version__}",
    "seasonalData": [None if np.isnan(value) else value for value in seasonal],
    "dam": estimate(nile, exog=(np.arange(100) >= 28)[:, None].astype(float), level="llevel"),
    "localLinear": estimate(gdp, level="lltrend"),
    "cycle": estimate(gdp, level="strend", diffuse_states=2, **cycle),
    "seasonal": estimate(seasonal, level="lldtrend", seasonal=4),
    "fixedSeasonal": estimate(seasonal, level="llevel", seasonal=4, stochastic_seasonal=False),
}
(here / "structural.json").write_text(json.dumps(reference) + "\n")
