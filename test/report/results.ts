// Results to present: that of each method's example, and fuller ones with dates, groups and optional parts.

import { usEconomy, usReleases } from "../../bindings/datasets/index.ts";
import * as econ from "../../bindings/index.ts";
import { METHODS } from "../../bindings/methods/methods.ts";
import { cumulate } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { runExample } from "../support/samples.ts";
import { factorPanel } from "../support/slow-factors.ts";

export const HOSTILE = '=1+1</text><script>alert("x")</script>\u001b[31m|$_&';

const CHAINS = { chains: 2, draws: 20, burnIn: 20, seed: 1 };
const NAMES = ["GDPC1", "PAYEMS", "INDPRO", "UNRATE"];
const system = { design: 1, observationCovariance: 1, transition: 1, stateCovariance: 0.5 };

/** One series is given `name`, which is also its label and its group. */
export function vintage(which, name = "PAYEMS") {
  const { series } = econ.slice(econ.selectSeries(usEconomy({ vintage: which }), NAMES), { from: "2014" });
  return econ.createPanel(
    series.map((one) => (one.name === "PAYEMS" ? { ...one, name, label: name, group: name } : one)),
  );
}

/** The same result, in which the series a and b have other names. */
function renamed(value, name) {
  if (value === "a" || value === "b") return name + value;
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return value.map((part) => renamed(part, name));
  return Object.fromEntries(Object.entries(value).map(([key, part]) => [renamed(key, name), renamed(part, name)]));
}

export const exampleResults = (name) =>
  METHODS.filter(({ views }) => views).map((method) => renamed(runExample(method), name));

export function fullerResults(name = "PAYEMS") {
  const panel = vintage("current", name);
  const blocks = [{ name }];
  const [previous, nowcast] = [vintage("previous", name), panel].map((data) =>
    econ.nowcast(data, { blocks, standardErrors: true }),
  );
  const monthly = panel.series.slice(1);
  const walk = econ.createSeries([null, ...generator(1).vector(30)], { name, start: "2000Q1" });
  return [
    panel,
    walk,
    nowcast,
    nowcast.model,
    econ.news(previous, nowcast),
    econ.forecast(nowcast, { horizon: 6 }),
    econ.pca(monthly, { factors: 2 }),
    econ.selectFactors(monthly),
    econ.kalmanFilter(walk, { system: { ...system, stateNames: [name] }, covariances: true }),
    econ.kalmanSmooth(walk.values, { system }),
    econ.simulateStates(walk, { system, draws: 5, seed: 1 }),
    econ.fitStateSpace(walk, {
      system: ({ noise }) => ({ ...system, observationCovariance: noise }),
      start: { noise: 1 },
    }),
    econ.structuralModel(walk, { seasonal: true }),
    ...regressions(name),
    ...systems(name),
    ...factorMethods(name),
    ...mixedFrequencies(name),
    econ.backtest(panel, { models: { [name]: "factor", bridge: "bridge" }, from: "2021Q1", refitEvery: 12 }),
    econ.monteCarlo(
      { trial: (random) => ({ [name]: { pValue: random.uniform() } }), cases: [{ [name]: 1 }, { [name]: 2 }] },
      { trials: 20, seed: 1 },
    ),
  ];
}

function regressions(name) {
  const [z, w, u, v] = generator(2).matrix(4, 160);
  const x = z.map((value, t) => 0.4 * value + v[t]);
  const rows = x.map((value, t) => ({
    y: value + u[t],
    [name]: value,
    z: z[t],
    w: w[t],
    works: Number(0.5 * value + u[t] > 0),
    id: name + (t % 20),
    year: Math.floor(t / 20),
  }));
  const draws = { draws: 39, seed: 1 };
  const model = { outcome: "y", endogenous: name, instruments: ["z", "w"] };
  const long = { unit: "id", period: "year", ...draws };
  const series = econ.createSeries(u, { name, start: "2000-01" });
  const fit = econ.ols(rows, { outcome: "y", regressors: name, cluster: "id", restrictions: `${name} = 1`, ...draws });
  const autoregression = econ.autoregression(series, { lags: 2, ...draws });
  return [
    fit,
    econ.waldTest(fit, { restrictions: name }),
    econ.bootstrap(x, { statistic: (sample) => ({ [name]: sample[0] + sample[1] }), scheme: "block", ...draws }),
    econ.iv(rows, model),
    econ.ivTest(rows, { ...model, ...draws }),
    econ.ivConfidenceSet(rows, { ...model, ...draws }),
    econ.dynamicPanel(rows, { outcome: name, ...long }),
    econ.nonlinearPanel(rows, { outcome: "works", regressors: name, periodEffects: true, ...long }),
    autoregression,
    econ.archTest(series, draws),
    econ.impulseResponse(autoregression),
  ];
}

function systems(name) {
  const [trend, u, v, w] = generator(3).matrix(4, 90);
  const walk = cumulate(trend);
  const columns = { [name]: u, b: v, c: w };
  const data = Object.entries(columns).map(([key, noise]) =>
    econ.createSeries(
      noise.map((value, t) => value + walk[t]),
      { name: key, start: "2000Q1" },
    ),
  );
  const draws = { draws: 39, seed: 1 };
  const rolling = econ.rollingForecasts(data, {
    window: 80,
    model: (window) => econ.vectorAutoregression(window, { lags: 1 }),
  });
  const fit = econ.vectorAutoregression(data, { maxLags: 3, seasonal: true });
  return [
    fit,
    econ.impulseResponse(fit, { horizon: 4, ...draws }),
    econ.engleGranger(data),
    econ.johansen(data, { correction: "bartlett" }),
    econ.bootstrapRank(data, draws),
    econ.jackknifeRank(data, { lags: 2 }),
    econ.reversedRank(data),
    econ.compareRanks(data, { lags: 1, ...draws }),
    econ.vecm(data, { lags: 2, rank: 1, alpha: "b", ...draws }),
    econ.penalizedRank(data, { maxLags: 2 }),
    econ.sparseVecm(data, { rank: 1 }),
    econ.zeroSumTest(data, { estimator: "johansen", ...draws }),
    econ.cointegratingRegression(data),
    econ.selfNormalizedTest(data, draws),
    econ.elasticNet(data, { outcome: "b", penalty: [1, 0.1, 0.01] }),
    econ.graphicalLasso(data),
    econ.dieboldMariano(u, v),
    rolling,
  ];
}

function factorMethods(name) {
  const columns = factorPanel(generator(4), 14, 2, 60).x.with(13, generator(5).vector(60).with(30, 40));
  const data = columns.map((values, i) =>
    econ.createSeries(values, { name: i === 0 ? name : `x${i}`, group: i < 5 ? name : "rest", start: "2000Q1" }),
  );
  const draws = { draws: 39, seed: 1 };
  const model = { outcome: name, factors: 2, ...draws };
  return [
    econ.rotateFactors(data, { factors: 2 }),
    econ.sparsePca(data, { factors: 2, grid: [0.1, 0.5, 9] }),
    econ.factorRegression(data, model),
    econ.factorForecast(data, { ...model, horizon: 2, factorIntervals: true }),
    econ.selectFactorSubset(data, model),
    econ.favar(data, { factors: 1, observed: name, lags: 1 }),
    econ.spectralDensity(data.slice(0, 3)),
    econ.selectDynamicFactors(data, { seed: 1 }),
    econ.generalizedFactorModel(data, { robust: true, permutations: 2, horizon: 4, seed: 1 }),
    econ.fluctuationTest(columns[0], columns[1]),
    econ.sparseBayesianFactors(data, { factors: 2, ...CHAINS }),
    econ.identifiedFactorModel(data.slice(0, 5), { blocks: [{ name }], compare: [{ lags: 2 }], ...CHAINS }),
    econ.echelonFactorModel(data, { kroneckerIndices: [1] }),
    econ.staticFactorModel(data, { anchors: name, factors: 2 }),
    econ.panelFactorIndex(
      {
        unit: columns[0].map((_, t) => (t < 30 ? name : "rest")),
        period: columns[0].map((_, t) => 1990 + (t % 30)),
        a: columns[0],
        b: columns[1],
        c: columns[2],
      },
      { unit: "unit", period: "period", indicators: ["a", "b", "c"], thresholds: { a: [0] } },
    ),
  ];
}

function mixedFrequencies(name) {
  const [first, ...others] = factorPanel(generator(6), 6, 1, 60).x.map((values, i) =>
    econ.createSeries(values, { name: i === 1 ? name : `x${i}`, start: "2000-01" }),
  );
  const target = {
    ...econ.aggregate(econ.slice(first, { to: "2004-09" }), { frequency: "quarterly", conversion: "sum" }),
    name: `${name}!`,
  };
  const data = [target, ...others];
  const releases = usReleases()
    .filter(({ series }) => NAMES.includes(series))
    .map((row) => (row.series === "PAYEMS" ? { ...row, series: name } : row));
  const daily = { target: "GDPC1", window: 36, method: "ssvs", ...CHAINS };
  const shrunk = { target: target.name, predictors: name, calendar: [{ name, series: [name], month: 1 }], ...CHAINS };
  return [
    econ.disaggregate(target, { indicators: others[0] }),
    econ.sutse(data.slice(0, 2), { trend: "level" }),
    econ.commonTrendsTest(data.slice(0, 2)),
    econ.estimateFactors(others, { factors: 1 }),
    econ.imputeIndicator(data, { target: target.name, factors: 1 }),
    econ.imputePanel([econ.slice(first, { to: "2004-09" }), ...others], { factors: 1, outliers: 1 }),
    econ.stl(others[0]),
    econ.coincidentIndex(data.slice(0, 4), { input: "growth", errorLags: 0 }),
    econ.bsts(data, shrunk),
    econ.evaluateBsts(data, { ...shrunk, from: "2004Q1" }),
    econ.dailyNowcast(releases, daily),
    econ.trackDailyNowcast(releases, { ...daily, from: "2022-10-01" }),
  ];
}
