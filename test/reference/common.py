"""What the Python scripts share: the data, and the writing of a reference file."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import statsmodels

here = Path(__file__).parent
STATSMODELS = f"statsmodels {statsmodels.__version__}"
macro = pd.read_csv(here / "../../data/us-macrodata.csv")
economy_spec = pd.read_csv(here / "../../data/us-economy/spec.csv", index_col="SeriesID")

# The series of `quarterly` in test/support/peers.ts, from 1959Q2. The first five are annualized growth rates.
growth = 400 * np.log(macro[["realgdp", "realcons", "realinv", "realgovt", "realdpi"]]).diff()
quarterly = (
    growth.set_axis(["gdp", "consumption", "investment", "government", "disposable"], axis=1)
    .assign(money=100 * np.log(macro.m1 / macro.cpi), income=100 * np.log(macro.realgdp))
    .assign(rate=macro.tbilrate, inflation=macro.infl, unemployment=macro.unemp)[1:]
    .reset_index(drop=True)
)


def centered_seasons(length):
    """Centered dummies for the first three quarters, from 1959Q2."""
    return np.eye(4)[(np.arange(length) + 1) % 4, :3] - 0.25


def economy_levels(frequency):
    """The built-in economy's monthly ("M") or quarterly ("Q") series."""
    levels = pd.read_csv(here / "../../data/us-economy/current.csv", index_col=0, parse_dates=True)
    names = economy_spec.index[economy_spec.Frequency == frequency.lower()]
    return levels[names].dropna(how="all").to_period(frequency)


def test_of(result):
    return {"statistic": result.test_statistic, "pValue": result.pvalue, "degreesOfFreedom": np.atleast_1d(result.df)}


def plain(value):
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, (np.ndarray, np.generic, pd.Series, pd.DataFrame)):
        value = np.asarray(value).tolist()
    if isinstance(value, (list, tuple)):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return None if np.isnan(value) else float(f"{value:.15g}")
    return value


def write_reference(name, content):
    """Matrices become arrays of rows, and numbers keep 15 digits."""
    (here / f"{name}.json").write_text(json.dumps(plain(content), separators=(",", ":")) + "\n")


def read_reference(name):
    return json.loads((here / f"{name}.json").read_text())
