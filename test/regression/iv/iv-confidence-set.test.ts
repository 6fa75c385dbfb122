import { expect, test } from "vitest";
import { iv, ivConfidenceSet, ivTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, centered, regress } from "../../support/regression.ts";
import { simulateIv } from "../../support/slow-iv.ts";

const inside = (intervals, value) => intervals.some(([lower, upper]) => lower <= value && value <= upper);

test.each([
  ["anderson-rubin", "wre", 0.5],
  ["anderson-rubin", "rr", 0.15],
  ["kleibergen", "wre", 0.5],
  ["t", "rec", 0.8],
  ["t", "wre", 0.2],
  ["robust-t", "wre", 0.8],
  ["robust-t", "pairs", 0.8],
  ["corrected-t", "mre", 0.8],
  ["estimate", "mre", 0.8],
  ["corrected-t", "standard", 0.8],
])("the set of %s by %s holds the values that the test accepts, at strength %f", (statistic, scheme, strength) => {
  const { data, columns } = simulateIv(generator(7), { strength });
  const options = { ...columns, statistic, scheme, draws: 699, seed: 2 };
  const { intervals, asymptoticIntervals } = ivConfidenceSet(data, { ...options, level: 0.9 });
  const ends = [...intervals, ...asymptoticIntervals].flat().filter(Number.isFinite);
  expect(ends.length).toBeGreaterThan(0);
  for (const value of [
    ...ends.flatMap((end) => [-1, 1].map((side) => end + side * 3e-6 * (1 + Math.abs(end)))),
    -500,
    -3,
    -1,
    0,
    0.5,
    1,
    2,
    5,
    500,
  ]) {
    const { pValue, asymptoticPValue } = ivTest(data, { ...options, value });
    expect([inside(intervals, value), inside(asymptoticIntervals, value)], `at ${value}`).toEqual([
      pValue > 0.1,
      asymptoticPValue > 0.1,
    ]);
  }
});

test("the set for one of two coefficients ends where the test starts to reject", () => {
  const { data, columns } = simulateIv(generator(8), { endogenous: 2, strength: 1.2, n: 150 });
  for (const statistic of ["t", "robust-t"]) {
    const options = { ...columns, contrast: "x1", statistic, draws: 199, seed: 1 };
    const [[lower, upper]] = ivConfidenceSet(data, options).intervals;
    expect(
      [lower - 1e-5, lower + 1e-6, upper - 1e-6, upper + 1e-5].map(
        (value) => ivTest(data, { ...options, value }).pValue > 0.05,
      ),
    ).toEqual([false, true, true, false]);
  }
});

test("the asymptotic Anderson-Rubin set solves its quadratic: bounded, two rays, the line or empty", () => {
  const shapes = new Set();
  for (const seed of range(60)) {
    const { model, data, columns } = simulateIv(generator(seed), {
      strength: [0, 0.3, 3][seed % 3],
      instruments: 2,
      n: 66,
    });
    // The 70% point of F(2, 62) has a closed form.
    const bound = 0.3 ** (-2 / 62) - 1;
    const form = (a, b) =>
      dot(regress(model.z, a).residuals, b) - (1 + bound) * dot(regress([...model.z, ...model.w], a).residuals, b);
    const [a, b, c] = [form(data.x0, data.x0), form(data.x0, data.y), form(data.y, data.y)];
    const [low, high] = ascending([-1, 1].map((sign) => (b + sign * Math.sqrt(b * b - a * c)) / a));
    const real = b * b > a * c;
    const expected =
      a > 0
        ? real
          ? [[low, high]]
          : []
        : real
          ? [
              [-Infinity, low],
              [high, Infinity],
            ]
          : [[-Infinity, Infinity]];
    const set = ivConfidenceSet(data, { ...columns, draws: 0, level: 0.7 });
    assertClose(set.intervals, expected, 1e-8);
    expect(set.warnings.length).toBe(Number(a < 0 || !real));
    shapes.add(`${a > 0} ${real}`);
  }
  expect(shapes.size).toBe(4);
});

test("with no null imposed the set is a percentile-t interval, and the draws' variance gives a normal one", () => {
  const { data, columns } = simulateIv(generator(9), { strength: 1 });
  const options = { ...columns, statistic: "t", scheme: "ur", draws: 199, seed: 1 };
  const { replicates, estimate, standardError } = ivTest(data, options);
  assertClose(
    ivConfidenceSet(data, options).intervals,
    [194, 4].map((at) => estimate - standardError * ascending(replicates)[at]),
    1e-9,
  );
  const raw = { ...options, statistic: "estimate", scheme: "mre-unrestricted" };
  const gaps = centered([...ivTest(data, raw).replicates]);
  const liml = iv(data, { ...columns, estimator: "liml" }).coefficients[1].estimate;
  assertClose(
    ivConfidenceSet(data, raw).varianceInterval,
    [-1, 1].map((side) => liml + side * 1.959963984540054 * Math.sqrt(dot(gaps, gaps) / 198)),
    1e-10,
  );
});

test("too few draws and Sargan's statistic are refused", () => {
  const { data, columns } = simulateIv(generator(12), { endogenous: 2 });
  assertFails(() => ivConfidenceSet(data, { ...columns, draws: 19 }), "invalid-option", /at least 39/);
  assertFails(() => ivConfidenceSet(data, { ...columns, statistic: "sargan" }), "invalid-option", /Use ivTest\.$/);
});
