import { expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import * as econ from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { autoregress, dot, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean, ones, regress } from "../../support/regression.ts";

const { backtest, getSeries, slice } = econ;
const economy = slice(econ.selectSeries(usEconomy(), ["GDPC1", "PAYEMS", "INDPRO", "UNRATE", "HOUST", "MANEMP"]), {
  from: "2008",
});
const LAGS = { GDPC1: 2, PAYEMS: 1, INDPRO: 1, UNRATE: 0, HOUST: 3, MANEMP: 2 };
const y = autoregress(generator(1).vector(80), 0.7);
const pick = ({ forecasts }, model, origin) => forecasts.filter((one) => one.model === model && one.origin === origin);
const cutAt = (ends) => economy.series.map((series, j) => slice(series, { to: ends[j] }));

test("a model sees each series up to its lag, within the window, and is asked for the unpublished periods", () => {
  const seen = new Map();
  const spy = (known, context) => {
    seen.set(context.origin, [
      known.series.map((series) => `${series.calendar.start} ${econ.periods(series).at(-1)}`),
      context.periods,
      context.refit,
      context.previous?.[0],
    ]);
    return context.periods.map(() => seen.size);
  };
  const { origins, forecasts } = backtest(economy, {
    models: { spy },
    from: "2019Q1",
    to: "2019Q4",
    publicationLags: LAGS,
    window: 120,
    refitEvery: 3,
  });
  expect([origins[0], origins.at(-1), origins.length]).toEqual(["2018-10", "2020-01", 16]);
  const spans = [
    "2009Q3 2018Q4",
    "2009-05 2019-03",
    "2009-05 2019-03",
    "2009-05 2019-04",
    "2009-05 2019-01",
    "2009-05 2019-02",
  ];
  expect(seen.get("2019-04")).toEqual([spans, ["2019Q1", "2019Q2", "2019Q3"], true, 6]);
  expect(seen.get("2019-05").slice(1)).toEqual([["2019Q2", "2019Q3"], false, 7]);
  expect(pick({ forecasts }, "spy", "2019-04").map(({ horizon }) => horizon)).toEqual([-1, 2, 5]);
});

test("lags are the shortest that fit the ragged edge", () => {
  const ragged = cutAt(["2019Q2", "2019-09", "2019-09", "2019-08", "2019-07", "2019-09"]);
  const lagsOf = (data, options) => Object.values(backtest(data, { models: ["mean"], ...options }).publicationLags);
  expect(lagsOf(ragged)).toEqual([2, 1, 1, 2, 3, 1]);
  expect(lagsOf(ragged, { asOf: "2019-11", publicationLags: { HOUST: 9 } })).toEqual([3, 2, 2, 3, 9, 2]);
  expect(lagsOf(y)).toEqual([0]);
});

test("no look-ahead: changing all later data moves no forecast, scaling, outlier rule or weight", () => {
  const ends = ["2020Q1", "2020-06", "2020-06", "2020-07", "2020-04", "2020-05"];
  const changed = economy.series.map((series, j) => {
    const last = econ.periods(series).indexOf(ends[j]);
    return { ...series, values: series.values.map((value, t) => (t > last ? value * (2 + (t % 3)) : value)) };
  });
  const [before, after] = [economy, changed].map((data) => {
    const fits = new Map();
    const custom = (known, { origin }) =>
      fits.set(origin, econ.dynamicFactorModel(known, { method: "two-step" })).get(origin);
    const models = { factor: "factor", bridge: "bridge", midas: "u-midas", mean: "mean", custom };
    const { forecasts } = backtest(data, {
      models,
      combinations: ["inverse-mse", "median"],
      from: "2019Q1",
      to: "2020Q4",
      ahead: 0,
      publicationLags: LAGS,
      refitEvery: 2,
      seed: 1,
    });
    const { means, scales, omitted } = fits.get("2020-07");
    const made = (keeps) => forecasts.filter(({ origin }) => keeps(origin)).map(({ outcome, ...forecast }) => forecast);
    return {
      early: made((origin) => origin <= "2020-07"),
      late: made((origin) => origin === "2020-08"),
      rules: { means, scales, omitted },
    };
  });
  expect([after.early, after.rules]).toEqual([before.early, before.rules]);
  expect(before.rules.omitted.length).toBeGreaterThan(0);
  expect(after.late.filter(({ estimate }, k) => estimate === before.late[k].estimate)).toEqual([]);
});

test("the factor model's forecasts are the nowcasts of the cut data: refitted, warm, or with held parameters", () => {
  const options = {
    models: ["factor"],
    from: "2019Q3",
    to: "2019Q3",
    ahead: 0,
    publicationLags: LAGS,
    annualize: true,
  };
  const july = cutAt(["2019Q1", "2019-06", "2019-06", "2019-07", "2019-04", "2019-05"]);
  const august = cutAt(["2019Q2", "2019-07", "2019-07", "2019-08", "2019-05", "2019-06"]);
  const [first, second] = [july, august].map((data) => econ.nowcast(data, { period: "2019Q3", annualize: true }));
  const numbers = ({ estimate, interval }) => [estimate, interval];
  const [refitted, held] = [1, 3].map((refitEvery) => backtest(economy, { ...options, refitEvery }));
  assertClose(numbers(pick(refitted, "factor", "2019-07")[0]), numbers(first), 1e-9);
  assertClose(numbers(pick(refitted, "factor", "2019-08")[0]), numbers(second), 1e-3);
  assertClose(numbers(pick(held, "factor", "2019-08")[0]), numbers(econ.update(first, august)), 1e-9);
});

test("scores and tests are those of the errors of a slow AR(1)", () => {
  const { scores } = backtest(y, { from: 41, ahead: 2, window: 30, level: 0.5, models: ["ar"], benchmark: "mean" });
  const slow = range(40).map((k) => {
    const past = y.slice(k + 9, k + 39);
    const {
      coefficients: [c, a],
    } = regress([ones(29), past.slice(0, -1)], past.slice(1));
    return { ar: c + a * (c + a * past[29]), mean: mean(past), last: past[29], outcome: y[k + 40] };
  });
  const [errors, rival] = ["ar", "mean"].map((model) => slow.map((one) => one[model] - one.outcome));
  const [score, benchmark] = scores;
  expect([score.model, score.horizon, score.count]).toEqual(["ar", 2, 40]);
  assertClose(
    [
      score.rootMeanSquaredError,
      score.meanAbsoluteError,
      score.relativeRmse,
      score.direction,
      score.dieboldMariano.pValue,
      score.fluctuation.statistic,
    ],
    [
      Math.sqrt(dot(errors, errors) / 40),
      mean(errors.map(Math.abs)),
      Math.sqrt(dot(errors, errors) / dot(rival, rival)),
      mean(slow.map(({ ar, last, outcome }) => Number((ar - last) * (outcome - last) > 0))),
      econ.dieboldMariano(errors, rival, { horizon: 2 }).pValue,
      econ.fluctuationTest(errors, rival, { horizon: 2 }).statistic,
    ],
    1e-10,
  );
  assertClose(benchmark.errors.values, rival, 1e-12);
});

test("density scores are those of a normal forecast", () => {
  const [score] = backtest(y, {
    from: 41,
    level: 0.5,
    models: { zero: () => [{ estimate: 0, standardError: 2 }] },
  }).scores;
  const outcomes = y.slice(40);
  // CRPS = E|X - y| - E|X - X'| / 2, with the first by quadrature.
  const grid = range(4001).map((k) => (k - 2000) / 250);
  const distance = (value) =>
    sum(grid.map((z) => Math.abs(2 * z - value) * Math.exp((-z * z) / 2))) / 250 / Math.sqrt(2 * Math.PI);
  const expected = [
    (value) => -Math.log(8 * Math.PI) / 2 - value ** 2 / 8,
    (value) => distance(value) - 2 / Math.sqrt(Math.PI),
    (value) => Number(Math.abs(value) < 2 * 0.67449),
  ];
  assertClose(
    [score.logScore, score.crps, score.coverage],
    expected.map((term) => mean(outcomes.map(term))),
    1e-5,
  );
});

test("combinations are the mean, the median, and weights from the errors known so far", () => {
  const constant = (value) => () => [value];
  const result = backtest(y, {
    from: 71,
    models: { a: constant(-1), b: constant(0.5), c: constant(3) },
    combinations: ["mean", "median", "inverse-mse"],
  });
  const weights = [-1, 0.5, 3].map((value) => 1 / sum(y.slice(70, 77).map((outcome) => (value - outcome) ** 2)));
  const at = (origin) =>
    ["mean", "median", "inverse-mse"].map((name) => pick(result, `combined-${name}`, origin)[0].estimate);
  assertClose(
    [at("row 72"), at("row 77")],
    [2.5 / 3, 0.5, 2.5 / 3, 2.5 / 3, 0.5, dot(weights, [-1, 0.5, 3]) / sum(weights)],
    1e-13,
  );
});

test("a combination has the deviation of its models' mixture, and a model with no errors takes all the weight", () => {
  const normal = (estimate, standardError) => () => [{ estimate, standardError }];
  const perfect = (known) => [y[known.series[0].values.length]];
  const run = (models, combination) =>
    pick(backtest(y, { from: 71, models, combinations: [combination] }), `combined-${combination}`, "row 77")[0];
  // The mean variance is 5, and each mean lies 2 from the mixture's.
  assertClose(run({ a: normal(-1, 1), b: normal(3, 3) }, "mean").standardError, 3, 1e-14);
  expect(run({ a: normal(-1, 1), perfect }, "inverse-mse").estimate).toBe(y[77]);
});

test("the mean's standard error is that of a new value about the sample mean", () => {
  const [{ estimate, standardError }] = pick(backtest(y, { from: 71 }), "mean", "row 70");
  const { coefficients, residuals } = regress([ones(70)], y.slice(0, 70));
  assertClose(
    [estimate, standardError],
    [coefficients[0], Math.sqrt(((dot(residuals, residuals) / 69) * 71) / 70)],
    1e-12,
  );
});

test("bridge and U-MIDAS equations match slow regressions", () => {
  const random = generator(3);
  const x = autoregress(random.vector(600), 0.8);
  const quarterly = (values, q) => mean(values.slice(3 * q, 3 * q + 3));
  const g = range(200).map((q) => 1 + quarterly(x, q) + 0.3 * random.normal());
  const data = { g: econ.createSeries(g, { start: "1950Q1" }), x: econ.createSeries(x, { start: "1950-01" }) };
  const result = backtest(data, { models: ["bridge", "u-midas"], from: "1999Q4", ahead: 0, publicationLags: 1 });
  // In November, October is the last month known. BIC finds the true order of one, on the months that six lags leave.
  const [c, a] = regress([ones(592), x.slice(5, 597)], x.slice(6, 598)).coefficients;
  const filled = (q) => mean([x[3 * q], c + a * x[3 * q], c + a * (c + a * x[3 * q])]);
  const bridge = regress([ones(199), range(199).map((q) => quarterly(x, q))], g.slice(0, 199)).coefficients;
  const errors = range(199).map((q) => g[q] - dot(bridge, [1, filled(q)]));
  const [bridged] = pick(result, "bridge", "1999-11");
  assertClose(
    [bridged.estimate, bridged.standardError],
    [dot(bridge, [1, filled(199)]), Math.sqrt(dot(errors, errors) / 199)],
    1e-10,
  );
  const row = (q) => [1, g[q - 1], x[3 * q], x[3 * q - 1], x[3 * q - 2]];
  const midas = regress(
    range(5).map((j) => range(198).map((q) => row(q + 1)[j])),
    g.slice(1, 199),
  ).coefficients;
  assertClose(pick(result, "u-midas", "1999-11")[0].estimate, dot(midas, row(199)), 1e-10);
});

test("a bridge adds monthly changes up to the change in a quarter's mean", () => {
  const level = autoregress(generator(4).vector(120), 1);
  const monthly = econ.createSeries(level, { name: "x", start: "2000-01", pendingTransformation: "difference" });
  const target = {
    ...econ.aggregate(econ.createSeries(level, { start: "2000-01" }), { frequency: "quarterly", conversion: "mean" }),
    pendingTransformation: "difference",
  };
  const { scores } = backtest([target, monthly], { models: ["bridge"], publicationLags: { y: 1, x: 0 } });
  assertClose(
    scores.find(({ model, horizon }) => model === "bridge" && horizon === 0).rootMeanSquaredError,
    0,
    1e-12,
    1,
  );
});

test("real vintages are used as they were, and can give the outcomes", () => {
  const gdp = getSeries(economy, "GDPC1");
  const first = (to, factor) =>
    econ.createSeries(
      slice(gdp, { to }).values.map((value, t, all) => (t === all.length - 1 ? factor * value : value)),
      { name: "GDPC1", start: "2008Q1" },
    );
  const vintages = {
    "2019-05-01": first("2019Q1", 1.01),
    "2019-02-01": first("2018Q4", 1.02),
    "2019-02-20": first("2018Q4", 1.03),
  };
  const last = (known, { periods }) => periods.map(() => known.series[0].values.at(-1));
  const growth = (vintage) =>
    getSeries(econ.transform([{ ...vintage, pendingTransformation: gdp.pendingTransformation }]), "GDPC1").values.at(
      -1,
    );
  const result = backtest(gdp, { vintages, models: { last }, release: "first", ahead: 0 });
  expect(result.origins).toEqual(["2019-02-01", "2019-02-20", "2019-05-01"]);
  expect(pick(result, "last", "2019-02-01")).toEqual([
    {
      model: "last",
      origin: "2019-02-01",
      period: "2019Q1",
      horizon: 0,
      estimate: growth(vintages["2019-02-01"]),
      outcome: growth(vintages["2019-05-01"]),
    },
  ]);
  expect([result.scores[0].count, result.scores[0].meanError]).toEqual([
    1,
    growth(vintages["2019-02-20"]) - growth(vintages["2019-05-01"]),
  ]);
});

test("any of our models can be backtested, by name or as a function", () => {
  const data = slice(econ.selectSeries(economy, ["PAYEMS", "INDPRO"]), { to: "2019-12" });
  const known = econ.transform(slice(data, { to: "2019-10" }));
  const models = {
    var: { model: "var", lags: 2 },
    custom: (panel) => econ.vectorAutoregression(panel, { lags: 2 }),
    structural: "structural",
    bsts: { model: "bsts", draws: 50, burnIn: 50, chains: 1 },
  };
  const result = backtest(data, { target: "INDPRO", models, from: "2019-11", ahead: 2, seed: 1 });
  const estimatesBy = (model) => pick(result, model, "2019-10").map(({ estimate }) => estimate);
  const expected = econ.forecast(econ.vectorAutoregression(known, { lags: 2 }), { horizon: 2 }).estimates.series[1]
    .values;
  assertClose([estimatesBy("var"), estimatesBy("custom")], [expected, expected], 1e-12);
  assertClose(
    estimatesBy("structural"),
    econ.forecast(econ.structuralModel(slice(known.series[1], { from: "2008-02" })), { horizon: 2 }).estimates.series[0]
      .values,
    1e-9,
  );
  expect(estimatesBy("bsts")).toHaveLength(1);
});

test("a series that starts late joins when it can", () => {
  const late = economy.series.with(4, slice(economy.series[4], { from: "2018-09" }));
  const [all, without] = [late, late.toSpliced(4, 1)].map((data) =>
    backtest(data, { from: "2019Q1", to: "2019Q4", ahead: 0, refitEvery: 3 }),
  );
  expect(pick(all, "factor", "2019-01")).toEqual(pick(without, "factor", "2019-01"));
  expect(pick(all, "factor", "2019-10")).not.toEqual(pick(without, "factor", "2019-10"));
});

test("errors name the origin and the model", () => {
  assertFails(() => backtest(economy, { from: "2008Q4" }), "too-few-rows", /At the origin 2008-07, the model "factor"/);
  assertFails(
    () => backtest(y, { models: { mine: () => null.x } }),
    "callback-failed",
    /row 40, the model "mine" threw TypeError/,
  );
  assertFails(() => backtest(y, { models: { mine: () => [1, 2] } }), "shape-mismatch");
  assertFails(() => backtest(y, { models: { mine: () => [Number.NaN] } }), "too-few-rows", /"mine"/);
  assertFails(() => backtest(y, { models: { a: { model: "ar", lag: 2 } } }), "unknown-option", /"lags"/);
  assertFails(() => backtest(y, { benchmark: "arr" }), "invalid-option", /"ar"/);
  assertFails(() => backtest(economy, { from: "2030Q1" }), "too-few-rows", /2022Q2/);
  assertFails(() => backtest(economy, { publicationLags: { PAYEM: 1 } }), "unknown-series", /PAYEMS/);
  assertFails(() => backtest(y, { ahead: 0 }), "too-few-rows", /"ahead"/);
});
