import {
  echelonFactorModel,
  factorRegression,
  selectDynamicFactors,
  selectFactorSubset,
  selectFactors,
  sparseBayesianFactors,
  sparsePca,
} from "econwasm";
import { choiceRow, testRow } from "../rows.js";
import { allPlaced, loadedOn, plus, range, stationary } from "../samples.js";

const SERIES = 40;

function panelOf(random, periods, count) {
  const factors = range(count).map(() => stationary(random, periods));
  const loadings = range(SERIES).map(() => Array.from(random.normals(count), (z, j) => z / (j + 1)));
  return { factors, series: loadedOn(random, factors, loadings, periods) };
}

const counted = (method, label, call, trials) => ({
  method,
  rows: [choiceRow(label, (selection) => selection.factors, [0, 2])],
  sample: (random, setting) =>
    allPlaced(panelOf(random, setting.periods, setting.state === "nothing" ? 0 : 2).series, setting),
  call,
  trials,
});

/** The outcome y1 follows the first of two factors with a lag, or is noise. */
function predicted(random, setting) {
  const { factors, series } = panelOf(random, setting.periods, 2);
  const slope = setting.state === "nothing" ? 0 : 0.5;
  const outcome = random.normals(setting.periods).map((shock, t) => shock + slope * (factors[0][t - 1] ?? 0));
  return allPlaced([outcome, ...series], setting);
}

/** Six of twelve series load on a factor. The last one does too if something is there. */
function sparse(random, setting) {
  const factor = stationary(random, setting.periods);
  const series = loadedOn(
    random,
    [factor],
    range(12).map((i) => [Number(i < 6)]),
    setting.periods,
  );
  if (setting.state === "something") series[11] = plus(series[11], 0.5, factor);
  return allPlaced(series, setting);
}
const lastLoads = choiceRow("whether a series loads", (fit) => fit.loadings[11][0] !== 0, [false, true]);

/** The series load on a factor and its first lag, and also on its second if something is there. */
function lagging(random, setting) {
  const { periods, state } = setting;
  const factor = stationary(random, periods + 2);
  const lags = range(state === "nothing" ? 2 : 3).map((lag) => factor.slice(2 - lag, periods + 2 - lag));
  const loadings = range(SERIES).map((i) => lags.map((_, lag) => (i === 0 ? Number(lag === 0) : random.normal())));
  return allPlaced(loadedOn(random, lags, loadings, periods), setting);
}

export default {
  title: "Factors",
  design: `Forty series are white noise, or also load on two factors with roots of 0.5, by normal loadings with deviations of 1 and 0.5. An outcome is noise, or has a slope of 0.5 on the first factor.
The sparse models are given one factor, on which six of twelve series load with 1, and another with 0 or 0.5.
For the echelon model they load on one factor and its first lag, or also on its second.`,
  experiments: {
    "static-factors": counted("selectFactors", "number", selectFactors, [400, 400, 300]),
    "few-series": {
      method: "selectFactors",
      rows: [
        choiceRow("too many, among ten series with two", (selection) => selection.factors, [2, 2], {
          nothing: "no third factor",
          errs: (factors) => factors > 2,
          warning: /many series/,
          least: 0,
          reason: "The criteria need many series. With few they take the most factors that are tried, and say so.",
        }),
      ],
      sample: (random, setting) => allPlaced(panelOf(random, setting.periods, 2).series.slice(0, 10), setting),
      call: selectFactors,
      trials: [400, 400, 300],
    },
    "tuned-factors": counted(
      "selectFactors",
      "number, with `tune`",
      (data) => selectFactors(data, { tune: true, seed: 1 }),
      [200, 200, 180],
    ),
    "dynamic-factors": counted(
      "selectDynamicFactors",
      "number",
      (data) => selectDynamicFactors(data, { seed: 1 }),
      [80, 60, 60],
    ),
    echelon: {
      method: "echelonFactorModel",
      rows: [choiceRow("Kronecker index of one shock", (fit) => fit.kroneckerIndices[0], [1, 2])],
      sample: lagging,
      call: (data) => echelonFactorModel(data, { factors: 1 }),
      trials: [120, 100, 60],
    },
    "factor-regression": {
      method: "factorRegression",
      rows: [testRow("t of a factor", "coefficients.1")],
      sample: predicted,
      call: (data, options) => factorRegression(data, { outcome: "y1", ...options }),
      trials: [300, 200, 120],
      draws: [39, 39, 39],
    },
    "factor-subset": {
      method: "selectFactorSubset",
      rows: [
        choiceRow("subset", (subset) => subset.selected.join(), ["", "factor1"]),
        testRow("F of the chosen factors", "test", { mayBeAbsent: true }),
      ],
      sample: predicted,
      call: (data) => selectFactorSubset(data, { outcome: "y1", seed: 1 }),
      trials: [300, 200, 180],
      // The regression is that of ols.
      unread: /^regression/,
    },
    "sparse-pca": {
      method: "sparsePca",
      rows: [lastLoads],
      sample: sparse,
      call: (data) => sparsePca(data, { factors: 1 }),
      trials: [200, 200, 180],
    },
    "sparse-bayesian": {
      method: "sparseBayesianFactors",
      rows: [lastLoads],
      sample: sparse,
      call: (data, options) => sparseBayesianFactors(data, { factors: 1, burnIn: 100, thin: 1, chains: 1, ...options }),
      trials: [200, 160, 120],
      draws: [200, 200, 200],
    },
  },
};
