import { expect, test } from "vitest";
import { denseOfRows, toRows } from "../../../bindings/engine/dense.ts";
import { engine } from "../../../bindings/engine/kernels.ts";
import { coincidentIndex, createSeries, getSeries } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { autoregress, dot, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";
import { deviation } from "../../support/slow-factors.ts";

const MONTHS = 120;
const EMPTY_MONTH = 50;
const random = generator(5);
const common = autoregress(random.vector(MONTHS), 0.6);
const rates = [1, 0.6, 1.5].map((loading) => common.map((value) => 0.3 * loading + loading * value + random.normal()));
const named = (rows) => rows.map((values, i) => createSeries(values, { name: `m${i}`, start: "2000-01" }));
const growthOf = (fit, name) => [...getSeries(fit.growth, name).values];
const estimateOf = (fit, name) => fit.coefficients.find((coefficient) => coefficient.name === name).estimate;
const observed = (values) => values.filter((value) => value !== null);

test("the Conference Board's index weighs symmetric growth by inverse deviations without outliers, over the series that a month has", () => {
  const rows = [rates[0].with(30, 15), rates[1].with(40, null), rates[2]].map((values) =>
    values.with(EMPTY_MONTH, null),
  );
  const fit = coincidentIndex(named(rows), { input: "growth", errorLags: 0 });
  // Symmetric growth is 200 tanh(g / 200) for log growth g in percent.
  const symmetric = rows.map((values) => values.map((value) => (value === null ? null : 200 * Math.tanh(value / 200))));
  const inliers = symmetric
    .map(observed)
    .map((values) => values.filter((value) => Math.abs(value - mean(values)) <= 3 * deviation(values)));
  expect(inliers[0].length).toBeLessThan(MONTHS - 1);
  const index = [1];
  for (let t = 1; t < MONTHS; t++) {
    const present = range(3).filter((i) => rows[i][t] !== null);
    const weights = present.map((i) => 1 / deviation(inliers[i]));
    const growth =
      t === EMPTY_MONTH
        ? 0
        : dot(
            weights,
            present.map((i) => symmetric[i][t]),
          ) / sum(weights);
    index.push((index[t - 1] * (200 + growth)) / (200 - growth));
  }
  assertClose(
    getSeries(fit.indices, "conference-board").values,
    index.map((level) => (100 * level) / mean(index.slice(0, 12))),
    1e-12,
  );
  expect(growthOf(fit, "composite")[EMPTY_MONTH]).toBe(0);
});

test.each(["raw", "standardized"])(
  "without dynamics, the Stock-Watson trend is the factor's regression weights times the %s means",
  (rivalMeans) => {
    const fit = coincidentIndex(named(rates), { input: "growth", lags: 0, errorLags: 0, rivalMeans, tolerance: 1e-12 });
    // With monthly series alone the two models differ only in scale. For a factor of unit variance with the loadings b
    // and the specific variances s, the weights are (b / s) / (1 + sum b^2 / s).
    const loadings = range(3).map(
      (i) => Math.sqrt(estimateOf(fit, "variance")) * (i > 0 ? estimateOf(fit, `loading[m${i}]`) : 1),
    );
    const ratios = loadings.map((loading, i) => loading / estimateOf(fit, `variance[m${i}]`));
    const weights = ratios.map((ratio) => ratio / (1 + dot(ratios, loadings)));
    const trend = dot(
      weights,
      rates.map((values) => mean(values) * (rivalMeans === "raw" ? deviation(values) : 1)),
    );
    const expected = range(MONTHS).map(
      (t) =>
        trend +
        dot(
          weights,
          rates.map((values) => values[t] - mean(values)),
        ),
    );
    assertClose(growthOf(fit, "stock-watson"), expected, 1e-5, 1);
  },
);

test("the cumulative Stock-Watson index ends at the sum of the smoothed factor, and the other at that of the updated one", () => {
  const fit = coincidentIndex(named(rates), { input: "growth", errorLags: 1, tolerance: 1e-12 });
  const [smoothed, updated, cumulative, plain] = ["smoothed", "updated", "stock-watson-cumulative", "stock-watson"].map(
    (name) => sum(growthOf(fit, name)),
  );
  // Each pair shares its trend, and the Stock-Watson factor is ours divided by the deviation of its shocks.
  assertClose(cumulative - plain, (smoothed - updated) / Math.sqrt(estimateOf(fit, "variance")), 1e-5);
});

test("the moments and the correlations are those of the indices' growth", () => {
  const fit = coincidentIndex(named(rates), { input: "growth", errorLags: 0 });
  const rows = fit.moments.map(({ name }) => growthOf(fit, name));
  assertClose(
    fit.moments.map((moments) => [moments.mean, moments.deviation, moments.least, moments.most]),
    rows.map((values) => [mean(values), deviation(values), Math.min(...values), Math.max(...values)]),
    1e-13,
  );
  const scores = rows.map((values) => values.map((value) => (value - mean(values)) / deviation(values)));
  assertClose(
    fit.correlations,
    scores.map((a) => scores.map((b) => dot(a, b) / (MONTHS - 1))),
    1e-13,
  );
});

test("an index whose growth does not vary is uncorrelated with the others", () => {
  const growth = denseOfRows(
    [
      [1, 2, 4],
      [0.1, 0.1, 0.1],
    ],
    3,
  );
  expect(toRows(engine.run((kernels) => kernels.growthMoments(growth)).correlations)).toEqual([
    [1, 0],
    [0, 1],
  ]);
});
