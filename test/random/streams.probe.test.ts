import { expect, test } from "vitest";
import { normalCriticalValue } from "../../bindings/distributions/normal.ts";
import { engine } from "../../bindings/engine/kernels.ts";
import { assertClose } from "../support/assert.ts";
import { range, sum } from "../support/matrix.ts";

const uniforms = (seed, index, count) => engine.run((kernels) => kernels.probeUniforms(seed, index, count));
const normals = (seed, index, count) => engine.run((kernels) => kernels.probeNormals(seed, index, count));

/** The same generator in arbitrary-precision integers. */
function slowUniforms(seed, index, count) {
  const wrap = (x) => BigInt.asUintN(64, x);
  const gamma = 0x9e3779b97f4a7c15n;
  const rotate = (x, k) => wrap(x << k) | (x >> (64n - k));
  const mix = (input) => {
    const a = wrap((wrap(input) ^ (wrap(input) >> 30n)) * 0xbf58476d1ce4e5b9n);
    const b = wrap((a ^ (a >> 27n)) * 0x94d049bb133111ebn);
    return b ^ (b >> 31n);
  };
  const key = mix(BigInt(seed) + gamma);
  let b = mix(key + BigInt(index + 1) * gamma);
  let a = mix(b ^ key);
  let c = mix(a + gamma);
  let d = mix(c + gamma);
  return range(count).map(() => {
    const bits = wrap(rotate(wrap(a + d), 23n) + a);
    [a, b, c, d] = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ wrap(b << 17n), rotate(b ^ d, 45n)];
    return Number((bits >> 11n) | 1n) / 2 ** 53;
  });
}

test("a stream is a fixed function of its seed and index", () => {
  for (const [seed, index] of [
    [0, 0],
    [1, 0],
    [0, 1],
    [2 ** 53 - 1, 999_999],
  ]) {
    expect([...uniforms(seed, index, 50)]).toEqual(slowUniforms(seed, index, 50));
  }
});

test("first draws are distinct and uncorrelated across neighboring seeds and indices", () => {
  const first = range(100).flatMap((seed) => range(100).map((index) => uniforms(seed, index, 1)[0] - 0.5));
  expect(new Set(first).size).toBe(first.length);
  for (const offset of [1, 99, 100]) {
    const correlation = (12 * sum(first.slice(offset).map((value, k) => value * first[k]))) / first.length;
    expect(Math.abs(correlation)).toBeLessThan(4 / Math.sqrt(first.length));
  }
});

test("normal quantiles match those of SciPy, far into the tail", () => {
  assertClose(
    [0.5, 0.95, 0.99].map(normalCriticalValue),
    [0.6744897501960817, 1.959963984540054, 2.5758293035489004],
    1e-15,
  );
});

test("ziggurat draws fall into each band of the normal distribution as often as they should", () => {
  const size = 4_000_000;
  const coverage = [...range(50).map((k) => k / 50), 0.99, 0.999, 0.9997, 0.9999, 0.99999, 1];
  const edges = coverage.map(normalCriticalValue);
  const counts = [edges.slice(1).fill(0), edges.slice(1).fill(0)];
  for (const draw of normals(1, 0, size))
    counts[Number(draw < 0)][edges.findIndex((edge) => edge > Math.abs(draw)) - 1]++;
  const expected = coverage.slice(1).map((share, k) => (size * (share - coverage[k])) / 2);
  const chiSquare = sum(counts.flatMap((side) => side.map((count, k) => (count - expected[k]) ** 2 / expected[k])));
  // The 0.05% and 99.95% points with 109 degrees of freedom.
  expect(chiSquare).toBeGreaterThan(66.9);
  expect(chiSquare).toBeLessThan(164.2);
});
