"""Writes autoregression.json: autoregressions of US inflation on exogenous series, by statsmodels' AutoReg."""
import json

import numpy as np
import pandas as pd
import statsmodels
from statsmodels.tsa.ar_model import AutoReg

macro = pd.read_csv("../../data/us-macrodata.csv")
# The last four quarters of inflation are held back, so that the exogenous series run on into the forecasts.
HORIZON, MAX_LAGS = 4, 8
y = macro["infl"].to_numpy()[:-HORIZON]
x = macro[["unemp", "tbilrate"]].to_numpy()


def case(lags, constant):
    trend = "c" if constant else "n"
    model = AutoReg(y, lags, trend=trend, exog=x[:-HORIZON])
    fit = model.fit(cov_type="HC0")
    prediction = fit.get_prediction(len(y), len(y) + HORIZON - 1, exog_oos=x[-HORIZON:])
    # AutoReg divides the sum of squares by the periods, and we by the degrees of freedom.
    correction = fit.nobs / (fit.nobs - len(fit.params))
    candidates = [
        AutoReg(y, p, trend=trend, exog=x[:-HORIZON], hold_back=MAX_LAGS).fit() for p in range(MAX_LAGS + 1)
    ]
    return {
        "lags": lags,
        "constant": constant,
        "coefficients": fit.params.tolist(),
        "hc0": fit.cov_params().tolist(),
        "classical": (model.fit().cov_params() * correction).tolist(),
        "forecasts": prediction.predicted_mean.tolist(),
        "forecastErrors": (prediction.se_mean * np.sqrt(correction)).tolist(),
        "orders": [int(np.argmin([getattr(one, name) for one in candidates])) for name in ["aic", "bic", "hqic"]],
    }


with open("autoregression.json", "w") as file:
    cases = [case(3, True), case(2, False), case(0, True)]
    json.dump({"source": f"statsmodels {statsmodels.__version__}", "maxLags": MAX_LAGS, "cases": cases}, file)
    file.write("\n")
