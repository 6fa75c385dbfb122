import { expect, test } from "vitest";
import {
  createSeries,
  dieboldMariano,
  ols,
  periods,
  rollingForecasts,
  vectorAutoregression,
} from "../../bindings/index.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { dot, range } from "../support/matrix.ts";
import { generator } from "../support/random.ts";
import { centered, mean, ones, regress } from "../support/regression.ts";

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
