import { expect, test } from "vitest";
import { sparseBayesianFactors } from "../../../bindings/index.ts";
import { cholesky, solveLyapunov } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { betaDraw, drawUntil, gammaDraw, miscalibrated, nameCells } from "../../support/calibration.ts";
import { apply, build, diagonal, dot, identity, plus, range, sum } from "../../support/matrix.ts";
import { mean } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { loadings, quick, x } from "./sparse-sample.ts";

const [N, T] = [4, 12];
const LABELS = ["factor1", "factor2"];
const NAMES = range(N).map((i) => `y${i + 1}`);
const PRIOR = {
  share: 0.5,
  strength: 4,
  inclusion: 0.7,
  slabShape: 3,
  slabScale: 2,
  varianceShape: 3,
  varianceScale: 2,
  slopeVariance: 0.2,
  crossShrinkage: 0.5,
};

/**
 * Draws parameters and data from the prior. The model takes the first `errorLags` values as given, so they may be
 * anything.
 */
function fromPrior(random, { loadings: form, initialVariance }, errorLags) {
  const shares = LABELS.map(() => betaDraw(random, 2, 2));
  const slabs = LABELS.map(() => 2 / gammaDraw(random, 3));
  const chance = (j) => ({ "two-layer": 0.7 * shares[j], "one-layer": shares[j], normal: 1 })[form];
  const loadings = build(N, 2, (_, j) => (random.uniform() < chance(j) ? Math.sqrt(slabs[j]) * random.normal() : 0));
  const slopes = drawUntil(
    () => build(2, 2, (i, j) => Math.sqrt(i === j ? 0.2 : 0.1) * random.normal()),
    ([[a, b], [c, d]]) => Math.abs(a * d - b * c) < 1 && Math.abs(a + d) < 1 + a * d - b * c,
  );
  const errorSlopes = NAMES.map(() =>
    drawUntil(
      () => range(errorLags).map(() => Math.sqrt(0.2) * random.normal()),
      ([a = 0, b = 0]) => Math.abs(b) < 1 && Math.abs(a) < 1 - b,
    ),
  );
  const variances = NAMES.map(() => 2 / gammaDraw(random, 3));
  const path = [
    apply(
      cholesky(initialVariance === "stationary" ? solveLyapunov(slopes, identity(2)) : diagonal([2, 2])),
      random.vector(2),
    ),
  ];
  while (path.length < T + Math.max(1 - errorLags, 0))
    path.push(plus([apply(slopes, path.at(-1))], [random.vector(2)])[0]);
  const factors = path.slice(-T);
  const x = loadings.map((row, i) => {
    const errors = range(errorLags).map((t) => random.normal() - dot(row, factors[t]));
    while (errors.length < T)
      errors.push(dot(errorSlopes[i], errors.toReversed()) + Math.sqrt(variances[i]) * random.normal());
    return errors.map((error, t) => error + dot(row, factors[t]));
  });
  const truth = { "variance[y1]": variances[0], "errorSlope[lag1, y2]": errorSlopes[1][0] };
  nameCells(truth, "loading", LABELS, NAMES, (j, i) => loadings[i][j]);
  nameCells(
    truth,
    "slope",
    LABELS,
    LABELS.map((label) => `${label}.lag1`),
    (i, j) => slopes[i][j],
  );
  for (const [j, label] of LABELS.entries())
    Object.assign(
      truth,
      { [`share[${label}]`]: shares[j], [`slabVariance[${label}]`]: slabs[j] },
      Object.fromEntries(factors.map((f, t) => [`${label}[row ${t + 1}]`, f[j]])),
    );
  return { truth, x };
}

// None of these quantities depends on the factors' labels or on their rotation.
const overFactors = (term) => (get) => sum(LABELS.map((label) => term(get, label)));
const QUANTITIES = {
  variance: (get) => get("variance[y1]"),
  common: overFactors((get, label) => get(`loading[${label}, y2]`) * get(`${label}[row 5]`)),
  size: overFactors((get, label) => get(`loading[${label}, y3]`) ** 2),
  count: overFactors((get, label) => NAMES.filter((name) => get(`loading[${label}, ${name}]`) !== 0).length),
  slabs: overFactors((get, label) => get(`slabVariance[${label}]`)),
  trace: overFactors((get, label) => get(`slope[${label}, ${label}.lag1]`)),
  first: overFactors((get, label) => get(`${label}[row 1]`) ** 2),
};

function calibrate(prior, errorLags, fitted = {}) {
  const quantities = {
    ...QUANTITIES,
    ...(errorLags > 0 && { errorSlope: (get) => get("errorSlope[lag1, y2]") }),
    ...(prior.loadings !== "normal" && { shares: overFactors((get, label) => get(`share[${label}]`)) }),
  };
  return miscalibrated(
    400,
    (random, seed) => {
      const { truth, x } = fromPrior(random, prior, errorLags);
      const options = {
        factors: 2,
        errorLags,
        center: false,
        labels: seed % 2 ? "random" : "order",
        chains: 1,
        burnIn: 50,
        draws: 40,
        thin: 4,
        keep: "all",
        seed,
      };
      return { truth, fit: sparseBayesianFactors(named(x), { ...options, prior: { ...PRIOR, ...prior, ...fitted } }) };
    },
    quantities,
  );
}

test.each([
  ["two-layer", 2, 1],
  ["one-layer", "stationary", 2],
  ["normal", 2, 0],
])("the %s sampler is calibrated, from the start %s and with %i error lags", (loadings, initialVariance, errorLags) => {
  expect(calibrate({ loadings, initialVariance }, errorLags)).toEqual([]);
});

test("that check finds a prior that is not the data's", () => {
  expect(calibrate({ loadings: "two-layer", initialVariance: 2 }, 1, { inclusion: 0.95 }).join()).toMatch(/count/);
});

test("it finds which series load on what, signs the factors by their majority, and ignores the series' order", () => {
  const fit = sparseBayesianFactors(named(x), {
    ...quick,
    center: false,
    labels: "random",
  });
  expect(fit.loadings.map((row) => row.map(Math.sign))).toEqual(
    loadings.map((row) => row.map((value) => Number(value !== 0))),
  );
  expect(fit).toMatchObject({
    structure: [
      [14, 3],
      [3, 9],
    ],
    redundant: [],
    excluded: range(10).map((i) => `y${21 + i}`),
  });
  expect(Math.min(...fit.recognized)).toBe(1);
  const reversed = sparseBayesianFactors(named(x.toReversed()), { ...quick, center: false });
  assertClose(reversed.loadings.toReversed(), fit.loadings, 0.05);
});

test("a spare factor is called redundant, and too few exclude more series", () => {
  const fit = sparseBayesianFactors(named(x), { ...quick, factors: 3, compare: [1, 2] });
  expect([fit.redundant, fit.warnings.at(-1)]).toEqual([["factor3"], expect.stringContaining('"factor3"')]);
  expect(fit.comparison.map(({ factors: count, excludedShare }) => [count, Math.round(30 * excludedShare)])).toEqual([
    [1, 16],
    [2, 10],
    [3, 10],
  ]);
});

test("under the normal prior every draw's loadings are orthogonal and fall in length", () => {
  const { samples } = sparseBayesianFactors(named(x), { ...quick, prior: { loadings: "normal" }, keep: ["loadings"] });
  const draw = LABELS.map((label) => range(30).map((i) => samples[`loading[${label}, y${i + 1}]`][17]));
  assertClose(dot(...draw), 0, 1e-10, 1);
  expect(dot(draw[0], draw[0])).toBeGreaterThan(dot(draw[1], draw[1]));
});

test("a comparison holds the mean of the series' common shares, and the shares nearest in rank to their quartiles", () => {
  const { commonShares, comparison } = sparseBayesianFactors(named(x), { ...quick, burnIn: 20, draws: 10 });
  const sorted = commonShares.toSorted((a, b) => a - b);
  assertClose(comparison[0].meanCommonShare, mean(commonShares), 1e-14);
  expect(comparison[0].commonShareQuartiles).toEqual([0, 7, 15, 22, 29].map((rank) => sorted[rank]));
});

test("progress counts sweeps, and a signal stops a chain", () => {
  const seen = [];
  sparseBayesianFactors(named(x), { ...quick, onProgress: (progress) => seen.push(progress) });
  expect([seen[0], seen.at(-1)]).toEqual([
    { completed: 50, total: 1400 },
    { completed: 1400, total: 1400 },
  ]);
  const control = new AbortController();
  assertFails(
    () =>
      sparseBayesianFactors(named(x), {
        ...quick,
        burnIn: 1e7,
        signal: control.signal,
        onProgress: () => control.abort(),
      }),
    "canceled",
  );
});

test("bad input is refused by name", () => {
  assertFails(() => sparseBayesianFactors(named(x.slice(0, 3)), { factors: 3 }), "too-many-factors");
  assertFails(
    () => sparseBayesianFactors(named(x), { factors: 2, prior: { share: [0.1] } }),
    "invalid-option",
    /one for each factor/,
  );
  assertFails(() => sparseBayesianFactors(named(x), { prior: { shares: 0.1 } }), "unknown-option", /"share"/);
  assertFails(() => sparseBayesianFactors(named(x.with(1, x[1].with(4, null)))), "missing-value", /"y2"/);
});
