import { expect, test } from "vitest";
import { zeroSumTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, cumulate, dot, invert, scaled, sum, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { centered, positionsDrawn } from "../../support/regression.ts";
import { moments, named, rebuild, slowJohansen, slowVecm } from "../../support/slow-vecm.ts";

const [trend, ...noise] = generator(4).matrix(4, 82);
const rates = noise.map((e) => cumulate(trend).map((value, t) => value + e[t]));

test("with Johansen's estimator, the test equals slow refits of the model of spreads", () => {
  const sumsOf = (x) => {
    const beta = slowJohansen(x, 2, "constant").vectors.slice(0, 2);
    return times(invert(beta.map((row) => row.slice(1))).inverse, beta).map((row) => -sum(row));
  };
  const model = slowVecm(rates, 2, "constant", 2, [
    [1, -1, 0],
    [1, 0, -1],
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
    ),
  );
  const { inverse } = invert(scaled(moments(transpose(draws).map(centered)), 39 / 38));
  const result = zeroSumTest(named(rates), { estimator: "johansen", draws: 39, seed: 1 });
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

test("one series, a penalty for Johansen's estimator and too few penalties are refused", () => {
  assertFails(() => zeroSumTest({ a: rates[0] }), "shape-mismatch", /two series/);
  assertFails(
    () => zeroSumTest(named(rates), { estimator: "johansen", gammaPenalty: 1 }),
    "invalid-option",
    /sparse estimator/,
  );
  assertFails(() => zeroSumTest(named(rates), { betaPenalty: [0.1] }), "invalid-option", /needs 2 numbers/);
});
