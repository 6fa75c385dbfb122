import { describe, expect, test } from "vitest";
import { treasuryYields } from "../../../bindings/datasets/index.ts";
import { forecast, graphicalLasso, johansen, selectSeries, sparseVecm, vecm } from "../../../bindings/index.ts";
import { principalAngles, symmetricEigen } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  cumulate,
  dot,
  identity,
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
import { ascending, centered } from "../../support/regression.ts";
import { cointegrated, moments, named, residualsOn, vecmVariables } from "../../support/slow-vecm.ts";

const y = cointegrated(generator(1), 4, 1, 150);
const data = named(y);
const TIGHT = { tolerance: 1e-11, maxIterations: 100_000 };

test.each([
  [1, "constant"],
  [2, "none"],
])("with no penalties, the rank %i and the terms %s, it is Johansen's estimate", (rank, deterministic) => {
  const fit = sparseVecm(data, { rank, deterministic, betaPenalty: 0, gammaPenalty: 0, precisionPenalty: 0, ...TIGHT });
  const plain = vecm(data, { rank, deterministic, lags: 2 });
  assertClose(
    [fit.lagMatrices, fit.termCoefficients, fit.residualCovariance],
    [plain.lagMatrices, plain.termCoefficients, plain.residualCovariance],
    1e-7,
  );
});

describe("with given penalties", () => {
  const fit = sparseVecm(data, {
    rank: 1,
    standardize: false,
    betaPenalty: 0.3,
    gammaPenalty: 0.2,
    precisionPenalty: 0.05,
    ...TIGHT,
  });
  const { z0, z1, z2 } = vecmVariables(y, 2, "constant");
  const errors = transpose(rowsOf(fit.residuals));
  const weighted = times(fit.precision, errors);

  test("each block is optimal given the others", () => {
    assertClose(times(transpose(fit.alpha), fit.precision, fit.alpha), identity(1), 1e-8);
    assertClose(moments(weighted, z2.slice(1)), scaled(fit.gamma[0], 0.2), 1e-7);
    const [slopes] = scaled(moments(times(transpose(fit.alpha), weighted), z1), 2 / 0.3);
    assertClose(
      slopes.map((slope, i) => (fit.beta[i][0] === 0 ? Math.trunc(slope) : slope)),
      fit.beta.map(([weight]) => Math.sign(weight)),
      1e-6,
    );
    assertClose(fit.precision, graphicalLasso(named(errors), { penalty: 0.05, standardize: false }).precision, 1e-6);
  });

  test("the rank criterion counts the large eigenvalues of the long-run fit", () => {
    const chosen = sparseVecm(data, { standardize: false, rankRule: "rsc" });
    const longRun = plus(z0, times(chosen.gamma[0], z2.slice(1)), -1).map(centered);
    const rest = residualsOn(z1.map(centered), longRun);
    const fitted = plus(longRun, rest, -1);
    const bound = (2 * sum(rest.map((e) => dot(e, e))) * 8) / (4 * (148 - 4));
    expect([chosen.ranksTried[0], chosen.rank]).toEqual([
      4,
      symmetricEigen(outer(fitted, fitted)).values.filter((value) => value >= bound).length,
    ]);
  });

  test("a large penalty makes the precision diagonal", () => {
    expect(
      sparseVecm(data, { rank: 1, precisionPenalty: 10 })
        .precision.flat()
        .filter((value) => value !== 0).length,
    ).toBe(4);
  });
});

test("the lasso is nearer the true vector than Johansen's estimate, and the adaptive one keeps its zeros and adds more", () => {
  const truth = [[1], ...range(6).map(() => [0]), [-0.5]];
  const fits = range(21).map((seed) => {
    const wide = named(cointegrated(generator(seed), 8, 1, 200));
    return [
      vecm(wide, { lags: 2, rank: 1, deterministic: "constant" }),
      sparseVecm(wide, { rank: 1 }),
      sparseVecm(wide, { rank: 1, adaptive: true }),
    ].map(({ beta }) => beta);
  });
  const [johansen, lasso] = transpose(fits).map(
    (betas) => ascending(betas.map((beta) => principalAngles(beta, truth)[0]))[10],
  );
  expect(lasso).toBeLessThan(johansen);
  expect(
    fits.flatMap(([, plain, adaptive]) => adaptive.filter(([weight], i) => plain[i][0] === 0 && weight !== 0)),
  ).toEqual([]);
  const [, fewer, more] = transpose(fits).map((betas) => betas.flat(2).filter((weight) => weight === 0).length);
  expect(more).toBeGreaterThan(fewer);
});

test("in each of 15 pairs of yields it finds one relation, which is the spread that Johansen's estimator finds", () => {
  const yields = treasuryYields();
  const names = ["TB3MS", "TB6MS", "GS1", "GS3", "GS5", "GS10"];
  for (const pair of names.flatMap((first, i) => names.slice(i + 1).map((second) => [first, second]))) {
    const { rank, beta } = sparseVecm(selectSeries(yields, pair));
    const plain = vecm(selectSeries(yields, pair), { rank: 1, lags: 2, deterministic: "constant" });
    expect(rank).toBe(1);
    expect(Math.abs(beta[1][0] / beta[0][0] - plain.beta[1][0])).toBeLessThan(0.02);
  }
});

test("a relation that Johansen's test finds only at 10% is left out, with a warning", () => {
  const pair = selectSeries(treasuryYields(), ["GS2", "GS10"]);
  const model = { lags: 2, deterministic: "restricted-constant" };
  expect([0.01, 0.1].map((significance) => johansen(pair, { ...model, significance }).rank)).toEqual([0, 1]);
  expect(sparseVecm(pair)).toMatchObject({ rank: 0, warnings: [expect.stringContaining('"rank" to 1')] });
});

test("a chosen ridge leaves each series its own lags, and a given one shrinks them", () => {
  const walks = named(
    generator(2)
      .matrix(12, 61)
      .map((e) => cumulate(e.slice(1).map((value, t) => value + e[t]))),
  );
  const ownSlope = (options) => sum(sparseVecm(walks, { rank: 0, ...options }).gamma[0].map((row, i) => row[i])) / 12;
  // The first autocorrelation of e(t) + e(t - 1) is one half.
  expect(Math.abs(ownSlope({}) - 0.5)).toBeLessThan(0.1);
  expect(ownSlope({ gammaPenalty: 10 })).toBeLessThan(0.15);
});

test("by default the units do not matter", () => {
  const units = [1e-6, 1, 1e9, 30];
  const [plain, other] = [data, named(y.map((x, i) => x.map((value) => value * units[i])))].map((input) =>
    rowsOf(forecast(sparseVecm(input), { horizon: 2 }).estimates),
  );
  assertClose(
    other.map((row) => row.map((value, i) => value / units[i])),
    plain,
    1e-7,
  );
});

test("there may be more series than periods", () => {
  const columns = cointegrated(generator(3), 30, 1, 24);
  const fit = sparseVecm(named(columns), { rank: 1 });
  assertClose(
    plus(
      transpose(rowsOf(fit.residuals)),
      plus(
        times(outer(fit.alpha, fit.beta), vecmVariables(columns, 2, "none").z1),
        times(fit.gamma[0], vecmVariables(columns, 2, "none").z2),
      ),
    ).map(centered),
    vecmVariables(columns, 2, "none").z0.map(centered),
    1e-9,
  );
  expect(fit.beta.filter(([weight]) => weight === 0).length).toBeGreaterThan(7);
  expect(sparseVecm(named(columns)).warnings.join()).toMatch(/so few periods/);
  assertFails(() => sparseVecm(named(columns), { rank: 1, gammaPenalty: 0, precisionPenalty: 0 }), "singular");
});

test("bad input is refused, and a cap on the cycles is reported", () => {
  assertFails(() => sparseVecm({ ...data, copy: y[0].map((value) => 3 * value) }), "collinear", /"copy".*"y1"/);
  assertFails(() => sparseVecm({ ...data, time: range(150) }), "collinear", /"time" is a straight line/);
  assertFails(() => sparseVecm(named(y.map((x) => x.slice(0, 9)))), "too-few-rows", /12/);
  assertFails(() => sparseVecm(data, { rank: 1, rankRule: "rsc" }), "invalid-option", /"rankRule"/);
  expect(sparseVecm(data, { rank: 1, maxIterations: 2 })).toMatchObject({
    converged: false,
    stopReason: "iteration-limit",
  });
});
