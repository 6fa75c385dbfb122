import {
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

export default {
  title: "Factors",
  design: `Forty series are white noise, or also load on two factors with roots of 0.5, by normal loadings with deviations of 1 and 0.5. An outcome is noise, or has a slope of 0.5 on the first factor.
The sparse models are given one factor, on which six of twelve series load with 1, and another with 0 or 0.5.`,
  experiments: {
    "static-factors": counted("selectFactors", "number", selectFactors, [200, 200, 100]),
    "tuned-factors": counted(
      "selectFactors",
      "number, with `tune`",
      (data) => selectFactors(data, { tune: true, seed: 1 }),
      [100, 100, 60],
    ),
    "dynamic-factors": counted(
      "selectDynamicFactors",
      "number",
      (data) => selectDynamicFactors(data, { seed: 1 }),
      [40, 30, 20],
    ),
    "factor-regression": {
      method: "factorRegression",
      rows: [testRow("t of a factor", "coefficients.1")],
      sample: predicted,
      call: (data, options) => factorRegression(data, { outcome: "y1", ...options }),
      trials: [150, 100, 40],
      draws: [19, 19, 19],
    },
    "factor-subset": {
      method: "selectFactorSubset",
      rows: [
        choiceRow("subset", (subset) => subset.selected.join(), ["", "factor1"]),
        testRow("F of the chosen factors", "test", { mayBeAbsent: true }),
      ],
      sample: predicted,
      call: (data) => selectFactorSubset(data, { outcome: "y1", seed: 1 }),
      trials: [150, 100, 60],
      // The regression is that of ols.
      unread: /^regression/,
    },
    "sparse-pca": {
      method: "sparsePca",
      rows: [lastLoads],
      sample: sparse,
      call: (data) => sparsePca(data, { factors: 1 }),
      trials: [100, 100, 60],
    },
    "sparse-bayesian": {
      method: "sparseBayesianFactors",
      rows: [lastLoads],
      sample: sparse,
      call: (data, options) => sparseBayesianFactors(data, { factors: 1, burnIn: 100, thin: 1, chains: 1, ...options }),
      trials: [60, 40, 20],
      draws: [200, 200, 200],
    },
  },
};
