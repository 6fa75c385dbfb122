// Calls of the pool's twins: the name, then the parameters.

import { usReleases } from "../../bindings/datasets/index.ts";
import * as econ from "../../bindings/index.ts";
import { METHODS } from "../../bindings/methods/methods.ts";
import { vintage } from "../report/results.ts";
import { cumulate, range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { exampleOf } from "../support/samples.ts";
import { factorPanel } from "../support/slow-factors.ts";
import { simulateIv } from "../support/slow-iv.ts";
import { named } from "../support/slow-vecm.ts";

export const y = generator(1).vector(120);
const { data, columns } = simulateIv(generator(2), { n: 240, strength: 0.6 });
const long = {
  ...data,
  works: data.y.map((value) => Number(value > 1.3)),
  id: range(240).map((t) => t % 30),
  t: range(240).map((t) => Math.floor(t / 30)),
};
const walks = generator(3).matrix(3, 80).map(cumulate);
const levels = { a: walks[0], b: walks[1], c: walks[0].map((value, t) => value + y[t]) };
const wide = named(factorPanel(generator(4), 30, 2, 60).x);
const augmented = { outcome: "y1", factors: 2, draws: 199, seed: 1 };
const draws = { draws: 2499, seed: 3 };
const chains = { chains: 3, draws: 30, burnIn: 60, seed: 3 };
const panel = { unit: "id", period: "t", seed: 3 };

/** These reach loops that the examples do not, or have enough draws and chains to spread over several workers. */
const FURTHER_CALLS = [
  ["ols", long, { outcome: "y", regressors: ["x0"], cluster: "id", restrictions: "x0 = 1", ...draws }],
  ["ivTest", data, { ...columns, ...draws }],
  ["ivTest", data, { ...columns, statistic: "corrected-t", ...draws }],
  ["ivConfidenceSet", data, { ...columns, statistic: "kleibergen", weights: "mammen", ...draws }],
  ["ivConfidenceSet", data, { ...columns, statistic: "robust-t", ...draws }],
  ["dynamicPanel", long, { outcome: "y", ...panel }],
  ["nonlinearPanel", long, { outcome: "works", regressors: "w0", ...panel, draws: 199 }],
  ["autoregression", y, { lags: 3, ...draws }],
  ["autoregression", y, { draws: 0 }],
  ["archTest", y, draws],
  ["impulseResponse", econ.autoregression(y, { lags: 2, seed: 1 })],
  [
    "impulseResponse",
    econ.vectorAutoregression({ y, x: y.map(Math.sin).reverse() }, { lags: 2 }),
    { biasCorrection: true, seed: 1 },
  ],
  ["johansen", levels, { deterministic: "trend", correction: "bartlett", seed: 1 }],
  ["vecm", levels, { rank: 1, beta: "b", ...draws }],
  ["bootstrapRank", levels, draws],
  ["jackknifeRank", levels, { lags: 1, blocks: 7 }],
  ["compareRanks", levels, { seed: 1 }],
  ["selfNormalizedTest", levels, draws],
  ["zeroSumTest", levels, { betaPenalty: 0.01, gammaPenalty: 0.1, draws: 39, seed: 1 }],
  ["sparsePca", wide, { factors: 2 }],
  ["factorRegression", wide, augmented],
  ["factorForecast", wide, augmented],
  ["selectFactorSubset", wide, { ...augmented, rule: "bootstrap" }],
  ["impulseResponse", econ.favar(wide, { factors: 2, lags: 1 }), { draws: 199, seed: 1, horizon: 3 }],
  ["sparseBayesianFactors", wide, { factors: 2, ...chains }],
  ["identifiedFactorModel", wide, { compare: [{ factors: 2 }], ...chains }],
  ["impulseResponse", econ.echelonFactorModel(wide, { kroneckerIndices: [1] }), { draws: 39, seed: 1 }],
  ["panelFactorIndex", long, { ...panel, indicators: ["y", "x0", "w0"], draws: 19 }],
  ["bsts", { ...wide, y1: wide.y1.slice(0, 59) }, { target: "y1", ...chains }],
  ["evaluateBsts", wide, { target: "y1", from: 57, ...chains }],
  ["dailyNowcast", usReleases(), { target: "GDPC1", window: 48, method: "ssvs", ...chains }],
  ["trackDailyNowcast", usReleases(), { target: "GDPC1", window: 48, from: "2022-10-01", ...chains }],
  ["backtest", vintage("current"), { from: "2021Q1", models: ["factor", "u-midas"], combinations: ["inverse-mse"] }],
  [
    "backtest",
    y,
    { models: { last: (known, { periods }) => periods.map(() => known.series[0].values.at(-1)) }, seed: 1 },
  ],
  ["monteCarlo", { trial: (random) => ({ draw: random.normal() }) }, { seed: 1 }],
];

export const CALLS = [
  ...METHODS.filter(({ job }) => job).map((method) => [method.name, ...exampleOf(method)]),
  ...FURTHER_CALLS,
];
