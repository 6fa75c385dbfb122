import { describe, expect, test } from "vitest";
import { aggregate, createSeries, disaggregate, getSeries, slice, structuralModel } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  autoregress,
  build,
  cumulate,
  diagonal,
  dot,
  invert,
  outer,
  plus,
  range,
  scaled,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, minus, ones, regress, rootDiagonal } from "../../support/regression.ts";
import { sharedPanel, sharedReference, sharedTest } from "../../support/shared.ts";

const PEERS = {
  "chow-lin": {},
  "chow-lin-fixed": { rho: 0.8 },
  "chow-lin-mle": {},
  "chow-lin-maxlog": {},
  "chow-lin-ssr": { estimator: "least-squares" },
  "chow-lin-minrss-quilis": { estimator: "least-squares" },
  "chow-lin-minrss-ecotrim": { estimator: "least-squares-correlation" },
  fernandez: { method: "fernandez" },
  "litterman-maxlog": { method: "litterman" },
  "litterman-fixed": { method: "litterman", rho: 0.5 },
  "denton-pfd": { method: "denton" },
  "denton-afd": { method: "denton", proportional: false },
  "denton-cholette": { method: "denton" },
  denton: { method: "denton-original" },
};

sharedTest.each(["disaggregation", "disaggregation-tempdisagg"])("every case of %s matches", async (file) => {
  const sales = await sharedPanel("swisspharma-annual.csv");
  const indicators = slice(getSeries(await sharedPanel("swisspharma-quarterly.csv"), "exports"), {
    from: 1975,
    to: 2010,
  });
  for (const {
    method,
    options = "",
    fixedRho,
    aggregation,
    values,
    coefficients,
    standardErrors,
    logLikelihood,
  } of sharedReference(file).cases) {
    const settings = {
      ...PEERS[method],
      ...(fixedRho && { rho: fixedRho }),
      ...(options.includes("truncated") && { rhoRange: [-0.999, 0.999] }),
      ...(options.includes("additive") && { proportional: false }),
    };
    const fit = disaggregate(sales, { indicators, conversion: aggregation, ...settings });
    assertClose(fit.series.values, values, 1e-6);
    if (coefficients)
      assertClose(
        [...estimatesOf(fit), ...errorsOf(fit), fit.logLikelihood].map(
          (value, j) => value / [...coefficients, ...standardErrors, logLikelihood][j],
        ),
        ones(5),
        1e-4,
      );
  }
});

const random = generator(1);
const x = cumulate(random.vector(38)).map((value) => 30 + value);
const truth = minus(
  x.map((value) => 2 * value),
  autoregress(random.vector(38), 0.8),
);
const ROWS = { sum: () => 1, mean: () => 1 / 3, first: (j) => Number(j === 0), last: (j) => Number(j === 2) };
const aggregation = (conversion = "sum", count = 12) =>
  build(count, 38, (k, t) => (Math.floor(t / 3) === k ? ROWS[conversion](t % 3) : 0));
const totals = apply(aggregation(), truth);
const filter = (weights) => build(38, 38, (t, s) => weights[t - s] ?? 0);
const differences = (order) => filter(order === 1 ? [1, -1] : [1, -2, 1]).slice(order);

/** The y that minimizes y'P y / 2 - c'y under A y = b. */
const constrained = (p, c, a, b) =>
  apply(
    invert([
      ...p.map((row, t) => [...row, ...a.map((constraint) => constraint[t])]),
      ...a.map((row) => [...row, ...a.map(() => 0)]),
    ]).inverse,
    [...c, ...b],
  );

describe.each(Object.keys(ROWS))("by %s", (conversion) => {
  const a = aggregation(conversion);
  const target = apply(a, truth);

  test.each([
    ["chow-lin", { rho: 0.7 }, build(38, 38, (t, s) => 0.7 ** Math.abs(t - s) / 0.51)],
    ["fernandez", {}, invert(times(transpose(filter([1, -1])), filter([1, -1]))).inverse],
    ["litterman", { rho: 0.4 }, invert(times(transpose(filter([1, -1.4, 0.4])), filter([1, -1.4, 0.4]))).inverse],
  ])("%s is dense GLS, with its standard errors, past the target too", (method, options, v) => {
    const design = x.map((value) => [1, value]);
    const w = invert(outer(times(a, v), a)).inverse;
    const sums = times(a, design);
    const precision = invert(times(transpose(sums), w, sums)).inverse;
    const b = apply(times(precision, transpose(sums), w), target);
    const residuals = minus(target, apply(sums, b));
    const gain = times(v, transpose(a), w);
    const rest = plus(design, times(gain, sums), -1);
    const variance = dot(residuals, apply(w, residuals)) / 10;
    const fit = disaggregate(target, { indicators: x, ratio: 3, method, conversion, ...options });
    assertClose(fit.series.values, minus(apply(design, b), apply(gain, residuals), -1), 1e-10);
    assertClose(
      fit.standardErrors.values.map((error) => error * error),
      plus(plus(v, times(gain, a, v), -1), outer(times(rest, precision), rest)).map((row, t) => variance * row[t]),
      1e-8,
    );
    assertClose(errorsOf(fit), rootDiagonal(scaled(precision, variance)), 1e-9);
  });

  test.each([1, 2])("the smoothing methods minimize the squares of differences of order %i", (order) => {
    const penalty = times(transpose(differences(order)), differences(order));
    const smoothest = (p, around) => constrained(p, apply(p, around), a, target).slice(0, 38);
    const fit = (options) =>
      disaggregate(target, { ratio: 3, conversion, differences: order, ...options }).series.values;
    const inverse = diagonal(x.map((value) => 1 / value));
    const slope = regress([ones(12), apply(a, x)], target).coefficients[1];
    assertClose(
      fit({ horizon: 2 }),
      smoothest(
        penalty,
        x.map(() => 0),
      ),
      1e-9,
    );
    assertClose(
      fit({ method: "denton", indicators: x }),
      smoothest(
        times(inverse, penalty, inverse),
        x.map(() => 0),
      ),
      1e-8,
    );
    assertClose(fit({ method: "denton", indicators: x, proportional: false }), smoothest(penalty, x), 1e-9);
    assertClose(
      fit({ method: "ginsburgh", indicators: x }),
      smoothest(
        penalty,
        x.map((value) => slope * value),
      ),
      1e-9,
    );
  });
});

test("Gomez's estimates and likelihood are those of the differences' dense covariance, at its peak", () => {
  const fit = disaggregate(totals, { indicators: x, ratio: 3, method: "gomez", order: [0, 1, 1], constant: false });
  const dense = (theta) => {
    const root = times(
      filter(ones(38)),
      build(38, 39, (t, s) => (s === t + 1 ? 1 : s === t ? theta : 0)),
    );
    const a = times(
      build(11, 12, (k, j) => Number(j === k + 1) - Number(j === k)),
      aggregation(),
    );
    const { inverse, logDeterminant } = invert(outer(times(a, root), times(a, root)));
    const [y, z] = [apply(a, truth), apply(a, x)];
    const b = dot(z, apply(inverse, y)) / dot(z, apply(inverse, z));
    const e = minus(y, z, b);
    return { b, value: -0.5 * (11 * (Math.log((2 * Math.PI * dot(e, apply(inverse, e))) / 11) + 1) + logDeterminant) };
  };
  const [theta] = fit.arma.movingAverage;
  assertClose([estimatesOf(fit)[0], fit.logLikelihood], [dense(theta).b, dense(theta).value], 1e-9);
  expect(Math.max(...range(19).map((j) => dense(j / 10 - 0.9).value))).toBeLessThan(fit.logLikelihood + 1e-6);
});

test("Al-Osh's values for a period are those that smoothing gives with no later totals", () => {
  const options = { ratio: 3, order: [0, 2, 0], constant: false };
  assertClose(
    disaggregate(totals, { ...options, method: "al-osh" }).series.values.slice(18, 21),
    disaggregate(totals.slice(0, 7), { ...options, method: "gomez" }).series.values.slice(18),
    1e-10,
  );
});

describe("models that match the totals' own", () => {
  const long = cumulate(autoregress(generator(2).vector(1600), 0.8));
  const yearly = range(400).map((k) => sum(long.slice(4 * k, 4 * k + 4)));
  const autocovariance = (weights, lag) => dot(weights.slice(lag), weights);
  const ofTotals = ({ autoregressive: [ar = 0], movingAverage }, order) => {
    const weights = range(order + 1).reduce(
      (all) => all.map((_, t) => sum(all.slice(Math.max(t - 3, 0), t + 1))),
      autoregress(
        range(900).map((t) => [1, ...movingAverage][t] ?? 0),
        ar,
      ),
    );
    return [1, 2].map((lag) => autocovariance(weights, 4 * lag) / autocovariance(weights, 0));
  };

  test("Stram and Wei's has the totals' autocorrelations", () => {
    const { arma, warnings } = disaggregate(yearly, { ratio: 4, method: "stram-wei" });
    const slope = arma.autoregressive[0] ** 4;
    const changes = yearly.slice(1).map((value, k) => value - yearly[k]);
    expect(warnings).toEqual([]);
    assertClose(slope, regress([ones(398), changes.slice(0, -1)], changes.slice(1)).coefficients[1], 0.01, 1);
    assertClose(ofTotals(arma, 1), [slope, slope * slope], 1e-6);
  });

  test("Stram and Wei's falls back on smoothing where a negative root has no even root", () => {
    const zigzag = cumulate(autoregress(generator(3).vector(40), -0.7));
    const fit = disaggregate(zigzag, { ratio: 4, method: "stram-wei" });
    expect(fit.warnings).toEqual([expect.stringContaining("smoothest")]);
    assertClose(fit.series.values, disaggregate(zigzag, { ratio: 4 }).series.values, 1e-12);
  });

  test("Hotta and Vasconcellos's has the autocorrelations of the totals' local linear trend", () => {
    const draws = generator(4);
    const noisy = cumulate(minus(cumulate(draws.vector(1600)), draws.vector(1600), 8)).map(
      (value) => value + 40 * draws.normal(),
    );
    const sums = range(400).map((k) => sum(noisy.slice(4 * k, 4 * k + 4)));
    const [irregular, level, slope] = estimatesOf(structuralModel(sums, { trend: "local-linear" }));
    const variance = 6 * irregular + 2 * level + slope;
    assertClose(
      ofTotals(disaggregate(sums, { ratio: 4, method: "hotta-vasconcellos" }).arma, 2),
      [(-4 * irregular - level) / variance, irregular / variance],
      1e-5,
    );
  });
});

test.each([
  ["2019-11", "daily", "2019-10-20", 520],
  ["2019-11", "weekly", "2019-10-19", 75],
  ["2019Q4", "weekly", "2019-09-06", 200],
  ["2019", "daily", "2019-01-01", 5200],
  ["2019", "monthly", "2018-07", 180],
])("from %s on, %s estimates meet the target by every conversion", (start, frequency, first, length) => {
  const target = createSeries([5, 7, null, 9, 8, 12, 11, 15, 13, 12, 18, 17, 19, 22], { name: "gdp", start });
  const indicators = createSeries(
    cumulate(generator(5).vector(length)).map((value) => 500 + value),
    { start: first, frequency },
  );
  for (const conversion of Object.keys(ROWS)) {
    for (const method of ["chow-lin", "litterman", "denton"]) {
      const { series } = disaggregate(target, { indicators, conversion, method });
      const back = slice(aggregate(series, { frequency: target.calendar.frequency, conversion }), {
        from: start,
      }).values;
      expect([series.calendar, series.values.length]).toEqual([indicators.calendar, length]);
      assertClose(back.slice(0, 14).with(2, Number.NaN), target.values, 1e-10);
    }
  }
});

test.each([1, 2])("the non-negative path is the constrained minimum, not a clipped one (order %i)", (order) => {
  const target = [90, 1, 0.5, 60, 0, 0, 30, 2, 100, 1, 1, 0.1];
  const options = { ratio: 3, differences: order, horizon: 2 };
  expect(disaggregate(target, options).warnings).toEqual([expect.stringMatching(/never negative.*"nonNegative"/)]);
  const y = [...disaggregate(target, { ...options, nonNegative: true }).series.values];
  assertClose(apply(aggregation(), y), target, 1e-11);
  expect(Math.min(...y)).toBe(0);
  // In each run the positive periods share the least slope of the objective; past the target that slope is zero.
  const slopes = apply(times(transpose(differences(order)), differences(order)), y);
  for (const t of range(38)) {
    const least = t < 36 ? Math.min(...slopes.slice(t - (t % 3), t - (t % 3) + 3)) : 0;
    assertClose(y[t] > 1e-9 ? slopes[t] : Math.min(slopes[t], least), least, 1e-7, 1);
  }
});

test("units and offsets change the result by themselves only", () => {
  const plain = disaggregate(totals, { indicators: x, ratio: 3 });
  const other = disaggregate(
    totals.map((value) => 1e9 * (value + 3000)),
    { indicators: x.map((value) => 1e-6 * (value + 1e4)), ratio: 3 },
  );
  assertClose(
    other.series.values.map((value) => value / 1e9 - 1000),
    plain.series.values,
    1e-6,
  );
});

test("the uniform method gives each short period an equal share", () => {
  expect([...disaggregate([3, 6], { ratio: 3, method: "uniform" }).series.values]).toEqual([1, 1, 1, 2, 2, 2]);
});

test.each([
  ["2000-02", 1, "2000Q2"],
  ["2000-04", 1, "2000Q2"],
  ["2000-05", 2, "2000Q3"],
])("a target is cut to the periods that an indicator from %s covers whole", (start, lost, first) => {
  const indicators = createSeries(x, { name: "ip", start });
  const fit = disaggregate(createSeries(totals, { name: "gdp", start: "2000Q1" }), { indicators });
  const sliced = disaggregate(createSeries(totals.slice(lost), { name: "gdp", start: first }), { indicators });
  const note = `The values of "gdp" before ${first} are left out, since the indicator "ip" starts in ${start}.`;
  expect(fit).toEqual({ ...sliced, warnings: [...sliced.warnings, note] });
});

test.each([
  ["fernandez", 0],
  ["gomez", 1],
])("with %s, the density of means is that of their sums times the runs' lengths", (method, diffuse) => {
  const days = [31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
  const fit = (values, conversion) =>
    disaggregate(createSeries(values.with(4, null), { name: "y", start: "2000-01" }), {
      frequency: "daily",
      method,
      conversion,
      ...(diffuse && { order: [0, 1, 0] }),
    });
  const means = totals.map((total, k) => total / days[k]);
  const counted = days.filter((_, k) => k >= diffuse && k !== 4);
  assertClose(
    fit(means, "mean").logLikelihood - fit([...totals], "sum").logLikelihood,
    Math.log(counted.reduce((product, length) => product * length)),
    1e-9,
  );
});

test("bad input is refused with the series and the dates", () => {
  const gdp = createSeries(totals, { name: "gdp", start: "2000Q1" });
  const monthly = (name, values, start = "2000-01") => createSeries(values, { name, start });
  assertFails(
    () => disaggregate(gdp, { indicators: monthly("ip", x, "1999-02") }),
    "shape-mismatch",
    /"ip" runs from 1999-02 to 2002-03, but "gdp" needs 2000-01 to 2002-12/,
  );
  assertFails(() => disaggregate(gdp, { indicators: monthly("ip", x, "2002-11") }), "shape-mismatch", /from 2002-11/);
  assertFails(
    () => disaggregate(gdp, { indicators: monthly("ip", x.with(4, null)) }),
    "missing-value",
    /"ip".*2000-05/,
  );
  assertFails(
    () =>
      disaggregate(gdp, {
        indicators: [
          monthly("ip", x),
          monthly(
            "copy",
            x.map((value) => 2 * value + 1),
          ),
        ],
      }),
    "collinear",
    /"copy".*"ip"/,
  );
  assertFails(
    () => disaggregate(gdp, { indicators: monthly("ip", x.with(3, 0)), method: "denton" }),
    "non-positive",
    /2000-04/,
  );
  assertFails(() => disaggregate(gdp, { frequency: "annual" }), "frequency-mismatch");
  assertFails(() => disaggregate(gdp), "missing-option");
  assertFails(
    () => disaggregate(gdp, { frequency: "monthly", method: "fernandez", rho: 0.5 }),
    "invalid-option",
    /"rho"/,
  );
  assertFails(() => disaggregate([1, 2], { indicators: x, ratio: 3 }), "too-few-rows");
  assertFails(() => disaggregate([1, -2], { ratio: 3, nonNegative: true }), "non-positive");
});
