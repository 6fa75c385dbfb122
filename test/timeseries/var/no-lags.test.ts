import { describe, expect, test } from "vitest";
import {
  backtest,
  createSeries,
  forecast,
  grangerTest,
  impulseResponse,
  johansen,
  vecm,
  vectorAutoregression,
} from "../../../bindings/index.ts";
import { load, report, save, summary, tidy } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range, rowsOf, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import {
  ascending,
  centered,
  errorsOf,
  estimatesOf,
  ones,
  positionsDrawn,
  regress,
  rootDiagonal,
} from "../../support/regression.ts";

const n = 120;
const [a, other, oil] = generator(1)
  .matrix(3, n + 3)
  .map((series, j) => (j < 2 ? series.slice(0, n) : series));
const b = other.map((value, t) => 2 + value + 0.5 * a[t]);
const noise = { a, b };
const fit = vectorAutoregression(noise, { lags: 0 });
const covariance = [a, b].map((one) => [a, b].map((two) => dot(centered(one), centered(two)) / (n - 1)));

test("a criterion chooses no lags for white noise, unless minLags forbids it", () => {
  const chosen = vectorAutoregression(noise, { lags: "bic" });
  expect(chosen).toMatchObject({ lags: 0, observations: n, roots: [], stable: true, granger: [], lagMatrices: [] });
  expect([chosen.equations, fit.warnings]).toEqual([fit.equations, []]);
  expect(chosen.warnings).toEqual([expect.stringContaining('"minLags"')]);
  for (const minLags of [1, 3]) {
    const allowed = chosen.lagSelection.criteria.bic.slice(minLags);
    const { lags } = vectorAutoregression(noise, { lags: "bic", minLags });
    expect(lags).toBe(minLags + allowed.indexOf(Math.min(...allowed)));
  }
  expect(vectorAutoregression(noise, { minLags: 13 })).toMatchObject({ lags: 13, warnings: [] });
  assertFails(() => vectorAutoregression(noise, { minLags: 3, maxLags: 2 }), "invalid-option", /at most/);
  assertFails(() => vectorAutoregression(noise, { minLags: 1, lags: 2 }), "invalid-option", /criterion/);
  assertFails(() => grangerTest(chosen, { cause: "a" }), "invalid-data", /no lags.*"minLags"/);
  assertFails(() => grangerTest(fit, { cause: "a" }), "invalid-data", /no lags.*"lags"/);
});

test("error-correction models keep a lag", () => {
  expect(vecm(noise, { lags: "bic", rank: 1 })).toMatchObject({ lags: 1, lagSelection: { selected: { bic: 0 } } });
  assertFails(() => johansen(noise, { lags: 0 }), "invalid-option");
  assertFails(() => johansen(noise, { minLags: 0 }), "unknown-option");
});

test("the equations are regressions on the terms, and so are the forecasts", () => {
  const model = vectorAutoregression(noise, { lags: 0, deterministic: "trend", exogenous: { oil } });
  const { estimates, standardErrors } = forecast(model, { horizon: 3 });
  [a, b].forEach((series, i) => {
    const { coefficients, classical, residuals } = regress(
      [ones(n), range(n).map((t) => t + 1), oil.slice(0, n)],
      series,
    );
    assertClose(estimatesOf(model.equations[i]), coefficients, 1e-11);
    assertClose(errorsOf(model.equations[i]), rootDiagonal(classical), 1e-11);
    assertClose(
      rowsOf(estimates).map((row) => row[i]),
      range(3).map((h) => dot(coefficients, [1, n + h + 1, oil[n + h]])),
      1e-11,
    );
    assertClose(
      standardErrors.series[i].values,
      range(3).map(() => Math.sqrt(dot(residuals, residuals) / (n - 3))),
      1e-11,
    );
  });
  const determinant = (covariance[0][0] * covariance[1][1] - covariance[0][1] ** 2) * ((n - 1) / n) ** 2;
  assertClose(fit.logLikelihood, -(n / 2) * (2 + 2 * Math.log(2 * Math.PI) + Math.log(determinant)), 1e-12);
  expect(fit.tests.portmanteau.degreesOfFreedom).toEqual([4 * 12]);
});

test("with no terms either, only the covariance is estimated", () => {
  const bare = vectorAutoregression(noise, { lags: 0, deterministic: "none" });
  assertClose(bare.residualCovariance[0][1], dot(a, b) / n, 1e-12);
  expect(rowsOf(forecast(bare).estimates)).toEqual([[0, 0]]);
  for (const draws of [0, 39])
    assertClose(impulseResponse(bare, { draws, seed: 1 }).responses[0].estimates[0], Math.sqrt(dot(a, a) / n), 1e-12);
  expect([tidy(load(save(bare))), summary(bare)]).toEqual([[], expect.stringMatching(/Lags in levels +0/)]);
});

describe("the responses", () => {
  const deviation = Math.sqrt(covariance[0][0]);

  test.each([
    { draws: 0 },
    { draws: 39, identification: "long-run" },
    { draws: 39, identification: "generalized", scheme: "block" },
    { draws: 39, biasCorrection: true, scheme: "wild" },
  ])("end after the impact, with %o", (options) => {
    const { responses, varianceShares, warnings } = impulseResponse(fit, { ...options, horizon: 2, seed: 1 });
    assertClose(
      [responses[0].estimates[0], responses[1].estimates[0]],
      [deviation, covariance[0][1] / deviation],
      1e-12,
    );
    for (const { estimates, lower, upper } of responses)
      expect([estimates, lower, upper].flatMap((path) => path.slice(1))).toEqual([0, 0, 0, 0, 0, 0]);
    expect([new Set(varianceShares[1].estimates).size, warnings]).toEqual([1, []]);
  });

  test("have the standard error and the bootstrap band of a standard deviation", () => {
    const [summed] = impulseResponse(fit, { draws: 0, horizon: 2, cumulative: true }).responses;
    assertClose(
      summed.standardErrors,
      range(3).map(() => deviation / Math.sqrt(2 * n)),
      1e-7,
    );
    const errors = centered(a).map((value) => value * Math.sqrt(n / (n - 1)));
    const samples = positionsDrawn(n, 39, 1).map((rows) => centered(rows.map((t) => errors[t])));
    const slow = ascending(samples.map((sample) => Math.sqrt(dot(sample, sample) / (n - 1))));
    const [{ lower, upper }] = impulseResponse(fit, { draws: 39, seed: 1 }).responses;
    assertClose([lower[0], upper[0]], [slow[0], slow[38]], 1e-11);
  });
});

test("it is saved and reported, and forecasts the means", () => {
  const loaded = load(save(fit));
  assertClose(rowsOf(forecast(loaded).estimates), [[sum(a) / n, sum(b) / n]], 1e-12);
  expect(report(loaded)).not.toMatch(/NaN|undefined/);
});

test("in a backtest it forecasts as the mean does", () => {
  const data = Object.entries(noise).map(([name, values]) => createSeries(values, { name, start: "1990Q1" }));
  const models = { none: { model: "var", lags: "bic" }, mean: { model: "mean" } };
  const rows = tidy(backtest(data, { target: "b", models, from: "2018Q1" }), { table: "forecasts" });
  const [none, mean] = ["none", "mean"].map((name) =>
    rows.filter(({ model }) => model === name).map(({ estimate }) => estimate),
  );
  expect(none.length).toBeGreaterThan(4);
  assertClose(none, mean, 1e-12);
});
