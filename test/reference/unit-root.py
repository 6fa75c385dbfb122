"""Recomputes the figures of statsmodels in unit-root.json. Those of urca and gretl are left to unit-root.R."""

import warnings

import numpy as np
from common import macro, read_reference, write_reference
from statsmodels.regression.linear_model import OLS
from statsmodels.tools.sm_exceptions import InterpolationWarning
from statsmodels.tsa.stattools import adfuller, coint, kpss
from statsmodels.tsa.tsatools import add_trend

# The warning is about the p-values of KPSS, which are not kept.
warnings.simplefilter("ignore", InterpolationWarning)
data = {"gdp": np.log(macro.realgdp), "cons": np.log(macro.realcons), "inv": np.log(macro.realinv), "rate": macro.tbilrate}
reference = read_reference("unit-root")

for case in reference["cases"]:
    y, found = data[case["series"]], {}
    for terms in ("n", "c", "ct"):
        statistic, p_value, _, nobs, critical = adfuller(y, 4, terms, autolag=None)
        found[f"adf_{terms}"] = {"statistic": statistic, "pValue": p_value, "nobs": nobs, "critical": critical}
        for criterion in ("AIC", "BIC"):
            found[f"adf_{terms}_{criterion}"] = dict(zip(["statistic", "pValue", "lags"], adfuller(y, 12, terms, criterion)))
    for terms in ("c", "ct"):
        statistic, _, lags, _ = kpss(y, terms, "auto")
        found[f"kpss_{terms}"] = kpss(y, terms, 4)[0]
        found[f"kpss_{terms}_auto"] = {"statistic": statistic, "lags": lags}
    case["statsmodels"] = found

for case in reference["engleGranger"]:
    y, x = data[case["y"]], np.column_stack([data[name] for name in case["x"]])
    test = coint(y, x, case["trend"], maxlag=4, autolag=None)
    coefficients = OLS(y, add_trend(x, case["trend"])).fit().params
    case["statsmodels"] = {"coefficients": coefficients, **dict(zip(["statistic", "pValue", "critical1_5_10"], test))}

write_reference("unit-root", reference)
