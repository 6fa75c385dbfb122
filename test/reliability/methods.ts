// Every public function that takes data, with a small valid call. `call` gets columns by name, and options.
// `level` says that a constant added to the data changes nothing but constants; `order`, that the order of the series
// plays no part. `figures` are the numbers that such changes must leave alone. `units: false` gives the reason.
import * as econ from "../../bindings/index.ts";
import * as linalg from "../../bindings/linalg/index.ts";
import { cumulate, range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { factorPanel } from "../support/slow-factors.ts";

const T = 48;
const random = generator(7);
const named = (columns) => Object.fromEntries(columns.map((values, j) => ["abcdefghijklmnop"[j], Array.from(values)]));
const wide = named(factorPanel(random, 12, 1, T).x);
const few = named(Object.values(wide).slice(0, 4));
const one = { a: wide.a };
const pair = { a: wide.a, b: wide.b };
const trend = cumulate(random.vector(T));
const walks = named(
  random.matrix(3, T).map((noise, j) => (j < 2 ? noise.map((value, t) => value + trend[t]) : cumulate(noise))),
);
const square = named(random.covariance(4));

const monthly = (columns) =>
  Object.entries(columns).map(([name, values]) => ({
    kind: "series",
    name,
    values,
    calendar: { frequency: "monthly", start: "2000-01" },
  }));
/** The first column becomes a quarterly series, which lacks its last quarter. */
const mixed = (columns) =>
  monthly(columns).map((series, j) =>
    j > 0
      ? series
      : {
          ...series,
          values: series.values.filter((_, t) => t % 3 === 2 && t < T - 3),
          calendar: { frequency: "quarterly", start: "2000Q1" },
        },
  );
const long = (columns) => {
  const rows = range(Object.values(columns)[0]?.length ?? 0);
  return { ...columns, unit: rows.map((t) => t % 6), period: rows.map((t) => Math.floor(t / 6)) };
};
const month = (t) => `${2000 + Math.floor(t / 12)}-${String((t % 12) + 1).padStart(2, "0")}`;
const releases = (columns) =>
  Object.entries(columns)
    .flatMap(([series, values], j) =>
      values.flatMap((value, t) =>
        j === 0 && t % 3 < 2
          ? []
          : {
              series,
              value,
              released: `${month(t + 1)}-1${j}`,
              period: j > 0 ? month(t) : `${month(t).slice(0, 4)}Q${((t % 12) + 1) / 3}`,
            },
      ),
    )
    .sort((a, b) => a.released.localeCompare(b.released));

const find = (value, keys) =>
  Object.entries(value ?? {}).flatMap(([key, field]) =>
    typeof field === "object" ? (ArrayBuffer.isView(field) ? [] : find(field, keys)) : keys.includes(key) ? field : [],
  );
const tests = (result) => find(result, ["statistic", "rank"]);
const slopes = ({ coefficients }) =>
  coefficients
    .filter(({ name }) => name !== "constant")
    .map(({ estimate, standardError }) => [estimate, standardError]);
const sorted = (key) => (result) => find(result, [key]).sort((a, b) => a - b);
const likelihood = ({ logLikelihood }) => logLikelihood;

const seeded = { draws: 39, seed: 1 };
const chains = { chains: 1, draws: 8, burnIn: 4, seed: 1 };
const system = { design: 1, observationCovariance: 1, transition: 0.5, stateCovariance: 1 };
const instrumented = { outcome: "a", endogenous: "b", instruments: ["c", "d"] };
const panel = { unit: "unit", period: "period" };
const fitted = econ.dynamicFactorModel(few);
const GIVEN = "its options are in the data's units";

function method(name, data, options, facts = {}) {
  const { shape = (columns) => columns, call = (input, given) => econ[name](input, given) } = facts;
  return { name, data, options, ...facts, shape, call };
}

/** A verb, on a model that is fitted to the data. */
const verb = (name, data, fit, options, facts) =>
  method(name, data, options, { call: (input, given) => econ[name](fit(input), given), ...facts });
const ofTwo = (name, options, facts) =>
  method(name, pair, options, { call: (input, given) => econ[name](input?.a, input?.b, given), ...facts });
const ofMatrices = (name, count, options) =>
  method(name, square, options, {
    shape: (columns) =>
      range(Math.max(...Object.values(columns).map(({ length }) => length))).map((t) =>
        Object.values(columns).flatMap((values) => values.slice(t, t + 1)),
      ),
    call: (rows, given) => linalg[name](...range(count).map(() => rows), ...(options ? [given] : [])),
    ...(name === "solveLyapunov" && {
      data: named(random.covariance(4).map((row) => row.map((value) => value / 9))),
      units: "it is not linear in A",
    }),
  });
const firstOf = (input) => (Array.isArray(input) ? input[0] : input);
const vectorModel = (input) => econ.vectorAutoregression(input, { lags: 1 });

export const METHODS = [
  method("createPanel", few),
  method("createSeries", one, { start: "2000Q1" }, { shape: ({ a }) => a }),
  method("periods", one, undefined, { shape: (columns) => monthly(columns)[0], readsValues: false }),
  method("getSeries", few, undefined, { call: (input) => econ.getSeries(econ.createPanel(input), "a") }),
  method("selectSeries", few, undefined, { call: (input) => econ.selectSeries(input, ["b"]) }),
  method("slice", few, { from: "2001" }, { shape: monthly }),
  method("align", few, {}, { shape: monthly }),
  method("lag", few, {}, { shape: monthly }),
  method("aggregate", few, { frequency: "annual" }, { shape: monthly }),
  method("transform", few, { transformation: "difference" }, { shape: monthly }),
  method(
    "untransform",
    one,
    { transformation: "difference", levels: econ.createSeries([1], { name: "a", start: "1999-12" }) },
    { shape: monthly, units: GIVEN },
  ),

  method("kalmanFilter", one, { system }, { units: GIVEN }),
  method("kalmanSmooth", one, { system }, { units: GIVEN }),
  method("stateSpaceLogLikelihood", one, { system }, { units: GIVEN }),
  method("simulateStates", one, { system, draws: 2, seed: 1 }, { units: GIVEN }),
  method(
    "fitStateSpace",
    one,
    {
      system: ({ noise }) => ({ ...system, observationCovariance: noise }),
      start: { noise: 1 },
      bounds: { noise: [0, 9] },
    },
    { units: GIVEN },
  ),
  method("structuralModel", { a: walks.a }, {}, { level: true, figures: slopes }),
  method("stl", one, {}, { shape: monthly, level: true, figures: ({ seasonal }) => seasonal.values }),

  method("dynamicFactorModel", few, {}, { level: true, order: true, figures: likelihood }),
  method("nowcast", few, { target: "a" }, { shape: mixed, level: true, figures: ({ standardError }) => standardError }),
  method(
    "update",
    few,
    {},
    { call: (input, given) => econ.update(fitted, input, given), units: GIVEN, order: true, figures: likelihood },
  ),
  method("news", few, { target: "a" }, { call: (input, given) => econ.news(fitted, input, given), units: GIVEN }),
  verb(
    "forecast",
    few,
    vectorModel,
    { horizon: 2 },
    { level: true, figures: ({ standardErrors }) => standardErrors.series[0].values },
  ),
  method(
    "coincidentIndex",
    few,
    { input: "growth", errorLags: 0, starts: 1 },
    { shape: mixed, units: "growth is in percent", level: true, figures: likelihood },
  ),
  method(
    "bsts",
    few,
    { target: "a", ...chains },
    { shape: mixed, level: true, figures: ({ standardError }) => standardError },
  ),
  method("evaluateBsts", few, { target: "a", from: "2003Q3", ...chains }, { shape: mixed }),
  method(
    "dailyNowcast",
    few,
    { target: "a", ...chains },
    { shape: releases, level: true, figures: ({ standardError }) => standardError },
  ),
  method("trackDailyNowcast", few, { target: "a", from: "2004-01-12", ...chains }, { shape: releases }),

  method(
    "disaggregate",
    pair,
    {},
    {
      shape: mixed,
      call: (input, given) =>
        econ.disaggregate(firstOf(input), given?.constructor === Object ? { indicators: input?.[1], ...given } : given),
      level: true,
      figures: likelihood,
    },
  ),
  method("sutse", { a: walks.a, b: walks.b }, { trend: "level" }, { level: true, order: true, figures: likelihood }),
  method("commonTrendsTest", walks, {}, { level: true, order: true }),
  method("estimateFactors", wide, { factors: 1 }, { level: true, figures: ({ loadings }) => loadings }),
  method("imputeIndicator", wide, { target: "a", factors: 1 }, { shape: mixed }),
  method("imputePanel", wide, { factors: 1 }),

  method("pca", wide, { factors: 2 }, { level: true, figures: ({ loadings }) => loadings }),
  method("selectFactors", wide, {}, { level: true, order: true, figures: ({ factors }) => factors }),
  method("rotateFactors", wide, { factors: 2, seed: 1 }, { level: true, order: true, figures: sorted("commonality") }),
  method(
    "sparsePca",
    wide,
    { factors: 1, grid: [0.1, 0.5] },
    { level: true, order: true, figures: sorted("commonality") },
  ),
  method("spectralDensity", few, {}),
  method("selectDynamicFactors", wide, { seed: 1 }, { level: true, figures: ({ factors }) => factors }),
  method("generalizedFactorModel", wide, { factors: 1, permutations: 2, seed: 1 }),
  method("factorRegression", wide, { outcome: "a", factors: 1, ...seeded }, { level: true, figures: slopes }),
  method("factorForecast", wide, { outcome: "a", factors: 1, ...seeded }),
  method(
    "selectFactorSubset",
    wide,
    { outcome: "a", factors: 2, ...seeded },
    { level: true, order: true, figures: ({ selected }) => selected.length },
  ),
  method("favar", wide, { factors: 1, lags: 1 }),
  method(
    "sparseBayesianFactors",
    wide,
    { factors: 1, ...chains },
    { level: true, figures: ({ loadings }) => loadings },
  ),
  verb(
    "scoreSparseFactors",
    few,
    (input) => econ.sparseBayesianFactors(input, { factors: 1, ...chains }),
    { loadings: [[1], [1], [0], [1]] },
    { units: GIVEN },
  ),
  method("identifiedFactorModel", few, chains),
  method(
    "echelonFactorModel",
    wide,
    { kroneckerIndices: [1], starts: 1, seed: 1 },
    { level: true, figures: likelihood },
  ),
  method("staticFactorModel", wide, { anchors: "a", factors: 2 }),
  method(
    "panelFactorIndex",
    few,
    { ...panel, indicators: ["a", "b", "c"] },
    { shape: long, level: true, figures: likelihood },
  ),
  method("matchFactors", pair, undefined, {
    call: (input) => econ.matchFactors({ loadings: input && Object.values(input) }, { loadings: Object.values(pair) }),
    units: GIVEN,
  }),
  method(
    "echelonForm",
    pair,
    { kroneckerIndices: [1] },
    {
      shape: (columns) => (columns.a ?? []).map((_, t) => Object.values(columns).map((values) => [values[t]])),
      units: "responses are normalized",
    },
  ),

  method("ols", few, { outcome: "a" }, { level: true, order: true, figures: ({ rSquared }) => rSquared }),
  verb(
    "waldTest",
    few,
    (input) => econ.ols(input, { outcome: "a" }),
    { restrictions: "b" },
    { level: true, order: true },
  ),
  method("elasticNet", few, { outcome: "a", folds: 3 }, { level: true, figures: slopes }),
  method("graphicalLasso", few, {}),
  method("iv", few, instrumented, { level: true, order: true, figures: slopes }),
  method("ivTest", few, { ...instrumented, ...seeded }, { level: true, order: true }),
  method("ivConfidenceSet", few, { ...instrumented, ...seeded }),
  method("dynamicPanel", one, { outcome: "a", ...panel, ...seeded }, { shape: long, level: true, figures: slopes }),
  method(
    "nonlinearPanel",
    pair,
    { outcome: "a", regressors: "b", family: "gaussian", ...panel, ...seeded },
    { shape: long, level: true, figures: slopes },
  ),
  method("bootstrap", one, { statistic: ({ a }) => a[0], ...seeded }),

  method("autoregression", one, { lags: 1, ...seeded }, { level: true, figures: slopes }),
  method("archTest", one, seeded, { level: true }),
  method("vectorAutoregression", few, { lags: 1 }, { level: true, order: true, figures: likelihood }),
  verb("grangerTest", few, vectorModel, { cause: "b" }, { level: true, order: true }),
  verb("impulseResponse", pair, vectorModel, { horizon: 2, ...seeded }),
  method("unitRootTest", one, {}, { level: true }),
  method("stationarityTest", one, {}, { level: true }),

  method("engleGranger", walks, { outcome: "a" }, { level: true, order: true }),
  method("shinTest", walks, { outcome: "a" }, { level: true, order: true }),
  method("johansen", walks, { lags: 2 }, { level: true, order: true }),
  method("vecm", walks, { lags: 2, rank: 1 }, { level: true, order: true, figures: likelihood }),
  method("bootstrapRank", walks, { lags: 1, ...seeded }, { level: true, order: true }),
  method("jackknifeRank", walks, { lags: 1 }, { level: true, order: true }),
  method("reversedRank", walks, { lags: 1 }, { level: true, order: true }),
  method("penalizedRank", walks, { maxLags: 2 }, { level: true, order: true }),
  method("compareRanks", walks, { lags: 1, ...seeded }, { level: true, order: true }),
  method("sparseVecm", walks, { lags: 1, rank: 1 }),
  method("zeroSumTest", walks, { lags: 1, estimator: "johansen", ...seeded }),
  method("cointegratingRegression", walks, { outcome: "a", method: "fm-ols" }, { level: true, figures: slopes }),
  method("selfNormalizedTest", walks, { outcome: "a", ...seeded }, { order: true }),

  ofTwo("dieboldMariano", {}),
  ofTwo("fluctuationTest", {}),
  ofTwo("scoreEstimates"),
  ofTwo("scoreFactors"),
  method("rollingForecasts", pair, { window: 46, model: vectorModel }),
  method(
    "backtest",
    few,
    { target: "a", from: "2003Q3", ahead: 0 },
    { shape: mixed, level: true, figures: sorted("rootMeanSquaredError") },
  ),
  method(
    "simulateArma",
    one,
    { periods: T },
    { call: (shocks, given) => econ.simulateArma(given?.constructor === Object ? { shocks, ...given } : given) },
  ),
  method(
    "simulateGarch",
    one,
    { periods: T },
    { call: (shocks, given) => econ.simulateGarch(given?.constructor === Object ? { shocks, ...given } : given) },
  ),
  method(
    "simulateVecm",
    pair,
    { periods: T, series: 2 },
    { call: (shocks, given) => econ.simulateVecm(given?.constructor === Object ? { shocks, ...given } : given) },
  ),

  ...["cholesky", "eigenvalues", "lu", "qr", "svd"].map((name) => ofMatrices(name, 1)),
  ...["generalizedEigen", "leastSquares", "multiply", "principalAngles", "solve", "solveLyapunov"].map((name) =>
    ofMatrices(name, 2),
  ),
  ofMatrices("symmetricEigen", 1, {}),
].map((entry) => ({ figures: tests, ...entry }));

/** Those that take options alone. */
export const WITHOUT_DATA = [
  ["createRandom", { seed: 1 }, (given) => econ.createRandom(given).normals(3)],
  ["simulateFactorPanel", { periods: 9, series: 3, seed: 1 }],
  ["simulateLoadings", { series: 5, draws: 3, seed: 1 }],
  [
    "monteCarlo",
    { trials: 3, seed: 1 },
    (given) => econ.monteCarlo({ trial: (draws) => ({ x: draws.normal() }) }, given),
  ],
].map(([name, options, run = econ[name]]) => method(name, {}, options, { call: (_, given) => run(given) }));
