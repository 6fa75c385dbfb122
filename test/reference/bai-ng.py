"""Writes bai-ng.json: the criteria of Bai and Ng (2002) on a simulated panel whose factors fade in strength."""

import numpy as np
from common import STATSMODELS, write_reference
from statsmodels.multivariate.pca import PCA

PERIODS, SERIES, MOST = 40, 30, 8
rng = np.random.default_rng(1)
factors = rng.standard_normal((PERIODS, 6)) * [1.5, 1, 0.7, 0.5, 0.4, 0.3]
data = np.round(factors @ rng.standard_normal((6, SERIES)) + rng.standard_normal((PERIODS, SERIES)), 2)


def case(standardize):
    # statsmodels would standardize with the divisor n, so it is given series that are already scaled.
    x = data / data.std(axis=0, ddof=1) if standardize else data
    fit = PCA(x, ncomp=MOST, standardize=False)
    # Its criteria take the log of the sum of squared residuals, and the paper's that of their mean, V(k).
    ic = fit.ic.T - np.log(x.size)
    fits = np.exp(ic[0, 0]) * (1 - fit.rsquare)
    # PC(k) = V(k) + V(kmax) k penalty, with the penalties of IC(k) = log V(k) + k penalty.
    pc = fits + fits[-1] * (ic - np.log(fits))
    criteria = dict(zip(["ic1", "ic2", "ic3", "pc1", "pc2", "pc3"], [*ic, *pc]))
    return {
        "options": {"standardize": standardize, "maxFactors": MOST},
        "criteria": criteria,
        "selected": {name: values.argmin() for name, values in criteria.items()},
    }


write_reference("bai-ng", {"peers": [STATSMODELS], "data": data, "cases": [case(True), case(False)]})
