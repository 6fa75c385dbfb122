import { expect, test } from "vitest";
import { createSeries, imputeIndicator, scoreEstimates } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, dot, range, transpose } from "../../support/matrix.ts";
import { estimatesOf, mean, ones, regress } from "../../support/regression.ts";
import { deviation } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { f, T, truth, x } from "./two-factors.ts";

const seen = range(T).filter((t) => t % 3 === 1);
const gappy = truth.map((value, t) => (t % 3 === 1 ? value : null));
const data = { target: gappy, ...named(x) };
const impute = (options, input = data) => imputeIndicator(input, { target: "target", factors: 2, ...options });
const at = (values) => seen.map((t) => values[t]);
const [center, unit] = [mean(at(truth)), deviation(at(truth))];

test("the static fill is the regression over the seen periods", () => {
  const fitted = apply(
    transpose(f),
    regress(
      f.map(at),
      at(truth).map((value) => value - center),
    ).coefficients,
  );
  assertClose(
    impute({ method: "static" }).series.values,
    gappy.map((value, t) => value ?? center + fitted[t]),
    1e-10,
  );
});

test("Chow-Lin weighs the residuals at a gap's two ends", () => {
  const fit = impute({});
  const [constant, b1, b2, rho] = estimatesOf(fit);
  const line = (t) => center + unit * (constant + b1 * f[0][t] + b2 * f[1][t]);
  const weights = [rho * (1 - rho ** 4), rho * rho * (1 - rho * rho)].map((weight) => weight / (1 - rho ** 6));
  assertClose(
    [fit.series.values[5], fit.series.values[0]],
    [line(5) + dot(weights, [truth[4] - line(4), truth[7] - line(7)]), line(0) + rho * (truth[1] - line(1))],
    1e-10,
  );
  assertClose(rho, 0.9, 0.1);
});

test("the dynamic fill is a fixed point of its own regression", () => {
  const y = [...impute({ method: "dynamic", tolerance: 1e-11, maxIterations: 1e5 }).series.values];
  const { residuals } = regress(
    [ones(T - 1), y.slice(0, -1), ...f.map((values) => values.slice(1)), ...f.map((values) => values.slice(0, -1))],
    y.slice(1),
  );
  assertClose(
    residuals.filter((_, t) => gappy[t + 1] === null),
    range(99).fill(0),
    1e-8,
    1,
  );
});

test("errors as states give the quasi-differenced model's result", () => {
  const [mixed, states] = ["mixed", "states"].map((errors) => impute({ method: "kalman-ar", errors }));
  assertClose(
    [states.series.values, states.standardErrors.values],
    [mixed.series.values, mixed.standardErrors.values],
    1e-7,
  );
  assertFails(() => impute({ method: "kalman-ar", errors: "differenced" }), "missing-value", /two values in a row/);
  const few = { ...data, target: truth.with(70, null) };
  const [whole, pairs] = ["mixed", "differenced"].map((errors) => impute({ method: "kalman-ar", errors }, few));
  expect(pairs.standardErrors.values[70]).toBeGreaterThan(whole.standardErrors.values[70]);
});

test("every method keeps the data; those that use the target's own values do better, and their intervals hold", () => {
  const methods = ["static", "em", "kalman", "dynamic", "chow-lin", "kalman-ar"];
  const fits = methods.map((method) => impute({ method }));
  const errors = fits.map(({ series }) => scoreEstimates(series.values, truth).rootMeanSquaredError);
  for (const { series } of fits) expect(at(series.values)).toEqual(at(truth));
  expect(Math.max(...errors.slice(3))).toBeLessThan(Math.min(...errors.slice(0, 3)));
  for (const { series, standardErrors } of fits.filter((fit) => fit.standardErrors))
    assertClose(
      Math.sqrt(
        mean(
          range(T)
            .filter((t) => gappy[t] === null)
            .map((t) => ((series.values[t] - truth[t]) / standardErrors.values[t]) ** 2),
        ),
      ),
      1,
      0.3,
    );
  const path = [];
  impute({ method: "kalman-ar", onProgress: ({ logLikelihood }) => path.push(logLikelihood) });
  expect(path.length > 2 && path.every((value, j) => j === 0 || value > path[j - 1])).toBe(true);
});

test("a monthly target falls in the last week that ends in its month, whether that has four or five", () => {
  const weekly = x.map((values, i) =>
    createSeries(values, { name: `w${i}`, start: "2020-01-04", frequency: "weekly" }),
  );
  const fit = imputeIndicator([createSeries(truth.slice(0, 30), { name: "m", start: "2020-01" }), ...weekly], {
    target: "m",
    factors: 2,
    panelLags: 1,
  });
  expect([
    fit.series.calendar.start,
    [...fit.observed.values.keys()].filter((t) => !Number.isNaN(fit.observed.values[t])).slice(0, 4),
  ]).toEqual(["2020-01-11", [2, 7, 11, 15]]);
  const carried = imputeIndicator(
    [
      createSeries(at(truth), { name: "q", start: "2000Q1" }),
      ...x.map((values, i) => createSeries(values, { name: `m${i}`, start: "2000-01" })),
    ],
    { target: "q", method: "carry-forward", position: "middle" },
  );
  expect([...carried.series.values.slice(0, 5)]).toEqual([Number.NaN, truth[1], truth[1], truth[1], truth[4]]);
});

test("a gap in the panel is refused, with the way to fill it", () => {
  assertFails(() => impute({}, { ...data, y1: x[0].with(3, null) }), "missing-value", /"y1".*imputePanel/);
});

test("the dynamic fill reports the coefficients of that regression by name", () => {
  const fit = impute({ method: "dynamic", tolerance: 1e-11, maxIterations: 1e5 });
  const y = [...fit.series.values].map((value) => (value - center) / unit);
  const { coefficients } = regress(
    [ones(T - 1), ...f.map((values) => values.slice(0, -1)), ...f.map((values) => values.slice(1)), y.slice(0, -1)],
    y.slice(1),
  );
  expect(fit.coefficients.map(({ name }) => name)).toEqual([
    "constant",
    "factor1.lag1",
    "factor2.lag1",
    "factor1",
    "factor2",
    "rho",
  ]);
  assertClose(estimatesOf(fit), coefficients, 1e-8);
});
