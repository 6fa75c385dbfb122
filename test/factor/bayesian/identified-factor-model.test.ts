import { describe, expect, test } from "vitest";
import { identifiedFactorModel } from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { drawUntil, gammaDraw, miscalibrated, nameCells } from "../../support/calibration.ts";
import {
  apply,
  diagonal,
  dot,
  identity,
  invert,
  outer,
  plus,
  range,
  rowsOf,
  scaled,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, regress } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { globalFactor, panel, quick, regionalFactors } from "./multi-level-sample.ts";

const PRIOR = { loadingVariance: 0.5, slopeVariance: 0.1, varianceShape: 4, varianceScale: 3, initialVariance: 2 };
const LABELS = ["factor1", "factor2"];
const REGRESSORS = [...LABELS, ...LABELS.map((label) => `${label}.lag1`), "constant"];
const NAMES = ["y1", "y2", "y3", "y4"];
const at = (series, factor, lag = 0) => ({ series: `y${series}`, factor: `factor${factor}`, lag });

const inverseWishart = (random, n) =>
  ((root) => invert(scaled(outer(root, root), 1 / 6)).inverse)(random.matrix(n, 8 + n - 1));
const inverseGammas = (random, n) => diagonal(range(n).map(() => 3 / gammaDraw(random, 4)));

/**
 * Draws a model with two factors and their first lags from the prior, and data from it. `restrict` imposes the
 * restrictions on the loadings.
 */
function fromPrior(random, { shocks: form, dynamics, errorLags = 0, errorCovariance, restrict }) {
  const loadings = restrict(() => scaled(random.matrix(4, 5), Math.sqrt(0.5)));
  const shocks = { identity: identity(2), diagonal: inverseGammas(random, 2), full: inverseWishart(random, 2) }[form];
  const slopes = scaled(
    times(cholesky(shocks), dynamics ? diagonal(random.vector(2)) : random.matrix(2, 2)),
    Math.sqrt(0.1),
  );
  const errors = inverseGammas(random, 4);
  const pair = inverseWishart(random, 2);
  if (errorCovariance) for (const i of [0, 1]) errors[2 + i] = [0, 0, ...pair[i]];
  const rho = random.vector(4).map((value) => errorLags * Math.sqrt(0.1) * value);
  const path = [random.vector(2).map((value) => Math.SQRT2 * value)];
  while (path.length <= 14)
    path.push(plus([apply(slopes, path.at(-1))], [apply(cholesky(shocks), random.vector(2))])[0]);
  const rows = [];
  let noise = [0, 0, 0, 0];
  for (let t = 0; t < 14; t++) {
    const common = apply(loadings, [...path[t + 1], ...path[t], 1]);
    noise =
      t < errorLags
        ? common.map((value) => random.normal() - value)
        : apply(cholesky(errors), random.vector(4)).map((shock, i) => shock + rho[i] * noise[i]);
    rows.push(plus([common], [noise])[0]);
  }
  const truth = {
    "variance[y3]": errors[2][2],
    "errorSlope[lag1, y2]": rho[1],
    "errorCovariance[y3, y4]": errors[2][3],
    "factor1[row 3]": path[3][0],
    "factor2[row 14]": path[14][1],
  };
  nameCells(truth, "loading", REGRESSORS, NAMES, (c, i) => loadings[i][c]);
  nameCells(truth, "slope", LABELS, REGRESSORS.slice(2, 4), (i, j) => slopes[i][j]);
  nameCells(truth, "shockCovariance", LABELS, LABELS, (i, j) => shocks[i][j]);
  return { truth, rows };
}

const withTop = (top) => (draw) =>
  draw().map((row, i) => row.map((value, j) => (i < 2 && j < 2 ? top(i, j, value) : value)));
const triangular = withTop((i, j, value) => (j > i ? 0 : i === j ? Math.abs(value) : value));

/**
 * Two loadings add up to one, so that only their difference is free. The first of them, and two other loadings, have
 * signs.
 */
function tiedAndSigned(draw) {
  const loadings = drawUntil(
    () => withTop((i, j, value) => (j > i ? 0 : i === j ? 1 : value))(draw),
    (l) => 1 + l[2][0] - l[3][0] > 0 && l[2][1] < 0 && l[2][2] > 0,
  );
  const half = (loadings[2][0] - loadings[3][0]) / 2;
  [loadings[2][0], loadings[3][0]] = [0.5 + half, 0.5 - half];
  return loadings;
}

const DESIGNS = {
  "triangular, with AR errors": [{ shocks: "identity", errorLags: 1, restrict: triangular }, { errorLags: 1 }],
  "identity, with correlated errors": [
    { shocks: "full", errorCovariance: true, restrict: withTop((i, j) => Number(i === j)) },
    { identification: "identity", errorCovariance: [["y3", "y4"]] },
  ],
  "identity, with white errors": [
    { shocks: "full", restrict: withTop((i, j) => Number(i === j)) },
    { identification: "identity" },
  ],
  "unit-diagonal, with ties, signs and diagonal dynamics": [
    { shocks: "diagonal", dynamics: true, restrict: tiedAndSigned },
    {
      identification: "unit-diagonal",
      dynamics: "diagonal",
      restrictions: [
        {
          sum: [
            { ...at(3, 1), weight: 2 },
            { ...at(4, 1), weight: 2 },
          ],
          value: 2,
        },
        { ...at(3, 1), sign: 1 },
        { ...at(3, 2), sign: -1 },
        { ...at(3, 1, 1), sign: 1 },
      ],
    },
  ],
};

test.each(Object.entries(DESIGNS))("the sampler is calibrated: %s", (_, [design, options]) => {
  const watched = [
    "variance[y3]",
    "factor1[row 3]",
    "factor2[row 14]",
    "loading[factor1, y3]",
    "loading[factor2, y3]",
    "loading[factor1.lag1, y3]",
    "loading[factor2, y2]",
    "loading[constant, y1]",
    "slope[factor1, factor1.lag1]",
    "slope[factor2, factor1.lag1]",
    "shockCovariance[factor2, factor2]",
    "shockCovariance[factor1, factor2]",
    ...(design.errorLags ? ["errorSlope[lag1, y2]"] : []),
    ...(design.errorCovariance ? ["errorCovariance[y3, y4]"] : []),
  ];
  const trial = (random, seed) => {
    const { truth, rows } = fromPrior(random, design);
    return {
      truth,
      fit: identifiedFactorModel(rows, {
        factors: 2,
        loadingLags: 1,
        constant: true,
        center: false,
        prior: PRIOR,
        ...options,
        chains: 1,
        burnIn: 60,
        draws: 30,
        thin: 5,
        keep: "all",
        seed,
      }),
    };
  };
  expect(miscalibrated(300, trial, Object.fromEntries(watched.map((name) => [name, (get) => get(name)])))).toEqual([]);
});

describe("the marginal likelihood", () => {
  const x = generator(9)
    .matrix(2, 10)
    .map((values, i, [first]) => values.map((value, t) => value + i * first[t]));

  /**
   * Returns log p(X1 | X0) for one factor with one lag, by averaging the Kalman filter's likelihood over draws from the
   * prior.
   */
  function slowEvidence(unit, errorLags) {
    const random = generator(10);
    const totals = [0, 0];
    for (let draw = 0; draw < 150_000; draw++) {
      const b = [unit ? 1 : Math.abs(random.normal()) * Math.SQRT1_2, random.normal() * Math.SQRT1_2];
      const [q, ...r] = range(3).map((j) => (j === 0 && !unit ? 1 : 3 / gammaDraw(random, 4)));
      const phi = Math.sqrt(0.1 * q) * random.normal();
      const rho = [0, 1].map(() => errorLags * Math.sqrt(0.1) * random.normal());
      // The state is the factor and its lag.
      let [a, lagged, p, c, pl, density] = [0, 0, 2, 0, 0, 1];
      for (let t = errorLags; t < 10; t++) {
        [a, lagged, p, c, pl] = [phi * a, a, phi * phi * p + q, phi * p, p];
        for (const i of [0, 1]) {
          const [k, kl] = [b[i] * (p - rho[i] * c), b[i] * (c - rho[i] * pl)];
          const f = b[i] * (k - rho[i] * kl) + r[i];
          const v = x[i][t] - rho[i] * (x[i][t - 1] ?? 0) - b[i] * (a - rho[i] * lagged);
          density *= Math.exp((-0.5 * v * v) / f) / Math.sqrt(2 * Math.PI * f);
          [a, lagged, p, c, pl] = [
            a + (k * v) / f,
            lagged + (kl * v) / f,
            p - (k * k) / f,
            c - (k * kl) / f,
            pl - (kl * kl) / f,
          ];
        }
        if (t === 5) totals[0] += density;
      }
      totals[1] += density;
    }
    return Math.log(totals[1] / totals[0]);
  }

  test.each([
    ["identity", 0],
    ["identity", 1],
    ["triangular", 0],
  ])("of the %s model with %i error lags is the prior's mean likelihood", (identification, errorLags) => {
    const expected = slowEvidence(identification === "identity", errorLags);
    for (const [method, tolerance, draws] of [
      ["annealing", 0.1, 500],
      ["chib", 0.05, 5000],
      ["importance", 0.15, 5000],
    ]) {
      const fit = identifiedFactorModel(named(x), {
        identification,
        errorLags,
        center: false,
        prior: PRIOR,
        marginalLikelihood: { training: 6, method },
        draws,
        seed: 1,
      });
      assertClose(fit.marginalLikelihood.estimate, expected, tolerance, 1);
    }
  });
});

const names = (first, count) => range(count).map((i) => `y${first + i}`);
const blocks = [{ name: "world" }, { name: "west", series: names(1, 6) }, { name: "east", series: names(7, 6) }];
const correlation = (a, b) => dot(centered(a), centered(b)) / Math.hypot(...centered(a)) / Math.hypot(...centered(b));

test("a multi-level model finds each level's factor and their spillover, which the Bayes factor supports", () => {
  const fit = identifiedFactorModel(named(panel), {
    blocks,
    ...quick,
    compare: [{ dynamics: "diagonal" }],
    marginalLikelihood: { training: 100, method: "chib" },
  });
  expect(
    Math.min(
      ...transpose(rowsOf(fit.factors)).map((path, j) => correlation(path, [globalFactor, ...regionalFactors][j])),
    ),
  ).toBeGreaterThan(0.9);
  assertClose(
    fit.lagMatrices[0],
    [
      [0.6, 0, 0],
      [0, 0.3, 0],
      [0.8, 0, 0.3],
    ],
    0.25,
    1,
  );
  expect(fit.comparison[0].logBayesFactor).toBeLessThan(-10);
  const parts = [
    0.6 ** 2 * dot(centered(globalFactor), centered(globalFactor)),
    1.4 ** 2 * dot(centered(regionalFactors[0]), centered(regionalFactors[0])),
    0,
    0.25 * 300,
  ];
  assertClose(
    fit.varianceShares[0],
    parts.map((part) => part / sum(parts)),
    0.1,
    1,
  );
});

test("the schemes give one common component, and with Jeffreys' prior the loadings are about least squares on the factors", () => {
  const fits = ["triangular", "unit-diagonal", "identity"].map((identification) =>
    identifiedFactorModel(named(panel), {
      factors: 3,
      anchors: ["y1", "y6", "y7"],
      identification,
      prior: "jeffreys",
      ...quick,
    }),
  );
  const [first, ...others] = fits.map((fit) => outer(fit.loadings, rowsOf(fit.factors)));
  for (const other of others) assertClose(other, first, 0.04);
  const { factors, loadings, means, scales } = fits[2];
  assertClose(
    loadings[8],
    regress(
      transpose(rowsOf(factors)),
      panel[8].map((value) => (value - means[8]) / scales[8]),
    ).coefficients,
    0.06,
    1,
  );
});

test("in their own units, the series may be of any size", () => {
  const [plain, large] = [1, 2 ** 30].map((unit) =>
    identifiedFactorModel(named(scaled(panel, unit)), {
      identification: "identity",
      standardize: false,
      ...quick,
      draws: 20,
    }),
  );
  assertClose(large.loadings, plain.loadings, 1e-8);
});

test.each([
  [
    { restrictions: [{ ...at(1, 2), value: 1 }] },
    "invalid-option",
    /conflict.*"y1" on "factor2" is to be both 0 and 1/,
  ],
  [{ restrictions: [{ ...at(1, 1), value: -1 }] }, "invalid-option", /both -1 and positive/],
  [
    {
      restrictions: [1, 2].map((value) => ({
        sum: [
          { ...at(3, 1), weight: 1 },
          { ...at(4, 1), weight: 1 },
        ],
        value,
      })),
    },
    "invalid-option",
    /sums over "y3", "y4"/,
  ],
  [
    {
      restrictions: [
        {
          sum: [
            { ...at(3, 1), weight: 1 },
            { ...at(4, 1), weight: 1 },
          ],
          value: -1,
        },
        { ...at(3, 1), sign: 1 },
        { ...at(4, 1), sign: 1 },
      ],
    },
    "invalid-option",
    /signs and sums/,
  ],
  [{ identification: "none" }, "not-identified", /sign of "factor1"/],
  [
    { identification: "none", restrictions: [1, 2].map((j) => ({ ...at(j, j), sign: 1 })) },
    "not-identified",
    /can be mixed with/,
  ],
  [{ shockCovariance: "diagonal", dynamics: "diagonal" }, "not-identified", /rescaled/],
  [
    { identification: "unit-diagonal", shockCovariance: "full" },
    "not-identified",
    /"factor2" can be mixed with "factor1"/,
  ],
  [{ restrictions: [{ ...at(1, 3), value: 0 }] }, "invalid-option", /no factor "factor3"/],
  [{ restrictions: [{ ...at(1, 1, 1), value: 0 }] }, "invalid-option", /lag 1/],
  [{ anchors: ["y1", "y1"] }, "duplicate-series", /"y1"/],
  [{ errorCovariance: "full", errorLags: 1 }, "invalid-option", /not both/],
  [{ prior: "jeffreys", loadingLags: 24 }, "too-few-rows", /more periods than a factor has loadings/],
  [{ marginalLikelihood: { training: 3 } }, "too-few-rows", /at least 6/],
])("restrictions that conflict or do not identify are refused (%#)", (options, code, message) => {
  assertFails(() => identifiedFactorModel(named(panel), { factors: 2, ...options }), code, message);
});
