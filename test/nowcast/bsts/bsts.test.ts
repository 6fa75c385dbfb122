import { expect, test } from "vitest";
import { usPublications } from "../../../bindings/datasets/index.ts";
import { bsts, createSeries, kalmanFilter } from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { drawUntil, gammaDraw, miscalibrated } from "../../support/calibration.ts";
import { apply, cumulate, dot, invert, outer, range, scaled, sum, transpose } from "../../support/matrix.ts";
import { calendar, data, gdp, monthly, quick } from "../../support/quarterly-target.ts";
import { generator } from "../../support/random.ts";
import { mean, minus } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";

const T = 12;
const PRIOR = {
  trendVariance: 0.05,
  varianceShape: 4,
  varianceScale: 3,
  spike: 0.01,
  slabShape: 3,
  slabScale: 2,
  expectedSize: 1.5,
  slabWeight: 1,
  stateShape: 3,
  stateScale: 0.2,
  stateLimit: 0.15,
};

/** Draws the coefficients from the method's prior. */
function coefficientsOf(random, method, x, variance) {
  const cauchy = () => Math.abs(random.normal() / random.normal());
  if (method === "horseshoe")
    return ((global) => x.map(() => Math.sqrt(variance) * global * cauchy() * random.normal()))(cauchy());
  if (method === "ssvs")
    return ((share) =>
      x.map(() => Math.sqrt((2 / gammaDraw(random, 3)) * (random.uniform() < share ? 1 : 0.01)) * random.normal()))(
      random.uniform(),
    );
  const active = [...x.keys()].filter(() => random.uniform() < 1.5 / x.length);
  const chosen = active.map((j) => x[j].slice(0, T));
  const drawn =
    active.length > 0
      ? apply(
          cholesky(
            scaled(invert(outer(chosen, chosen).map((row, j) => row.with(j, 2 * row[j]))).inverse, 2 * T * variance),
          ),
          random.vector(active.length),
        )
      : [];
  return x.map((_, j) => drawn[active.indexOf(j)] ?? 0);
}

/** Draws the trend over T + 1 periods, and its shocks' deviations, from the method's prior. */
function trendOf(random, method) {
  const theta = random.vector(5).map((value) => Math.sqrt(0.05) * value);
  const shocks = random.matrix(3, T + 1);
  if (method !== "original")
    return {
      deviations: theta.slice(2, 4).map(Math.abs),
      path: ((a, b) => a.map((value, t) => theta[0] + theta[1] * (t + 1) + theta[2] * value + theta[3] * b[t]))(
        cumulate(shocks[0]),
        cumulate(cumulate(shocks[1])),
      ),
    };
  const deviations = range(3).map(() =>
    Math.sqrt(
      drawUntil(
        () => 0.2 / gammaDraw(random, 3),
        (variance) => variance <= 0.15,
      ),
    ),
  );
  let [level, slope, season, before] = theta;
  const path = range(T + 1).map((t) => {
    const value = level + season;
    [level, slope, season, before] = [
      level + slope + deviations[0] * shocks[0][t],
      slope + deviations[1] * shocks[1][t],
      -season - before + deviations[2] * shocks[2][t],
      season,
    ];
    return value;
  });
  return { deviations, path };
}

test.each([
  ["horseshoe", 3],
  ["horseshoe", 14],
  ["ssvs", 3],
  ["ssvs", 14],
  ["original", 4],
])("the %s sampler with %i predictors is calibrated", (method, size) => {
  const names = [
    "errorDeviation",
    "levelDeviation",
    "slopeDeviation",
    "coefficient[y1]",
    "coefficient[y3]",
    "trend[row 6]",
    "nowcast[0]",
  ];
  const trial = (random, seed) => {
    const x = scaled(random.matrix(size, T + 1), method === "horseshoe" ? 0.05 : 1);
    const variance = 3 / gammaDraw(random, 4);
    const b = coefficientsOf(random, method, x, variance);
    const { deviations, path } = trendOf(random, method);
    const y = apply(transpose(x), b).map((value, t) => value + path[t] + Math.sqrt(variance) * random.normal());
    const truth = Object.fromEntries(
      [Math.sqrt(variance), deviations[0], deviations[1], b[0], b[2], path[5], y[T]].map((value, j) => [
        names[j],
        value,
      ]),
    );
    return {
      truth,
      fit: bsts(
        { target: y.with(T, null), ...named(x) },
        {
          target: "target",
          method,
          standardize: false,
          prior: PRIOR,
          ...(method === "original" && { seasonal: 3 }),
          chains: 1,
          burnIn: 300,
          draws: 50,
          thin: 12,
          keep: "all",
          seed,
        },
      ),
    };
  };
  expect(miscalibrated(300, trial, Object.fromEntries(names.map((name) => [name, (get) => get(name)])))).toEqual([]);
});

test.each(["horseshoe", "savs", "ssvs", "original"])(
  "%s finds the months that count, and each publication adds its own",
  (method) => {
    const fit = bsts(data, { ...quick, method, calendar, ...(method === "ssvs" && { prior: { spike: 1e-3 } }) });
    const strong = fit.coefficients.filter(({ inclusionProbability }) => inclusionProbability > 0.9);
    expect([
      fit.period,
      strong.map(({ name, positiveProbability }) => [name, Math.round(positiveProbability)]),
    ]).toEqual([
      "2015Q1",
      [
        ["m0.2", 1],
        ["m1.3", 0],
      ],
    ]);
    // SAVS shrinks what it keeps, by a rule that the next test checks.
    if (method !== "savs")
      assertClose(
        strong.map(({ estimate }) => estimate),
        [0.4, -0.3],
        0.07,
        1,
      );
    const [, early, middle] = fit.vintages.map(({ estimate }) => estimate);
    assertClose(
      middle - early,
      strong[0].estimate * (monthly[0].values[181] - mean(range(60).map((k) => monthly[0].values[3 * k + 1]))),
      1e-9,
    );
    assertClose(fit.estimate, gdp[60], 3, fit.standardError);
    assertClose(
      sum(fit.modelSizes.map((chance, size) => chance * size)),
      sum(fit.coefficients.map(({ inclusionProbability }) => inclusionProbability)),
      1e-9,
    );
    if (method !== "original")
      expect([fit.logBayesFactors.level > 0, fit.logBayesFactors.slope < 0]).toEqual([true, true]);
  },
);

test("SAVS zeroes a draw's coefficient exactly when its cube times the predictor's squares is at most one", () => {
  const x = generator(3).matrix(4, 40);
  const { samples } = bsts(
    { gdp: minus(generator(4).vector(40), x[0], 0.3), ...named(x) },
    { ...quick, standardize: false, keep: "all" },
  );
  assertClose(
    samples["selected[y1]"],
    samples["coefficient[y1]"].map((b) => Math.sign(b) * Math.max(Math.abs(b) - 1 / (b * b * dot(x[0], x[0])), 0)),
    1e-12,
  );
});

test("where the data say nothing, the Bayes factors are one; one-step errors are the Kalman filter's", () => {
  const y = generator(5).vector(10);
  const { logBayesFactors } = bsts(
    { gdp: y },
    { ...quick, standardize: false, prior: { varianceShape: 1e6, varianceScale: 1e18 } },
  );
  assertClose(Object.values(logBayesFactors), [0, 0], 1e-6, 1);
  const { samples } = bsts(
    { gdp: y },
    { ...quick, method: "original", standardize: false, prior: { trendVariance: 2 }, keep: "all" },
  );
  const [noise, first, second] = ["errorDeviation", "levelDeviation", "slopeDeviation"].map(
    (name) => samples[name][7] ** 2,
  );
  const system = {
    design: [[1, 0]],
    observationCovariance: noise,
    transition: [
      [1, 1],
      [0, 1],
    ],
    stateCovariance: [
      [first, 0],
      [0, second],
    ],
    initial: {
      mean: [0, 0],
      covariance: [
        [2, 0],
        [0, 2],
      ],
    },
  };
  assertClose(
    range(10).map((t) => samples[`error[row ${t + 1}]`][7]),
    minus(y, kalmanFilter(y, { system }).predicted.estimates.series[0].values),
    1e-10,
  );
});

test("a log Bayes factor is the log of the prior density at zero over the mean of the draws' densities there", () => {
  const { logBayesFactors, samples } = bsts(data, { ...quick, prior: { trendVariance: 0.3 }, keep: "all" });
  const priorDensity = 1 / Math.sqrt(2 * Math.PI * 0.3);
  assertClose(
    [logBayesFactors.level, logBayesFactors.slope],
    ["level", "slope"].map((state) => Math.log(priorDensity / mean([...samples[`ordinate[${state}]`]].map(Math.exp)))),
    1e-12,
  );
});

test("the paper's calendar has 31 vintages, and ends with every month of every series", () => {
  const publications = usPublications(["search"]);
  const names = [...new Set(publications.flatMap(({ series }) => series))];
  const fit = bsts(
    [data[0], ...names.map((name, i) => createSeries(generator(i).vector(183), { name, start: "2000-01" }))],
    { ...quick, draws: 10, burnIn: 0, calendar: publications },
  );
  expect([names.length, fit.vintages.length, fit.vintages[30].estimate]).toEqual([14, 32, fit.estimate]);
});

test("bad input is refused by name", () => {
  assertFails(() => bsts(data, { target: "m0" }), "frequency-mismatch", /"gdp"/);
  assertFails(
    () => bsts(data, { target: "gdp", calendar: [{ name: "a", series: ["m11"] }] }),
    "unknown-series",
    /"m11"/,
  );
  assertFails(() => bsts({ gdp: gdp.with(3, null) }, { target: "gdp" }), "missing-value", /row 4/);
  assertFails(() => bsts(data, { target: "gdp", seasonal: true }), "invalid-option", /"original"/);
});

test("a quarterly predictor is known only once a publication reaches the end of its quarter", () => {
  const random = generator(8);
  const survey = createSeries(random.vector(84), { name: "survey", start: "2000Q1" });
  const changes = (target, months) => {
    const calendar = months.map((month) => ({ name: `month ${month}`, series: ["survey"], month }));
    const { vintages } = bsts([target, survey], { ...quick, draws: 10, burnIn: 10, calendar });
    return months.map((_, v) => vintages[v + 1].estimate !== vintages[v].estimate);
  };
  expect(changes(data[0], [1, 2, 3])).toEqual([false, false, true]);
  const annual = createSeries(random.vector(20), { name: "gdp", start: "2000" });
  expect(changes(annual, [2, 3, 4, 6, 11, 12])).toEqual([false, true, false, true, true, true]);
});

/** A level with a moving slope, plus twice the first predictor and noise. The last value is to be nowcast. */
function trending(seed, predictorOf = (values) => values) {
  const random = generator(seed);
  const x = random.matrix(3, 81).map(predictorOf);
  const level = cumulate(cumulate(random.vector(81)).map((slope) => 3 + 0.1 * slope + random.normal()));
  const y = level.map((value, t) => value + 2 * x[0][t] + random.normal());
  return {
    y,
    x,
    fit: (options, target = y) => bsts({ gdp: target.with(80, null), ...named(x) }, { ...quick, ...options }),
  };
}

test.each(["horseshoe", "savs", "ssvs", "original"])(
  "%s finds a predictor of a trending target, and no other",
  (method) => {
    for (const predictorOf of [(values) => values, (values) => cumulate(values.map((value) => 2 * value + 1))]) {
      const { y, fit } = trending(9, predictorOf);
      const { coefficients, estimate, standardError } = fit({ method });
      expect(coefficients.map(({ inclusionProbability }) => Math.round(inclusionProbability))).toEqual([1, 0, 0]);
      assertClose(coefficients[0].estimate, 2, 3, coefficients[0].standardError);
      assertClose(estimate, y[80], 3, standardError);
    }
  },
);

test("with the paper's scaling, a trend hides that predictor from SAVS", () => {
  expect(trending(9).fit({ scaling: "levels" }).coefficients[0].inclusionProbability).toBeLessThan(0.1);
});

test("a shift of a trending target moves the nowcast by its size, and a wild value of a steady one not at all", () => {
  const { y, fit } = trending(10);
  const [calm, shifted] = [
    fit({}),
    fit(
      {},
      y.map((value, t) => value - (t >= 70 ? 90 : 0)),
    ),
  ];
  expect([calm.omittedPeriods, shifted.omittedPeriods]).toEqual([undefined, ["row 71"]]);
  assertClose(shifted.estimate, calm.estimate - 90, 0.25, calm.standardError);
  assertClose(shifted.standardError, calm.standardError, 0.15);

  const wild = data.with(0, { ...data[0], values: data[0].values.with(30, 1e9) });
  const [usual, omitting] = [bsts(data, quick), bsts(wild, quick)];
  expect(omitting.omittedPeriods).toEqual(["2007Q3"]);
  assertClose(omitting.estimate, usual.estimate, 0.25, usual.standardError);
  expect(bsts(wild, { ...quick, draws: 20, outliers: "keep" }).standardError).toBeGreaterThan(1e6);
});
