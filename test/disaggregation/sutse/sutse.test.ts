import { expect, test } from "vitest";
import { aggregate, createSeries, disaggregate, structuralModel, sutse } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  build,
  dot,
  identity,
  invert,
  outer,
  plus,
  range,
  scaled,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { estimatesOf, minus } from "../../support/regression.ts";
import { a, b, T } from "./two-series.ts";

const sumsOf = (values, ratio) =>
  range(values.length / ratio).map((k) => sum(values.slice(ratio * k, ratio * (k + 1))));
const data = [
  createSeries(sumsOf(a, 3), { name: "a", start: "2000Q1" }),
  createSeries(b, { name: "b", start: "2000-01" }),
];

/** Computes dense GLS on the months of a and then those of b, with flat priors on their first levels. */
function dense({ covariances: { level, irregular, cycle, autoregression }, cycles, slopes }) {
  const between = (i, j, t, s) => {
    if (t < s) return between(j, i, s, t);
    const total =
      level[i][j] * s +
      (irregular?.[i][j] ?? 0) * Number(t === s) +
      (autoregression ? (autoregression[i][j] * slopes[i] ** (t - s)) / (1 - slopes[i] * slopes[j]) : 0);
    if (!cycles) return total;
    const [frequency, other] = [i, j].map((k) => (2 * Math.PI) / cycles[k].period);
    // The real part of a geometric series in the two cycles' complex roots.
    const ratio = cycles[i].damping * cycles[j].damping;
    return (
      total +
      (cycle[i][j] *
        cycles[i].damping ** (t - s) *
        (Math.cos(frequency * (t - s)) - ratio * Math.cos(frequency * (t - s) - frequency + other))) /
        (1 - 2 * ratio * Math.cos(frequency - other) + ratio * ratio)
    );
  };
  const v = build(2 * T, 2 * T, (p, q) => between(Math.floor(p / T), Math.floor(q / T), p % T, q % T));
  const seen = [...build(T / 3, 2 * T, (k, p) => Number(Math.floor(p / 3) === k)), ...identity(2 * T).slice(T)];
  const starts = build(2 * T, 2, (p, i) => Number(Math.floor(p / T) === i));
  const [y, x, w] = [[...data[0].values, ...b], times(seen, starts), invert(outer(times(seen, v), seen))];
  const information = invert(times(transpose(x), w.inverse, x));
  const levels = apply(times(information.inverse, transpose(x), w.inverse), y);
  const residuals = minus(y, apply(x, levels));
  const gain = times(v, transpose(seen), w.inverse);
  const rest = plus(starts, times(gain, x), -1);
  return {
    values: minus(apply(starts, levels), apply(gain, residuals), -1),
    variances: plus(plus(v, times(gain, seen, v), -1), outer(times(rest, information.inverse), rest)).map(
      (row, p) => row[p],
    ),
    logLikelihood:
      -0.5 *
      (y.length * Math.log(2 * Math.PI) +
        w.logDeterminant +
        information.logDeterminant +
        dot(residuals, apply(w.inverse, residuals))),
  };
}

test.each([
  [{}],
  [{ autoregression: true, irregular: true, ranks: { level: 1 } }],
  [{ cycle: true }],
  [{ covariances: "homogeneous" }],
])("the model %j has dense GLS's estimates, errors and likelihood", (options) => {
  const fit = sutse(data, { trend: "level", ...options });
  const slow = dense(fit);
  assertClose(
    fit.estimates.series.map(({ values }) => values),
    slow.values,
    1e-7,
  );
  assertClose(
    fit.standardErrors.series.map(({ values }) => values.map((error) => error * error)),
    slow.variances,
    1e-5,
  );
  assertClose(fit.logLikelihood, slow.logLikelihood, 1e-6);
  const { level, irregular } = fit.covariances;
  for (const size of [0.97, 1.03])
    expect(
      dense({ ...fit, covariances: { ...fit.covariances, level: scaled(level, size) } }).logLikelihood,
    ).toBeLessThan(options.covariances ? Infinity : slow.logLikelihood + 1e-6);
  if (options.ranks) assertClose(level[0][1] ** 2, level[0][0] * level[1][1], 1e-10);
  if (options.covariances) assertClose(irregular, scaled(level, irregular[0][0] / level[0][0]), 1e-10);
});

test.each([
  ["level", 1],
  ["smooth", 2],
])("a %s trend alone is the smoothest path of order %i", (trend, differences) => {
  assertClose(
    sutse(data[0], { frequency: "monthly", trend, irregular: false, horizon: 2 }).estimates.series[0].values,
    disaggregate(data[0], { frequency: "monthly", differences, horizon: 2 }).series.values,
    1e-9,
  );
});

test("with diagonal covariances each series is on its own, and one of ratio 1 is a structural model", () => {
  const fit = sutse({ a: sumsOf(a, 3), b }, { ratios: { a: 3 }, trend: "drift", covariances: "diagonal" });
  const [first, second] = [
    sutse({ a: sumsOf(a, 3) }, { ratios: { a: 3 }, trend: "drift" }),
    structuralModel(b, { trend: "drift" }),
  ];
  assertClose(fit.logLikelihood, first.logLikelihood + second.logLikelihood, 1e-6);
  assertClose([fit.covariances.irregular[1][1], fit.covariances.level[1][1]], estimatesOf(second), 1e-3);
});

test("a shared seasonal reaches a series whose own cannot be seen", () => {
  const pattern = [6, -2, -4, 1, 5, 3, -3, -6, 2, 4, -5, -1];
  const seasonal = (values, size) => values.map((value, t) => value + size * pattern[t % 12]);
  const both = (ratio, start) => [
    createSeries(sumsOf(seasonal(a, 2), ratio), { name: "a", start }),
    createSeries(seasonal(b, 1), { name: "b", start: "2000-01" }),
  ];
  const options = { trend: "level", seasonal: true, ranks: { seasonal: 0 } };
  assertFails(() => sutse(both(3, "2000Q1"), options), "not-identified", /"a"/);
  const withLoading = (series, loading) =>
    sutse(series, { ...options, sharedSeasonals: 1, ...(loading && { seasonalLoadings: [[loading], [1]] }) });
  const [plain, given, free] = [
    withLoading(data, 2),
    withLoading(both(3, "2000Q1"), 2),
    withLoading(both(3, "2000Q1")),
  ];
  const seasons = (fit, i) => [...fit.components.seasonal.series[i].values];
  // A fixed pattern that is added to the data is added to the estimate.
  assertClose(seasons(given, 0), seasonal(seasons(plain, 0), 2), 1e-4);
  assertClose(given.adjusted.series[1].values, plain.adjusted.series[1].values, 1e-6);
  assertClose(
    aggregate(free.estimates.series[0], { frequency: "quarterly", conversion: "sum" }).values,
    sumsOf(seasonal(a, 2), 3),
    1e-10,
  );
  const loading = seasons(free, 0)[0] / seasons(free, 1)[0];
  for (const other of [2, 0.97 * loading, 1.03 * loading])
    expect(withLoading(both(3, "2000Q1"), other).logLikelihood).toBeLessThan(free.logLikelihood);
});

test("models that rule the data out are refused", () => {
  assertFails(
    () => sutse(data, { trend: "level", irregular: false, ranks: { level: 1 } }),
    "invalid-option",
    /fewer shocks/,
  );
  assertFails(() => sutse(data, { ranks: { cycle: 1 } }), "invalid-option", /no shocks to the cycle/);
  assertFails(() => sutse(data, { conversion: { c: "mean" } }), "unknown-option");
});

test("in other units, each observation that no diffuse state uses up adds its Jacobian to the likelihood", () => {
  const options = { trend: "drift", seasonal: 3, sharedSeasonals: 1, ranks: { seasonal: 0 }, ratios: { a: 2 } };
  const fit = (unitOfA, unitOfB) =>
    sutse(
      { a: sumsOf(a, 2).map((value) => unitOfA * value), b: b.map((value) => unitOfB * value) },
      { ...options, seasonalLoadings: [[(2 * unitOfA) / unitOfB], [1]] },
    );
  const [plain, other] = [fit(1, 1), fit(4, 32)];
  // Each series has a diffuse level and slope, and b has the two diffuse states of the seasonal too.
  assertClose(plain.logLikelihood - other.logLikelihood, (T / 2 - 2) * Math.log(4) + (T - 4) * Math.log(32), 1e-10);
  assertClose(other.covariances.level[0][1], 4 * 32 * plain.covariances.level[0][1], 1e-10);
  const { adjusted, components } = other;
  assertClose(
    adjusted.series[0].values,
    minus([...components.level.series[0].values], components.irregular.series[0].values, -1),
    1e-10,
  );
});

test("the likelihood of means is that of their sums, plus the Jacobian of each", () => {
  const fit = (values, conversion) => sutse({ a: values, b }, { ratios: { a: 3 }, trend: "level", conversion });
  const means = sumsOf(a, 3).map((total) => total / 3);
  assertClose(fit(means, "mean").logLikelihood - fit(sumsOf(a, 3), "sum").logLikelihood, (T / 3) * Math.log(3), 1e-7);
});

test("every row of the seasonal loadings counts, so only their ratios matter", () => {
  const fit = (seasonalLoadings) =>
    sutse(data, { trend: "level", seasonal: 4, sharedSeasonals: 1, ranks: { seasonal: 0 }, seasonalLoadings });
  const [first, second] = fit([[3], [-2]]).components.seasonal.series.map(({ values }) => [...values]);
  assertClose(first, scaled([second], -1.5)[0], 1e-10);
  assertFails(() => fit([[1], [0]]), "invalid-option", /seasonalLoadings.*zero or collinear/);
});
