import { expect, test } from "vitest";
import { bootstrapRank, johansen, vecm } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import {
  autoregress,
  build,
  cumulate,
  identity,
  invert,
  outer,
  plus,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { named, slowJohansen } from "../../support/slow-vecm.ts";
import { y } from "./sample.ts";

test.each([0, 1, 2])("the factor at the rank %i is Johansen's formula with its Kronecker products", (rank) => {
  const {
    alpha,
    beta: full,
    gamma: [gamma],
    residualCovariance: omega,
  } = vecm(named(y), { lags: 2, rank });
  const inverse = (a) => invert(a).inverse;
  const kronecker = (a, b) =>
    build(
      a.length ** 2,
      a.length ** 2,
      (i, j) => a[Math.floor(i / a.length)][Math.floor(j / a.length)] * b[i % a.length][j % a.length],
    );
  const trace = (a) => sum(a.map((row, i) => row[i]));
  const m = rank + 3;
  const q = [...transpose(full.slice(0, 3), rank), ...identity(3)];
  const p = plus(
    times(
      q,
      alpha.map((row, i) => [...row, ...gamma[i]]),
    ),
    build(m, m, (i, j) => Number(i === j && i < rank)),
  );
  const series = inverse(plus(identity(m * m), kronecker(p, p), -1));
  const stacked = times(
    series,
    outer(times(q, omega), q)
      .flat()
      .map((value) => [value]),
  );
  const precision = inverse(build(m, m, (i, j) => stacked[i * m + j][0]));
  const total = times(inverse(plus(identity(m), p, -1)), q);
  const permanent =
    rank === 0
      ? omega
      : plus(omega, outer(times(alpha, inverse(times(transpose(alpha), inverse(omega), alpha))), alpha), -1);
  const v = times(outer(times(total, permanent), total), precision);
  const c2 = m - trace(times(outer(times(total, omega), total), precision));
  const c3 =
    trace(times(kronecker(times(plus(identity(m), p, -1), v), p), series)) +
    trace(times(v, p, inverse(plus(identity(m), p))));
  const [n, x] = [3 - rank, (3 - rank) / 80];
  const b =
    trace(v) * (1 + 0.197 / n ** 2 + 0.036 / n ** 3) +
    ((n * c2 + 2 * c3) * (-0.496 + 0.166 / n + 0.079 / n ** 2 - 0.076 / n ** 3)) / n ** 2;
  const factor = (1 + 0.494 * x + 0.826 * x ** 2 + 0.829 * x ** 3 - 0.2 / 80) * (1 + b / 80);
  const result = johansen(named(y), { lags: 2, correction: "bartlett" }).tests[rank];
  assertClose(
    [result.correctionFactor, result.trace.statistic * factor],
    [factor, slowJohansen(y, 2, "restricted-constant").traces[rank]],
    1e-9,
  );
});

test("with no terms, the factor is near the ratio of the bootstrap's critical value to the limit's", () => {
  const random = generator(3);
  const walks = random.matrix(3, 62).map((steps) => cumulate(autoregress(steps, 0.6)));
  const options = { lags: 2, deterministic: "none" };
  const [plain] = johansen(named(walks), { ...options, correction: "bartlett" }).tests;
  const [drawn] = bootstrapRank(named(walks), { ...options, scheme: "iid", draws: 4999, seed: 1 }).tests;
  expect(plain.correctionFactor).toBeGreaterThan(1.1);
  assertClose(plain.correctionFactor, drawn.trace.criticalValues["10%"] / plain.trace.criticalValues["10%"], 0.05);
});

test("the factor is simulated in the other cases, and tends to one", () => {
  const { tests, seed, warnings } = johansen(named(generator(4).matrix(2, 1000).map(cumulate)), {
    lags: 1,
    deterministic: "restricted-trend",
    correction: "bartlett",
    seed: 2,
  });
  assertClose(tests[0].correctionFactor, 1, 0.04);
  expect([seed, warnings]).toEqual([2, [expect.stringContaining("simulated")]]);
});

test.each([
  ["none", (x) => 1 + 0.561 * x - 0.016 * x ** 2 + 2.69 * x ** 3 - 0.569 / 81],
  ["restricted-constant", (x) => 1 + 0.494 * x + 0.826 * x ** 2 + 0.829 * x ** 3 - 0.2 / 81],
])("with %s, a pure random walk has only the polynomial part of the factor", (deterministic, polynomial) => {
  const [{ correctionFactor }] = johansen(named(y), { lags: 1, deterministic, correction: "bartlett" }).tests;
  assertClose(correctionFactor, polynomial(3 / 81), 1e-14);
});

test.each(["restricted-constant", "constant"])(
  "with %s, an explosive model leaves its trace as it is",
  (deterministic) => {
    const bubble = named([y[0].map((value, t) => value + 1.12 ** t), y[1], y[2]]);
    const { tests, warnings } = johansen(bubble, {
      lags: 2,
      deterministic,
      correction: "bartlett",
      draws: 19,
      seed: 1,
    });
    expect(tests[1]).toEqual(johansen(bubble, { lags: 2, deterministic }).tests[1]);
    expect(warnings.join()).toMatch(/no Bartlett factor/);
  },
);
