import { expect, test } from "vitest";
import { johansen, reversedRank } from "../../../bindings/index.ts";
import { generalizedEigen } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  autoregress,
  cumulate,
  identity,
  invert,
  outer,
  plus,
  range,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, ones } from "../../support/regression.ts";
import { changes, cointegrated, longRun, named, oneSided, residualsOn, symmetrized } from "../../support/slow-vecm.ts";

const raw = cointegrated(generator(1), 3, 1, 120);
const y = raw.map(centered);
const cut = (columns, first, last?) => columns.map((x) => x.slice(first, last));
const statisticAt = (rank, options) =>
  reversedRank(named(raw), { lags: 2, hacLags: 3, ...options }).tests.find((row) => row.rank === rank).statistic;

/** Solves Breitung's (15), |lambda Omega - A'(Z'Z)^-1 A| = 0, with A = Z'X - T Psi. */
function roots(x, z, errors, increments, bandwidth, periods) {
  const a = plus(outer(z, x), oneSided(increments, errors, bandwidth), -periods);
  return generalizedEigen(
    symmetrized(times(transpose(a), invert(outer(z, z)).inverse, a)),
    symmetrized(longRun(errors, bandwidth)),
  );
}

const sums = cut(y.map(cumulate), 0, -1);
const refined = residualsOn(cut(residualsOn(cut(y, 0, -1), y.map(changes)).map(cumulate), 0, -1), cut(y, 2));

test.each([
  [{ refined: false }, y, 4],
  [{}, refined, 4],
  [{ refined: false, hacLags: 0 }, y, 1],
])("the plain statistic with %j sums the smallest roots", (options, errors, bandwidth) => {
  const { values, vectors } = roots(cut(y, 1), sums, errors, errors, bandwidth, 120);
  assertClose(
    [1, 2, 3].map((rank) => statisticAt(rank, options)),
    [1, 2, 3].map((rank) => sum(values.slice(-rank))),
    1e-8,
  );
  const [first] = reversedRank(named(raw), { lags: 2, hacLags: 3, ...options }).vectors;
  assertClose(
    first.map((weight) => weight / first[0]),
    vectors.map((row) => row[2] / vectors[0][2]),
    1e-7,
  );
  expect([Math.max(...first), Math.max(...first.map(Math.abs))]).toEqual([1, 1]);
});

test("the augmented statistic adds given trends, or Johansen's least stationary", () => {
  const estimated = johansen(named(raw), { lags: 2 })
    .vectors.map((vector) => vector.slice(0, 3))
    .slice(1);
  const given = [
    [0, 1, 0],
    [0, 0, 1],
  ];
  for (const [weights, options] of [
    [given, { trends: given }],
    [estimated, {}],
  ]) {
    const trends = times(weights, y);
    const { values } = roots(
      cut(y, 1),
      [...sums, ...cut(trends, 0, -1)],
      refined,
      [...refined, ...cut(trends.map(changes), 1)],
      4,
      120,
    );
    assertClose(statisticAt(1, { statistic: "augmented", ...options }), values[2], 1e-7);
  }
});

test("without the refinement, the augmented statistic takes its nuisance terms from the series", () => {
  const trends = y.slice(1);
  const x = cut(y, 1);
  const { values } = roots(x, [...sums, ...cut(trends, 0, -1)], x, [...x, ...trends.map(changes)], 4, 120);
  const options = { statistic: "augmented", refined: false, trends: identity(3).slice(1) };
  assertClose(statisticAt(1, options), values[2], 1e-7);
});

test("the efficient statistic is that of the residuals on leads and lags", () => {
  const regressors = [
    ones(117),
    ...cut(y.slice(1), 2, -1),
    ...range(3).flatMap((j) => cut(y.slice(1).map(changes), j, j + 117)),
  ];
  const residuals = residualsOn(regressors, cut([y[0]], 2, -1));
  const series = cut(y, 2, -1).map(centered);
  assertClose(
    statisticAt(1, { statistic: "efficient", leads: 1 }),
    roots(cut(residuals, 1), cut(series.map(cumulate), 0, -1), residuals, series, 4, 117).values,
    1e-8,
  );
});

test("the rank is the highest accepted, and the set runs from Johansen's", () => {
  const result = reversedRank(named(cointegrated(generator(2), 4, 2, 600)), { lags: 2, hacLags: 10 });
  expect(result).toMatchObject({ rank: 2, johansenRank: 2, topDownRank: 2, rankSet: [2] });
  expect(result.tests.slice(0, 3).map(({ rank, pValue }) => [rank, pValue < 0.05])).toEqual([
    [4, true],
    [3, true],
    [2, false],
  ]);
  // Serial correlation that is left uncorrected makes the reversed test reject the true rank about two times in three.
  const random = generator(2);
  const fits = range(12).map(() =>
    reversedRank(
      { walk: cumulate(random.vector(2000)), slow: autoregress(random.vector(2000), 0.95) },
      { lags: 1, hacLags: 0, deterministic: "none" },
    ),
  );
  const conflicts = fits.filter(({ rank, johansenRank }) => rank < johansenRank);
  expect(conflicts.length).toBeGreaterThan(2);
  for (const { rankSet, warnings } of conflicts)
    expect([rankSet, warnings]).toEqual([[], [expect.stringContaining("no rank passes both")]]);
});

test("one series with no mean gives a test of stationarity, and thirteen are simulated", () => {
  expect([raw[2], generator(3).vector(200)].map((x) => reversedRank({ x }, { deterministic: "none" }).rank)).toEqual([
    0, 1,
  ]);
  assertFails(() => reversedRank({ x: raw[2] }), "shape-mismatch", /stationarityTest/);
  expect(reversedRank(named(cointegrated(generator(4), 13, 2, 300)), { lags: 1 }).warnings.join()).toMatch(/simulated/);
});

test("bad trends are refused", () => {
  assertFails(
    () => reversedRank(named(raw), { statistic: "augmented", trends: [[0, 1, 0]] }),
    "invalid-option",
    /2 rows of 3/,
  );
  assertFails(
    () =>
      reversedRank(named(raw), {
        statistic: "augmented",
        trends: [
          [0, 1, 0],
          [0, 2, 0],
        ],
      }),
    "collinear",
  );
});
