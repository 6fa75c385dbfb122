import { expect, test } from "vitest";
import {
  createSeries,
  estimateFactors,
  imputeIndicator,
  imputePanel,
  kalmanSmooth,
  scoreEstimates,
  scoreFactors,
} from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  autoregress,
  diagonal,
  dot,
  identity,
  invert,
  outer,
  plus,
  range,
  rowsOf,
  scaled,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { estimatesOf, mean, minus, ones, regress } from "../../support/regression.ts";
import { deviation, slowComponents, standardized } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";

const T = 150;
const random = generator(1);
const factors = [0.7, 0.4].map((slope) => autoregress(random.vector(T), slope));
const common = times(random.matrix(13, 2), factors);
const [truth, ...x] = common.map((values, i) =>
  minus(values, autoregress(random.vector(T), i === 0 ? 0.9 : 0.3), i === 0 ? 0.6 : 0.3 + i / 8),
);
const z = x.map((values) => standardized(values));
const columnsOf = (panel) => transpose(rowsOf(panel));
const seen = range(T).filter((t) => t % 3 === 1);
const gappy = truth.map((value, t) => (t % 3 === 1 ? value : null));
const data = { target: gappy, ...named(x) };
const impute = (options, input = data) => imputeIndicator(input, { target: "target", factors: 2, ...options });
const f = columnsOf(estimateFactors(named(x), { factors: 2 }).factors);
const at = (values) => seen.map((t) => values[t]);
const [center, unit] = [mean(at(truth)), deviation(at(truth))];

test.each(["gls", "gls-ar", "projection", "maximum-likelihood"])(
  "the %s factors are weighted regressions on their loadings",
  (estimator) => {
    const fit = estimateFactors(named(x), { factors: 2, estimator });
    const weighted = times(transpose(fit.loadings), diagonal(fit.errorVariances.map((variance) => 1 / variance)));
    assertClose(
      columnsOf(fit.factors),
      times(
        invert(plus(times(weighted, fit.loadings), identity(2), Number(estimator === "projection"))).inverse,
        weighted,
        z,
      ),
      1e-10,
    );
    const e = plus(z, slowComponents(z, 2).common, -1);
    if (estimator === "maximum-likelihood") {
      const implied = plus(outer(fit.loadings, fit.loadings), diagonal(fit.errorVariances));
      assertClose(times(scaled(outer(z, z), 1 / T), invert(implied).inverse, fit.loadings), fit.loadings, 1e-3);
      return;
    }
    assertClose(
      fit.errorVariances,
      e.map((values) => dot(values, values) / T),
      1e-9,
    );
    const rho = estimator === "gls-ar" ? regress([e[3].slice(0, -1)], e[3].slice(1)).coefficients[0] : 0;
    const filtered = (values) => (rho ? minus(values.slice(1), values, rho) : values);
    assertClose(fit.loadings[3], regress(f.map(filtered), filtered(z[3])).coefficients, 1e-9);
  },
);

test("the Kalman factors are the smoother's, under the components' loadings and VAR", () => {
  const {
    loadings,
    errorVariances,
    factors: smoothed,
  } = estimateFactors(named(x), { factors: 2, estimator: "kalman" });
  const fits = f.map((values) =>
    regress(
      f.map((past) => past.slice(0, -1)),
      values.slice(1),
    ),
  );
  const residuals = fits.map((fit) => fit.residuals);
  const system = {
    design: loadings,
    observationCovariance: diagonal(errorVariances),
    transition: fits.map((fit) => fit.coefficients),
    stateCovariance: scaled(outer(residuals, residuals), 1 / (T - 1)),
  };
  assertClose(rowsOf(smoothed), rowsOf(kalmanSmooth(named(z), { system }).smoothed.estimates), 1e-8);
});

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

test.each([
  ["tall-project", false],
  ["tall-wide", false],
  ["tall-wide", true],
  ["em", false],
])("%s recovers a panel that its factors make exactly (again: %s)", (method, reestimate) => {
  // Each series has the same mean with and without the first four periods.
  const exact = times(
    generator(2).matrix(10, 2),
    factors.map((values) =>
      values.map((value, t) => (t < 4 ? mean(values.slice(4)) + [1, -1, 2, -2][t] * values[0] : value)),
    ),
  );
  const found = imputePanel(
    named(exact.map((values, i) => values.map((value, t) => (i > 6 && t < 4 ? null : value)))),
    { factors: 2, method, reestimate },
  );
  assertClose(columnsOf(found.panel), exact, 1e-5);
  expect(found.filled).toBe(12);
});

test("outliers are replaced, and listed", () => {
  const found = imputePanel(named(x.with(2, x[2].with(9, 500))), { factors: 2, outliers: 10 });
  expect(found.outliers).toEqual([{ series: "y3", period: "row 10", value: 500 }]);
  assertClose(found.panel.series[2].values[9], common[3][9], 1, 1);
  assertFails(
    () => imputePanel(named(x.map((values, i) => values.with(i, null))), { method: "tall-project" }),
    "missing-value",
    /"em"/,
  );
  assertFails(() => impute({}, { ...data, y1: x[0].with(3, null) }), "missing-value", /"y1".*imputePanel/);
});

test("the trace ratio is the share of the true factors that the estimates span", () => {
  const truth = { a: [1, 1, 0, 0], b: [0, 0, 3, 0] };
  const scores = scoreFactors({ u: [1, 0, 1, 0], v: [2, 0, -5, 0] }, truth);
  assertClose([scores.traceRatio, scores.rSquared], [10 / 11, 0.5, 1], 1e-14);
  assertFails(() => scoreFactors([1], truth), "shape-mismatch");
});
