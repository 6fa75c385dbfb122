import { expect, test } from "vitest";
import { usPublications } from "../../../bindings/datasets/index.ts";
import { engine } from "../../../bindings/engine/kernels.ts";
import { normalScores } from "../../../bindings/evaluation/accuracy/density-scores.ts";
import { bsts, createSeries, evaluateBsts, kalmanFilter, slice } from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { drawUntil, gammaDraw, miscalibrated } from "../../support/calibration.ts";
import { apply, cumulate, dot, invert, outer, range, scaled, sum, transpose } from "../../support/matrix.ts";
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
  const own = active.map((j) => x[j].slice(0, T));
  const drawn =
    active.length > 0
      ? apply(
          cholesky(scaled(invert(outer(own, own).map((row, j) => row.with(j, 2 * row[j]))).inverse, 2 * T * variance)),
          random.vector(active.length),
        )
      : [];
  return x.map((_, j) => drawn[active.indexOf(j)] ?? 0);
}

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

const random = generator(2);
const monthly = range(10).map((i) =>
  createSeries(
    random.vector(183).map((value) => 100 + 5 * value),
    { name: `m${i}`, start: "2000-01" },
  ),
);
const signal = (k) => 0.4 * (monthly[0].values[3 * k + 1] - 100) - 0.3 * (monthly[1].values[3 * k + 2] - 100);
const level = cumulate(random.vector(61));
const gdp = range(61).map((k) => 20 + 0.8 * level[k] + signal(k) + 0.3 * random.normal());
const data = [createSeries(gdp.slice(0, 60), { name: "gdp", start: "2000Q1" }), ...monthly];
const calendar = [
  { name: "early", series: ["m0", "m1"], month: 1 },
  { name: "middle", series: ["m0"], month: 2 },
  { name: "late", series: ["m1"], month: 3 },
];
const quick = { target: "gdp", chains: 2, draws: 300, burnIn: 400, seed: 1 };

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

test("density scores have their definitions", () => {
  const draws = generator(6).vector(50);
  assertClose(
    engine.run((kernels) => kernels.rankedProbabilityScore(Float64Array.from(draws), 0.4)),
    mean(draws.map((a) => Math.abs(a - 0.4) - mean(draws.map((b) => Math.abs(a - b))) / 2)),
    1e-12,
  );
  assertClose(normalScores(0, 1, 0).crps, 0.2337, 1e-4, 1);
  assertClose(
    engine.run((kernels) => kernels.mixtureLogScore(Float64Array.of(0, 1), Float64Array.of(1, 2), 3)),
    Math.log((Math.exp(-4.5) + Math.exp(-0.5) / 2) / 2 / Math.sqrt(2 * Math.PI)),
    1e-12,
  );
});

test("scores improve with each publication that counts, and no nowcast sees later data", () => {
  const options = { ...quick, chains: 1, draws: 100, calendar, seasonallyAdjust: "m5", from: "2012" };
  const found = evaluateBsts(data, options);
  for (const [key, sign] of [
    ["rootMeanSquaredError", 1],
    ["crps", 1],
    ["logScore", -1],
  ])
    expect(sign * (found.vintages[3][key] - Math.min(found.vintages[1][key], found.benchmark[key]))).toBeLessThan(0);
  const later = data.map((series) => ({
    ...series,
    values: series.values.map((value, t) => (t >= (series.name === "gdp" ? 48 : 147) ? value * 2 : value)),
  }));
  expect(evaluateBsts(slice(later, { to: "2012" }), options).nowcasts[0]).toEqual(found.nowcasts[0]);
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
