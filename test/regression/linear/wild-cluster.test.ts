import { expect, test } from "vitest";
import { ols } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { apply, dot, invert, outer, range, sum, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { minus, multipliersDrawn, ones, regress } from "../../support/regression.ts";

const random = generator(3);
const group = range(60).map((t) => Math.floor(t ** 0.7));
const groups = Math.max(...group) + 1;
const [a, b, noise] = random.matrix(3, 60);
const y = noise.map((value, t) => 0.3 * a[t] + value * (1 + Math.abs(a[t])) + Math.sin(group[t]));
const x = [ones(60), a, b];

/** The p-value of R b = values, by refitting every draw that is made from the least-squares fit under that null. */
function slowPValue(r, values, weights, numbers) {
  const count = Math.max(...numbers) + 1;
  const wald = (outcome) => {
    const { coefficients, influence, residuals } = regress(x, outcome);
    const totals = times(r, influence).map((row) =>
      range(count).map((g) => sum(row.map((value, t) => (numbers[t] === g ? value * residuals[t] : 0)))),
    );
    const gaps = minus(apply(r, coefficients), values);
    return dot(gaps, apply(invert(outer(totals, totals)).inverse, gaps));
  };
  const free = regress(x, y);
  const directions = times(r, free.influence);
  const restricted = minus(
    free.fitted,
    apply(
      transpose(directions),
      apply(invert(outer(directions, directions)).inverse, minus(apply(r, free.coefficients), values)),
    ),
  );
  const draws = multipliersDrawn(count, 199, 5, weights).map((v) =>
    wald(restricted.map((fitted, t) => fitted + v[numbers[t]] * (y[t] - fitted))),
  );
  return (1 + draws.filter((draw) => draw >= wald(y)).length) / 200;
}

test.each([
  ["rademacher", "group"],
  ["webb", "group"],
  ["mammen", undefined],
])("with %s weights and clusters %s, equals refitting", (weights, cluster) => {
  const numbers = cluster ? group : range(60);
  const result = ols(
    { y, a, b, group },
    {
      outcome: "y",
      regressors: ["a", "b"],
      cluster,
      weights,
      restrictions: ["a - b = 0.1", "constant"],
      draws: 199,
      seed: 5,
      level: 0.9,
    },
  );
  expect(result.wald.pValue).toBe(
    slowPValue(
      [
        [0, 1, -1],
        [1, 0, 0],
      ],
      [0.1, 0],
      weights,
      numbers,
    ),
  );
  const at = (value) => slowPValue([[0, 1, 0]], [value], weights, numbers);
  const {
    pValue,
    interval: [lower, upper],
  } = result.coefficients[1];
  expect(pValue).toBe(at(0));
  expect([lower - 1e-5, lower + 1e-5, upper - 1e-5, upper + 1e-5].map((value) => at(value) > 0.1)).toEqual([
    false,
    true,
    true,
    false,
  ]);
  expect(result.degreesOfFreedom).toBe(cluster ? groups - 1 : 57);
});

test("signs on four clusters can reject nothing, so the default is Webb's weights", () => {
  const run = (weights) =>
    ols({ y, a, four: range(60).map((t) => t % 4) }, { outcome: "y", cluster: "four", draws: 999, seed: 1, weights });
  expect(run("rademacher").coefficients[1].interval).toEqual([-Infinity, Infinity]);
  expect(run().weights).toBe("webb");
  expect(run().coefficients[1].interval.every(Number.isFinite)).toBe(true);
});

test("the small-sample factor of HC1 changes no bootstrap interval or p-value", () => {
  const [plain, scaled] = ["hc0", "hc1"].map((covariance) => {
    const { coefficients, wald } = ols(
      { y, a, b },
      { outcome: "y", covariance, restrictions: "a = b", draws: 199, seed: 5 },
    );
    return [wald.pValue, ...coefficients.flatMap(({ interval, pValue }) => [...interval, pValue])];
  });
  assertClose(scaled, plain, 1e-12);
});
