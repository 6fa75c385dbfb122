"""Writes regression.json: what statsmodels and SciPy give for the tests in test/regression, timeseries and distributions."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels
import statsmodels.api as sm
from scipy import stats
from statsmodels.stats import diagnostic
from statsmodels.tsa.ar_model import AutoReg, ar_select_order

here = Path(__file__).parent
macro = pd.read_csv(here / "../../data/us-macrodata.csv")
y = 400 * np.diff(np.log(macro.realinv))
x = np.column_stack([np.ones(202), 400 * np.diff(np.log(macro.realgdp)), macro.realint[:-1]])
fit = sm.OLS(y, x).fit()
clustered = sm.OLS(y, x).fit(cov_type="cluster", cov_kwds={"groups": np.arange(202) // 9}, use_t=True)
wald = sm.OLS(y, x).fit(cov_type="HC3").f_test(([[0, 1, 2], [1, 0, 0]], [3, -9]))
reset = diagnostic.linear_reset(fit, power=3, use_f=True)
through_origin = sm.OLS(y, x[:, 1:]).fit()
ols = {
    "intervals": fit.conf_int().tolist(),
    "pValues": fit.pvalues.tolist(),
    "adjustedRSquared": fit.rsquared_adj,
    "throughOrigin": [through_origin.rsquared, through_origin.rsquared_adj],
    "cluster": clustered.cov_params().tolist(),
    "clusterIntervals": clustered.conf_int().tolist(),
    "wald": [float(wald.fvalue), float(wald.pvalue)],
    "durbinWatson": sm.stats.durbin_watson(fit.resid),
    "breuschPagan": diagnostic.het_breuschpagan(fit.resid, x)[:2],
    "breuschGodfrey": diagnostic.acorr_breusch_godfrey(fit, nlags=4)[:2],
    "jarqueBera": sm.stats.jarque_bera(fit.resid)[:2],
    "reset": [float(reset.fvalue), float(reset.pvalue)],
}

inflation = macro.infl.to_numpy()
ar = AutoReg(inflation, 4).fit()
autoregression = {
    "coefficients": ar.params.tolist(),
    "hc0": AutoReg(inflation, 4).fit(cov_type="HC0").cov_params().tolist(),
    "largestRoot": 1 / min(abs(ar.roots)),
    "forecasts": ar.forecast(5).tolist(),
    "arch": diagnostic.het_arch(ar.resid, nlags=3)[:2],
    "orders": {
        name: [len(ar_select_order(macro[name].to_numpy(), 12, ic=ic).ar_lags) for ic in ("aic", "bic", "hqic")]
        for name in ("infl", "unemp", "tbilrate", "realint")
    },
}

rng = np.random.default_rng(1)
units, periods = 60, 9
effects = rng.standard_normal(units)
a, b = np.round(rng.standard_normal((2, units, periods)), 3)
works = np.zeros((units, periods))
for t in range(1, periods):
    works[:, t] = effects + 0.5 * works[:, t - 1] + 0.6 * a[:, t] - 0.4 * b[:, t] >= rng.standard_normal(units)
changes = np.ptp(works[:, 1:], axis=1) > 0
kept = changes.sum()
design = np.column_stack(
    [works[changes, :-1].ravel(), a[changes, 1:].ravel(), b[changes, 1:].ravel()]
    + [np.tile(np.eye(periods - 1)[:, 1:], (kept, 1)), np.repeat(np.eye(kept), periods - 1, axis=0)]
)
panel = {"works": works.tolist(), "a": a.tolist(), "b": b.tolist()}
for name, model in (("probit", sm.Probit), ("logit", sm.Logit)):
    found = model(works[changes, 1:].ravel(), design).fit(tol=1e-13, maxiter=100, disp=False)
    panel[name] = {"parameters": found.params.tolist(), "standardErrors": found.bse[:3].tolist(), "logLikelihood": found.llf}

tails = {
    "chiSquared": [[q, d, stats.chi2.sf(q, d)] for d in (1, 4, 150) for q in (1e-6, 0.7, 9, 160, 900)],
    "f": [[q, m, n, stats.f.sf(q, m, n)] for m, n in ((1, 1), (3, 422), (40, 7), (2, 1e6)) for q in (1e-4, 1, 6, 104)],
    "t": [[p, d, stats.t.isf((1 - p) / 2, d)] for d in (1, 2, 9, 3000) for p in (0.1, 0.95, 0.9999)],
}

found = {"peer": f"statsmodels {statsmodels.__version__}", "ols": ols, "autoregression": autoregression, "panel": panel, "tails": tails}
(here / "regression.json").write_text(json.dumps(found) + "\n")
