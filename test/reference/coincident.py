"""Writes coincident.json: the model of Mariano and Murasawa (2003) on built-in series, by statsmodels' Kalman filter."""

import numpy as np
from common import STATSMODELS, economy_levels, write_reference
from scipy.optimize import minimize
from statsmodels.tsa.statespace.mlemodel import MLEModel

MONTHLY = ["PAYEMS", "INDPRO", "W875RX1"]
WEIGHTS = np.array([1, 2, 3, 2, 1]) / 3
growth = lambda frequency: 100 * np.log(economy_levels(frequency)).diff()["2000":"2019"]
data = growth("M")[MONTHLY]
gdp = growth("Q").GDPC1
data.insert(0, "GDPC1", gdp.set_axis(gdp.index.asfreq("M")))
# The states are five months of the factor and of GDP's own term, and two of each other series' term.
OWN, STATES = [5, 10, 12, 14], 16


class Coincident(MLEModel):
    """The parameters are the factor's slope and variance, then each series' loading, two slopes and variance."""

    def __init__(self, likelihood):
        super().__init__((data - data.mean()).to_numpy(), k_states=STATES, k_posdef=5, tolerance=0)
        self.exact = likelihood == "exact"
        self["selection"] = np.eye(STATES)[:, [0, *OWN]]

    def update(self, params, **_):
        # GDP's loading is one.
        own = np.insert(params[2:], 0, 1).reshape(4, 4)
        design, transition = np.zeros((4, STATES), params.dtype), np.eye(STATES, k=-1, dtype=params.dtype)
        transition[0, 0] = params[0]
        design[0, :10] = np.tile(WEIGHTS, 2)
        for i, at in enumerate(OWN):
            transition[at, at - 1 : at + 2] = [0, *own[i, 1:3]]
            if i > 0:
                design[i, [0, at]] = own[i, 0], 1
        self["design"], self["transition"], self["state_cov"] = design, transition, np.diag([params[1], *own[:, 3]])
        if self.exact:
            self.initialize_stationary()
        else:
            # The approximate likelihood takes the states before the first month as zero.
            self.initialize_known(np.zeros(STATES), self["selection"] @ self["state_cov"] @ self["selection"].T)


def case(likelihood):
    model = Coincident(likelihood)
    start = np.array([0.8, 0.02, -0.3, -0.1, 0.2, 0.7, 0, 0.1, 0.01, 2, 0, 0.1, 0.3, 1, -0.1, -0.1, 0.3])
    variances = np.arange(17) % 4 == 0
    variances[:2] = False, True
    # The search is over the variances' logs.
    parameters = lambda free: np.where(variances, np.exp(free), free)
    cost = lambda free: -model.loglike(parameters(free))
    first = np.where(variances, np.log(abs(start) + ~variances), start)
    best = minimize(cost, first, jac="3-point", method="BFGS", options={"gtol": 1e-6})
    assert abs(best.jac).max() < 1e-4, best.message
    fit = model.smooth(parameters(best.x), return_ssm=True)
    # The factor is kept for every sixth month.
    factor = fit.smoothed_state[0, ::6]
    return {"likelihood": likelihood, "estimates": parameters(best.x), "logLikelihood": fit.llf, "factor": factor}


write_reference("coincident", {"peers": [STATSMODELS], "monthly": MONTHLY, "cases": [case("exact"), case("approximate")]})
