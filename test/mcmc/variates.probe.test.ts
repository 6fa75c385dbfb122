import { expect, test } from "vitest";
import { chiSquaredTail, fTail } from "../../bindings/distributions/tails.ts";
import { toRows } from "../../bindings/engine/dense.ts";
import { engine } from "../../bindings/engine/kernels.ts";
import { assertClose } from "../support/assert.ts";
import { range, scaled, toRecord, transpose } from "../support/matrix.ts";
import { ascending, mean } from "../support/regression.ts";

const COUNT = 20_000;
/** The kinds of draw that probeVariates makes. */
const [GAMMA, BETA, TRUNCATED_NORMAL, LOG_OF_GAMMA] = [0, 1, 2, 3];
const draws = (kind, a, b = 0) => ascending(engine.run((kernels) => kernels.probeVariates(kind, a, b, COUNT)));

/** Under the right law, Kolmogorov's statistic exceeds 2.2 about once in ten thousand samples. */
const expectLaw = (sorted, distribution) =>
  expect(
    Math.max(...sorted.map((x, i) => Math.abs(distribution(x) - (i + 0.5) / COUNT))) * Math.sqrt(COUNT),
  ).toBeLessThan(2.2);

test.each([0.05, 0.5, 1, 1.01, 7, 5000])("gamma draws of shape %f have the gamma law", (shape) => {
  expectLaw(draws(GAMMA, shape), (x) => 1 - chiSquaredTail(2 * x, 2 * shape));
});

test("logs of gamma draws hold where the draws underflow: x^a is then uniform", () => {
  expectLaw(draws(LOG_OF_GAMMA, 1e-4), (log) => Math.exp(1e-4 * log));
});

test.each([
  [0.3, 1.2],
  [40, 10],
  [1, 1],
])("beta(%f, %f) draws have the beta law", (a, b) => {
  expectLaw(draws(BETA, a, b), (x) => 1 - fTail((b * x) / (a * (1 - x)), 2 * a, 2 * b));
});

test.each([
  [-1, 0.3],
  [-0.2, 9],
  [0, Infinity],
  [2, 2.2],
  [1, 3],
  [40, Infinity],
  [-Infinity, -1e4],
  [300, 300.001],
])("normal draws between %f and %f have the truncated law", (lower, upper) => {
  const sign = upper <= 0 ? -1 : 1;
  const [from, to] = ascending([sign * lower, sign * upper]);
  const step = (Math.min(to, from + 30 / Math.max(from, 3)) - from) / 20_000;
  const areas = [0];
  for (const k of range(20_000))
    areas.push(areas[k] + Math.exp(-0.5 * (k + 0.5) * step * (2 * from + (k + 0.5) * step)));
  const sorted = ascending(draws(TRUNCATED_NORMAL, lower, upper).map((x) => sign * x));
  expect([sorted[0] >= from, sorted.at(-1) <= to]).toEqual([true, true]);
  expectLaw(sorted, (x) => areas[Math.round((x - from) / step)] / areas.at(-1));
});

test("inverse Wishart draws have its mean, and inverse gamma variances", () => {
  const scale = [
    [2, 1, -0.5],
    [1, 3, 0],
    [-0.5, 0, 1],
  ];
  const elements = transpose(toRows(engine.run((kernels) => kernels.probeInverseWishart(toRecord(scale), 12, COUNT))));
  assertClose(elements.map(mean), scaled(scale, 1 / 8), 0.02);
  for (const i of range(3)) expectLaw(ascending(elements[4 * i]), (x) => chiSquaredTail(scale[i][i] / x, 10));
});
