"""Writes stl.json: statsmodels' STL of a made-up quarterly series with an outlier."""

import json
from pathlib import Path

import numpy as np
from statsmodels.tsa.seasonal import STL

t = np.arange(43)
y = 0.1 * t + (1 + t / 40) * np.tile([2, -1, 0.5, -1.5], 11)[:43] + np.sin(t * t) + 9 * (t == 20)
cases = []
for window, robust in [(7, False), (13, False), (11, True)]:
    fit = STL(y, period=4, seasonal=window, robust=robust).fit()
    cases.append({"seasonalWindow": window, "robust": robust, "trend": fit.trend.tolist(), "seasonal": fit.seasonal.tolist()})
Path(__file__).with_suffix(".json").write_text(json.dumps({"y": y.tolist(), "cases": cases}))
