import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { autoregression, forecast, impulseResponse, periods, selectSeries, slice } from "../../../bindings/index.ts";
import { load, save, summary } from "../../../bindings/report/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, rootDiagonal } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";
import { inflation, macro, slowFit } from "./slow-autoregression.ts";

const { cases, maxLags } = localReference("autoregression");
const known = slice(inflation, { to: "2008Q3" });
const exogenous = selectSeries(macro, ["unemp", "tbilrate"]);
const [y, x] = generator(4).matrix(2, 60);

describe.each(cases)("$lags lags, constant $constant", (peer) => {
  const { lags, constant } = peer;
  const fit = autoregression(known, { lags, constant, exogenous, draws: 0 });

  test("the fit and its covariances match statsmodels", () => {
    expect(fit.coefficients.slice(-2).map(({ name }) => name)).toEqual(["unemp", "tbilrate"]);
    assertClose(estimatesOf(fit), peer.coefficients, 1e-11);
    assertClose(fit.covariance, peer.hc0, 1e-11);
    assertClose(errorsOf(fit), rootDiagonal(peer.hc0), 1e-11);
    const iid = autoregression(known, { lags, constant, exogenous, scheme: "iid", draws: 0 });
    assertClose(iid.covariance, peer.classical, 1e-11);
  });

  test("the forecasts and the chosen orders match statsmodels", () => {
    const { estimates, standardErrors } = forecast(fit, { horizon: 4 });
    assertClose(estimates.series[0].values, peer.forecasts, 1e-11);
    assertClose(standardErrors.series[0].values, peer.forecastErrors, 1e-11);
    expect(periods(estimates.series[0])[0]).toBe("2008Q4");
    const orderBy = (criterion) =>
      autoregression(known, { lags: criterion, maxLags, constant, exogenous, draws: 0 }).lags;
    expect(["aic", "bic", "hq"].map(orderBy)).toEqual(peer.orders);
  });
});

test("names in the data give the fit that data of their own give, and it survives saving", () => {
  const options = { lags: 2, draws: 39, seed: 1 };
  const fit = autoregression(known, { ...options, exogenous });
  expect(autoregression([known, ...exogenous.series], { ...options, exogenous: ["unemp", "tbilrate"] })).toEqual(fit);
  const loaded = load(save(fit));
  expect(forecast(loaded, { horizon: 4 })).toEqual(forecast(fit, { horizon: 4 }));
  expect(impulseResponse(loaded)).toEqual(impulseResponse(fit));
  expect(summary(loaded)).toMatch(/Exogenous +unemp, tbilrate/);
  expect(autoregression(known, { ...options, exogenous: [] })).toEqual(autoregression(known, options));
});

test("a criterion finds no lags where an exogenous series accounts for all the persistence", () => {
  const wave = range(60).map((t) => 10 * Math.sin(t / 6));
  const driven = y.map((value, t) => value + wave[t]);
  expect(autoregression(driven, { lags: "bic", draws: 0 }).lags).toBeGreaterThan(0);
  const fit = autoregression(driven, { lags: "bic", constant: false, exogenous: wave, draws: 0 });
  expect(fit.coefficients.map(({ name }) => name)).toEqual(["x1"]);
  assertClose(estimatesOf(fit), slowFit(driven, 0, false, [wave]).coefficients, 1e-12);
});

test("the units and offset of an exogenous series only rescale its interval", () => {
  const intervalFor = (series, scheme) =>
    autoregression(y, { lags: 2, exogenous: series, scheme, draws: 39, seed: 1 }).coefficients[3].interval;
  const schemes = fc.constantFrom("recursive-wild", "fixed-wild", "pairs", "iid");
  const property = fc.property(fc.integer({ min: -60, max: 60 }), schemes, (power, scheme) => {
    const moved = x.map((value) => (value + 1e6) * 10 ** power);
    const restored = intervalFor(moved, scheme).map((end) => end * 10 ** power);
    assertClose(restored, intervalFor(x, scheme), 1e-8);
  });
  fc.assert(property, { seed: 1, numRuns: 20 });
});

test("a dummy for one period draws a warning, unless the errors are classical", () => {
  const warningsFor = (marked, scheme) => {
    const strike = range(60).map((t) => Number(marked.includes(t)));
    return autoregression(y, { lags: 1, exogenous: { strike }, scheme, draws: 0 }).warnings;
  };
  for (const period of [1, 30]) expect(warningsFor([period])).toEqual([expect.stringContaining('"strike" marks')]);
  expect([warningsFor([30], "iid"), warningsFor([30, 31, 32])]).toEqual([[], []]);
});

test("exogenous series that cannot be used are named", () => {
  const run =
    (series, lags = 1) =>
    () =>
      autoregression(y, { lags, exogenous: series, draws: 0 });
  assertFails(run({ x, twice: x.map((value) => 2 * value) }, "aic"), "collinear", /"twice".*"x"/);
  assertFails(run({ before: [0, ...y.slice(0, -1)] }), "collinear", /"before".*"lag1"/);
  assertFails(run({ copy: y }), "collinear", /"y".*"copy"/);
  assertFails(run({ early: range(60).map((t) => Number(t === 0)) }), "constant-series", /"early"/);
  assertFails(run({ x: x.with(9, null) }), "missing-value", /"x".*row 10/);
  assertFails(run({ x: x.slice(0, 50) }), "missing-value", /"x".*row 51/);
  assertFails(run({ lag1: x }), "invalid-option", /"lag1" is named twice/);
  assertFails(run(generator(1).matrix(60, 57)), "too-few-rows", /at least 62/);
  assertFails(() => autoregression(macro, { exogenous: "unemp" }), "shape-mismatch");
  const fit = autoregression(known, { lags: 1, exogenous, draws: 0 });
  assertFails(() => forecast(fit, { horizon: 5 }), "missing-value", /"unemp" has no value in 2009Q4/);
});
