"""DynamicFactorMQ at the origins of a backtest."""

import math
import time

import statsmodels
import statsmodels.api as sm
from timing import frame, serve


def forecast_of(fit, month, target):
    prediction = fit.get_prediction(month, month, information_set="smoothed")
    return {"estimate": prediction.predicted_mean[target].iloc[0], "standardError": prediction.se_mean[target].iloc[0]}


def nowcasts(origins, target, factors, refit_every):
    """`factors` is a number, or each series' blocks. Every fit starts from the one before."""
    found, seconds, fit = [], [], None
    shape = {"factor_multiplicities": factors} if isinstance(factors, int) else {"factors": factors}
    for i, origin in enumerate(origins):
        monthly, quarterly = frame(origin["series"], "monthly", "M"), frame(origin["series"], "quarterly", "Q")
        start = time.perf_counter()
        if i % refit_every == 0:
            model = sm.tsa.DynamicFactorMQ(monthly, endog_quarterly=quarterly, **shape)
            try:
                fit = model.fit(start_params=fit and fit.params, disp=False)
            except ValueError:
                # Its EM can run into NaN from a warm start.
                fit = model.fit(disp=False)
            now = fit
        else:
            now = fit.apply(monthly, endog_quarterly=quarterly)
        forecast = forecast_of(now, origin["month"], target)
        if not math.isfinite(forecast["standardError"]):
            # Parameters that have gone astray are not held against it: this origin gets a fit of its own.
            fresh = sm.tsa.DynamicFactorMQ(monthly, endog_quarterly=quarterly, **shape).fit(disp=False)
            forecast = forecast_of(fresh, origin["month"], target)
        found.append(forecast)
        seconds.append(time.perf_counter() - start)
    return {"forecasts": found, "seconds": seconds, "peer": f"DynamicFactorMQ, statsmodels {statsmodels.__version__}"}


serve(nowcasts)
