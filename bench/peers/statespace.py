"""statsmodels and LAPACK, as peers of the state-space and linear algebra cases."""

import resource
import sys

import numpy as np
import scipy
import scipy.linalg
import statsmodels
import statsmodels.api as sm
from timing import frame, serve, timed

STATSMODELS = f"statsmodels {statsmodels.__version__}"


def factor_model(series, factors, lags):
    monthly, quarterly = frame(series, "monthly", "M"), frame(series, "quarterly", "Q")

    def build():
        return sm.tsa.DynamicFactorMQ(monthly, endog_quarterly=quarterly, factor_multiplicities=factors, factor_orders=lags)

    fit, seconds = timed(lambda: build().fit(disp=False))
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    # Its EM re-estimates the first state, so the likelihood is taken again with the stationary start that we report.
    log_likelihood = build().loglike(fit.params)
    return {"seconds": seconds, "megabytes": megabytes, "logLikelihood": log_likelihood, "peer": f"DynamicFactorMQ, {STATSMODELS}"}


def local_level(y, noise, level):
    model = sm.tsa.UnobservedComponents(np.array(y), "llevel", use_exact_diffuse=True)
    value, seconds = timed(lambda: model.loglike([noise, level]))
    return {"seconds": seconds, "logLikelihood": value, "peer": STATSMODELS}


def symmetric_eigen(a):
    matrix = np.array(a)
    (values, _), seconds = timed(lambda: scipy.linalg.eigh(matrix, driver="evd", check_finite=False))
    library = "OpenBLAS" if sys.platform == "linux" and "openblas" in open("/proc/self/maps").read() else "unknown BLAS"
    return {"seconds": seconds, "values": values[::-1].tolist(), "peer": f"LAPACK dsyevd ({library}), SciPy {scipy.__version__}"}


serve(factor_model, local_level, symmetric_eigen)
