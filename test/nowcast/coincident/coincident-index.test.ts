import { expect, test } from "vitest";
import { coincidentIndex, createSeries, getSeries } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, autoregress, cumulate, dot, hessian, invert, range, sum, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, mean, minus, rootDiagonal } from "../../support/regression.ts";
import { sharedPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import { deviation } from "../../support/slow-factors.ts";

sharedTest.each([
  ["exact", "stationaryStart"],
  ["approximate", "zeroStart"],
])("the %s likelihood on the authors' data matches statsmodels", async (likelihood, key) => {
  const expected = sharedReference("mariano-murasawa")[key];
  const fit = coincidentIndex(await sharedPanel("mariano-murasawa-2003.csv"), { input: "growth", likelihood });
  const bySeries = range(5).flatMap((i) => [
    ...(i > 0 ? [expected.loadings[i]] : []),
    expected.idioAr1[i],
    expected.idioAr2[i],
    expected.idioVariance[i],
  ]);
  assertClose(estimatesOf(fit), [expected.factorAr, expected.factorVariance, ...bySeries], 2e-4, 1);
  assertClose(fit.logLikelihood, expected.logLikelihood, 1e-4, 1);
  assertClose(fit.factor.values, expected.smoothedFactor, 2e-4, 1);
});

const T = 36;
const WEIGHTS = [1, 2, 3, 2, 1].map((weight) => weight / 3);
const random = generator(3);
const f = autoregress(random.vector(T + 4), 0.6);
const latent = [1, 0.8, 1.5].map((loading) =>
  minus(
    f.map((value) => 0.3 + loading * value),
    autoregress(random.vector(T + 4), 0.3),
    0.7,
  ),
);
const quarters = range(T / 3).map((k) => dot(WEIGHTS, latent[0].slice(3 * k + 2)));
const monthly = [latent[1].slice(4).with(10, null), latent[2].slice(4)];
const growth = [
  ...monthly.map((values, i) => createSeries(values, { name: `m${i}`, start: "2000-01" })),
  createSeries(quarters, { name: "gdp", start: "2000Q1" }),
];
const OPTIONS = { input: "growth", lags: 1, errorLags: 1, rivals: false };

/** The likelihood and the smoothed factor from the covariance matrix of all the values, each a weighted sum of months of f and u. */
function dense([phi, q, rho0, s0, b1, rho1, s1, b2, rho2, s2], means, exact) {
  const cells = [
    ...quarters.map((value, k) => [0, 3 * k + 2, value]),
    ...monthly.flatMap((values, i) => values.flatMap((value, t) => (value === null ? [] : [[i + 1, t, value]]))),
  ];
  const weights = ([i, t]) => (i === 0 ? WEIGHTS.map((weight, lag) => [t - lag, weight]) : [[t, 1]]);
  const process = (slope, variance) => (t, s) =>
    (variance *
      slope ** Math.abs(t - s) *
      (exact ? 1 : Math.min(t, s) < 0 ? 0 : 1 - slope ** (2 * Math.min(t, s) + 2))) /
    (1 - slope * slope);
  const [factor, loadings, specific] = [
    process(phi, q),
    [1, b1, b2],
    [process(rho0, s0), process(rho1, s1), process(rho2, s2)],
  ];
  const between = (a, b) =>
    sum(
      weights(a).flatMap(([t, v]) =>
        weights(b).map(
          ([s, w]) =>
            v * w * (loadings[a[0]] * loadings[b[0]] * factor(t, s) + (a[0] === b[0] ? specific[a[0]](t, s) : 0)),
        ),
      ),
    );
  const { inverse, logDeterminant } = invert(cells.map((a) => cells.map((b) => between(a, b))));
  const y = cells.map(([i, , value]) => value - means[i]);
  const score = apply(inverse, y);
  return {
    logLikelihood: -0.5 * (y.length * Math.log(2 * Math.PI) + logDeterminant + dot(y, score)),
    factor: () =>
      range(T).map((t) =>
        dot(
          cells.map((cell) => loadings[cell[0]] * sum(weights(cell).map(([s, w]) => w * factor(t, s)))),
          score,
        ),
      ),
  };
}

const sampleMeans = [quarters, ...monthly].map((values) => mean(values.filter((value) => value !== null)));

test.each([
  ["exact", false],
  ["approximate", false],
  ["exact", true],
])("the %s fit (means estimated: %s) is the dense density's peak", (likelihood, estimateMeans) => {
  const fit = coincidentIndex(growth, { ...OPTIONS, likelihood, estimateMeans });
  const at = (x) => dense(x, estimateMeans ? x.slice(10) : sampleMeans, likelihood === "exact");
  const x = estimatesOf(fit);
  assertClose([fit.logLikelihood, fit.factor.values], [at(x).logLikelihood, at(x).factor()], 1e-9, 1);
  assertClose(
    x.map((value, j) => (at(x.with(j, value + 1e-5)).logLikelihood - at(x.with(j, value - 1e-5)).logLikelihood) / 2e-5),
    x.map(() => 0),
    3e-3,
    1,
  );
  if (likelihood === "exact" && !estimateMeans)
    assertClose(
      errorsOf(fit),
      rootDiagonal(
        invert(
          hessian(
            (point) => -at(point).logLikelihood,
            x,
            x.map(() => 1e-4),
          ),
        ).inverse,
      ),
      2e-3,
    );
});

const levels = growth.map((series) =>
  createSeries(
    cumulate([0, ...series.values].map((value) => (Number.isNaN(value) ? 0.3 : value))).map(
      (log) => 50 * Math.exp(log / 100),
    ),
    { name: series.name, start: series.name === "gdp" ? "1999Q4" : "1999-12" },
  ),
);

test("monthly GDP has the quarters as geometric means, and the updated index ends where the smoothed one does", () => {
  const { monthly: gdp, growth: rates, index } = coincidentIndex(levels, { errorLags: 1 });
  assertClose(
    range(12).map((k) => Math.cbrt(gdp.level.values.slice(3 * k, 3 * k + 3).reduce((a, b) => a * b))),
    levels[2].values.slice(1),
    1e-10,
  );
  assertClose(rates.series[0].values.at(-1), rates.series[1].values.at(-1), 1e-12);
  assertClose(
    index.values,
    cumulate([...rates.series[0].values].with(0, 0)).map((log) => Math.exp(log / 100)),
    1e-12,
  );
});

test("the composite weighs by inverse deviations, and Stock and Watson's factor is the model's without GDP", () => {
  const fit = coincidentIndex(levels, {
    errorLags: 1,
    recessions: [["2001-03", "2001-11"]],
    rivalMeans: "standardized",
  });
  const rates = levels
    .slice(0, 2)
    .map(({ values }) => [...values].slice(1).map((value, t) => 100 * Math.log(value / values[t])));
  const weights = rates.map((values) => 1 / deviation(values));
  assertClose(
    getSeries(fit.growth, "composite").values,
    apply(transpose(rates), weights).map((value) => value / sum(weights)),
    1e-9,
  );
  assertClose(mean([...getSeries(fit.indices, "conference-board").values.slice(0, 12)]), 100, 1e-12);
  const alone = coincidentIndex(levels.slice(0, 2), { errorLags: 1 });
  assertClose(alone.correlations[1][2], 1, 1e-5);
  const window = [...fit.index.values.slice(3, 21)];
  expect(fit.turningPoints[0]).toMatchObject({
    index: "smoothed",
    type: "peak",
    reference: "2001-03",
    lag: window.indexOf(Math.max(...window)) - 11,
  });
});

test("a search of orders never loses likelihood by adding lags, and tests the nested ones", () => {
  const fit = coincidentIndex(growth, { input: "growth", criterion: "bic", maxLags: 1, rivals: false });
  const [none, errors, factor, both] = fit.orders;
  expect(
    Math.min(errors.logLikelihood, factor.logLikelihood) > none.logLikelihood &&
      both.logLikelihood > Math.max(errors.logLikelihood, factor.logLikelihood),
  ).toBe(true);
  assertClose(
    [both.aic, both.bic],
    [10 - both.logLikelihood, 5 * Math.log(T) - both.logLikelihood].map((value) => value / T),
    1e-12,
  );
  assertClose(none.test.statistic, 2 * (fit.logLikelihood - none.logLikelihood), 1e-6);
});

test("further starts never lose likelihood, and a start at the estimates stays there", () => {
  const options = { ...OPTIONS, errorLags: 2 };
  const [one, several] = [1, 6].map((starts) => coincidentIndex(growth, { ...options, starts }));
  expect(several.logLikelihood).toBeGreaterThanOrEqual(one.logLikelihood);
  const initial = Object.fromEntries(several.coefficients.map(({ name, estimate }) => [name, estimate]));
  assertClose(coincidentIndex(growth, { ...options, initial }).logLikelihood, several.logLikelihood, 1e-6, 1);
});

test("bad input is refused by name", () => {
  assertFails(() => coincidentIndex(growth), "non-positive", /"input"/);
  assertFails(() => coincidentIndex(levels.slice(1)), "shape-mismatch", /2 monthly/);
  assertFails(() => coincidentIndex(levels, { initial: { "slope[lag1]": 1.5 } }), "not-stationary", /"initial"/);
  assertFails(() => coincidentIndex(levels, { initial: { slope: 0.5 } }), "unknown-option");
});
