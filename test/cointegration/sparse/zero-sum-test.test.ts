import { expect, test } from "vitest";
import { sparseVecm, zeroSumTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, cumulate, dot, invert, range, scaled, sum, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, positionsDrawn } from "../../support/regression.ts";
import { moments, named, rebuild, slowJohansen, slowVecm } from "../../support/slow-vecm.ts";

const [trend, ...noise] = generator(4).matrix(4, 82);
const rates = noise.map((e) => cumulate(trend).map((value, t) => value + e[t]));

test.each([true, false])("with Johansen's estimator and imposeNull %s, the test equals slow refits", (imposeNull) => {
  const sumsOf = (x) => {
    const beta = slowJohansen(x, 2, "constant").vectors.slice(0, 2);
    return times(invert(beta.map((row) => row.slice(1))).inverse, beta).map((row) => -sum(row));
  };
  const center = imposeNull ? [0, 0] : sumsOf(rates);
  const model = slowVecm(rates, 2, "constant", 2, [
    [1 + center[0], -1, 0],
    [1 + center[1], 0, -1],
  ]);
  const draws = positionsDrawn(80, 39, 1).map((rows) =>
    sumsOf(
      rebuild(
        rates,
        2,
        "constant",
        model,
        model.residuals.map((e) => rows.map((t) => e[t])),
      ),
    ).map((value, j) => value - center[j]),
  );
  const { inverse } = invert(scaled(moments(transpose(draws).map(centered)), 39 / 38));
  const result = zeroSumTest(named(rates), { estimator: "johansen", imposeNull, draws: 39, seed: 1 });
  assertClose(result.sums, sumsOf(rates), 1e-8);
  assertClose(
    [result.statistic, result.replicates],
    [sumsOf(rates), ...draws].map((sums) => dot(sums, apply(inverse, sums))),
    1e-7,
  );
});

test("with the sparse estimator, the test rejects a nearby false null, and not a true one", () => {
  const [steps, ...gaps] = generator(4).matrix(4, 400);
  const long = gaps.map((e) => cumulate(steps).map((value, t) => value + e[t]));
  const pValues = [1, 1.1].map(
    (factor) =>
      zeroSumTest(
        named(
          long.with(
            2,
            long[2].map((value) => factor * value),
          ),
        ),
        { draws: 39, seed: 1 },
      ).pValue,
  );
  expect(pValues.map((pValue) => pValue <= 0.05)).toEqual([false, true]);
});

test("a relation that is far from a spread is rejected", () => {
  const pValues = range(10).map((seed) => {
    const [steps, gaps] = generator(seed).matrix(2, 200);
    const x = cumulate(steps);
    return zeroSumTest({ y: x.map((value, t) => 2 * value + gaps[t]), x }, { estimator: "johansen", draws: 99, seed })
      .pValue;
  });
  expect(Math.max(...pValues)).toBe(0.01);
});

test("one series, a penalty for Johansen's estimator and too few penalties are refused", () => {
  assertFails(() => zeroSumTest({ a: rates[0] }), "shape-mismatch", /two series/);
  assertFails(
    () => zeroSumTest(named(rates), { estimator: "johansen", gammaPenalty: 1 }),
    "invalid-option",
    /sparse estimator/,
  );
  assertFails(() => zeroSumTest(named(rates), { betaPenalty: [0.1] }), "invalid-option", /needs 2 numbers/);
});

test("the sums exist even where the lasso leaves a series out of the relation", () => {
  const [noise, steps] = generator(5).matrix(2, 200);
  const unrelated = named([noise, cumulate(steps)]);
  expect(sparseVecm(unrelated, { rank: 1, adaptive: true }).beta[1][0]).toBe(0);
  const result = zeroSumTest(unrelated, { adaptive: true, draws: 19, seed: 1 });
  expect([Number.isFinite(result.sums[0]), result.failedDraws]).toEqual([true, 0]);
});

test("options that have no effect are named", () => {
  const warningsOf = (options) =>
    zeroSumTest(named(rates), { estimator: "johansen", draws: 19, seed: 1, ...options }).warnings;
  expect(warningsOf({ scheme: "wild", weights: "mammen" })).toEqual([]);
  for (const options of [
    { standardize: false },
    { tolerance: 0.1 },
    { maxIterations: 3 },
    { tuning: "forecasts" },
    { weights: "webb" },
  ])
    expect(warningsOf(options)).toEqual([expect.stringContaining(`"${Object.keys(options)[0]}" has no effect`)]);
});
