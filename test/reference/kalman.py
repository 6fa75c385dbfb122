"""Recomputes the figures of kalman.json by statsmodels' exact diffuse smoother, from the file's own data and matrices."""

import numpy as np
from common import read_reference, write_reference
from scipy.optimize import minimize
from statsmodels.tsa.statespace.initialization import Initialization
from statsmodels.tsa.statespace.kalman_smoother import KalmanSmoother

MATRICES = {"Z": "design", "H": "obs_cov", "T": "transition", "R": "selection", "Q": "state_cov", "d": "obs_intercept"}


def smooth(y, system):
    system = {name: np.array(values, float) for name, values in system.items()}
    states, diffuse = len(system["a1"]), int(system["P1inf"].trace())
    model = KalmanSmoother(len(system["Z"]), states, len(system["Q"]), tolerance=0)
    model.bind(np.array(y, float))
    for symbol, name in MATRICES.items():
        model[name] = system[symbol]
    # The diffuse states come first.
    start = Initialization(states)
    start.set((0, diffuse), "diffuse")
    if diffuse < states:
        mean, covariance = system["a1"][diffuse:], system["P1"][diffuse:, diffuse:]
        start.set((diffuse, states), "known", constant=mean, stationary_cov=covariance)
    model.initialize(start)
    return model.smooth()


reference = read_reference("kalman")
for case in reference["cases"]:
    found = smooth(case["y"], case["system"])
    case["statsmodels"] = {
        "logLikelihood": found.llf,
        "diffusePeriods": found.nobs_diffuse,
        "filteredState": found.filtered_state.T,
        "filteredCov": found.filtered_state_cov.transpose(2, 0, 1),
        "smoothedState": found.smoothed_state.T,
        "smoothedCov": found.smoothed_state_cov.transpose(2, 0, 1),
    }

nile = reference["cases"][0]
cost = lambda logs: -smooth(nile["y"], {**nile["system"], "H": [[np.exp(logs[0])]], "Q": [[np.exp(logs[1])]]}).llf
best = minimize(cost, [9, 7], method="Nelder-Mead", options={"xatol": 1e-9, "fatol": 1e-12})
reference["nileMaximumLikelihood"].update(H=np.exp(best.x[0]), Q=np.exp(best.x[1]), logLikelihood=-best.fun)
write_reference("kalman", reference)
