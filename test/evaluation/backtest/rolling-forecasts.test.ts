import { expect, test } from "vitest";
import { createSeries, periods, rollingForecasts, vectorAutoregression } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean, ones, regress } from "../../support/regression.ts";

const [first] = generator(1).matrix(2, 60);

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

test("the relative error is against the mean of each window", () => {
  const model = (window) => vectorAutoregression(window, { lags: 1 });
  const { errors, benchmarkErrors, scores } = rollingForecasts({ first }, { window: 50, model, benchmark: "mean" });
  const expected = range(10).map((i) => first[50 + i] - mean(first.slice(i, 50 + i)));
  const { values } = errors.series[0];
  assertClose(benchmarkErrors.series[0].values, expected, 1e-13);
  assertClose(scores[0].relativeMeanSquaredError, dot(values, values) / dot(expected, expected), 1e-13);
});

test("the fits' warnings are carried over, each kind once", () => {
  const series = createSeries(first, { name: "y", start: "2000-01" });
  const model = (window) => ({ ...vectorAutoregression(window, { lags: 1 }), warnings: ["A doubt."] });
  expect(rollingForecasts([series], { window: 57, model }).warnings).toEqual([
    "For 3 of 3 windows, the first being 2004-09: A doubt.",
  ]);
});
