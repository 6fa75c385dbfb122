import { expect, test } from "vitest";
import {
  createSeries,
  dieboldMariano,
  fluctuationTest,
  ols,
  periods,
  rollingForecasts,
  vectorAutoregression,
} from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, mean, ones, regress } from "../../support/regression.ts";

const [first, second] = generator(1).matrix(2, 60);

test("one step ahead, the corrected test is the t test of the mean loss difference", () => {
  const differences = first.map((error, t) => Math.abs(error) - Math.abs(second[t]));
  const [{ statistic, pValue }] = ols(
    { differences, one: ones(60) },
    { outcome: "differences", constant: false },
  ).coefficients;
  const found = dieboldMariano(first, second, { loss: "absolute" });
  assertClose([found.statistic, found.pValue], [statistic, pValue], 1e-12);
});

test("further ahead, it adds the autocovariances and the small-sample factor", () => {
  const differences = first.map((error, t) => error ** 2 - second[t] ** 2);
  const d = centered(differences);
  const plain = mean(differences) / (Math.sqrt(dot(d, d) + 2 * dot(d.slice(1), d) + 2 * dot(d.slice(2), d)) / 60);
  assertClose(
    [false, true].map((correction) => dieboldMariano(first, second, { horizon: 3, correction }).statistic),
    [plain, plain * Math.sqrt((55 + 6 / 60) / 60)],
    1e-12,
  );
});

test("dated errors are compared where they overlap, and equal ones are refused", () => {
  const found = dieboldMariano(createSeries(first, { start: "2000Q1" }), createSeries(second, { start: "2001Q1" }));
  assertClose(found.statistic, dieboldMariano(first.slice(4), second.slice(0, -4)).statistic, 1e-14);
  assertFails(() => dieboldMariano(first, first), "constant-series");
  assertFails(() => dieboldMariano([1, 2, 3], [2, 1, 5], { horizon: 2 }), "too-few-rows");
});

test.each([false, true])("rolling forecasts see only their window (expanding: %s)", (expanding) => {
  const series = createSeries(first, { name: "y", start: "2000-01" });
  const { forecasts, errors, scores } = rollingForecasts([series], {
    window: 50,
    horizon: 2,
    expanding,
    model: (window) => vectorAutoregression(window, { lags: 1 }),
  });
  const expected = range(9).map((i) => {
    const window = first.slice(expanding ? 0 : i, 50 + i);
    const [constant, slope] = regress([ones(window.length - 1), window.slice(0, -1)], window.slice(1)).coefficients;
    return constant + slope * (constant + slope * window.at(-1));
  });
  assertClose(forecasts.series[0].values, expected, 1e-11);
  expect(periods(errors.series[0])[0]).toBe("2004-04");
  assertClose(scores[0].meanAbsoluteError, mean(expected.map((value, i) => Math.abs(first[51 + i] - value))), 1e-11);
});

test("the fluctuation path is the moving sum over the whole sample's long-run deviation", () => {
  const differences = first.map((error, t) => error ** 2 - second[t] ** 2);
  const expected = range(41).map(
    (t) =>
      (20 * mean(differences.slice(t, t + 20))) /
      Math.sqrt((20 * dot(centered(differences), centered(differences))) / 60),
  );
  const found = fluctuationTest(createSeries(first, { start: "2000-01" }), createSeries(second, { start: "2000-01" }), {
    window: 20,
  });
  assertClose([found.statistic, found.path.values], [Math.max(...expected.map(Math.abs)), expected], 1e-12);
  expect(periods(found.path)[0]).toBe("2001-08");
});

test.each([
  [0.1, 3.393],
  [0.3, 3.012],
  [0.5, 2.779],
  [0.9, 2.248],
])("for windows of %f of the sample, its critical value is Giacomini and Rossi's", (share, published) => {
  const [a, b] = generator(2).matrix(2, 300);
  assertClose(fluctuationTest(a, b, { window: 300 * share }).criticalValues["5%"], published, 0.02);
});

test("an average's error is the mean of the errors up to the horizon", () => {
  const model = (window) => vectorAutoregression(window, { lags: 1 });
  const [one, two, both] = [{}, { horizon: 2 }, { horizon: 2, average: true }].map(
    (options) => rollingForecasts({ first }, { window: 50, model, ...options }).errors.series[0].values,
  );
  assertClose(
    both,
    two.map((error, i) => (error + one[i]) / 2),
    1e-13,
  );
});
