import { describe, expect, test } from "vitest";
import { eigenvalues, generalizedEigen, symmetricEigen } from "../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { build, diagonal, identity, invert, plus, range, scaled, times, transpose, zeros } from "../support/matrix.ts";
import { generator } from "../support/random.ts";

const withSpectrum = (random, values) => {
  const q = random.orthogonal(values.length);
  return times(q, diagonal(values), transpose(q));
};

function checkPairs(a, { values, vectors }) {
  const size = Math.max(0, ...a.flat().map(Math.abs)) * a.length;
  assertClose(times(a, vectors), times(vectors, diagonal(values)), 1e-13, size);
  assertClose(times(transpose(vectors), vectors), identity(values.length), 1e-13, 1);
  expect(values).toEqual(values.toSorted((x, y) => y - x));
}

/** Each expected complex number must have a computed one of its own nearby. */
function assertSpectrum(a, expected, tolerance) {
  const found = eigenvalues(a);
  const moduli = found.map(({ real, imaginary }) => Math.hypot(real, imaginary));
  expect(moduli.every((modulus, k) => k === 0 || modulus <= moduli[k - 1] * (1 + 1e-14))).toBe(true);
  expect(found.length).toBe(expected.length);
  for (const [re, im] of expected) {
    const at = found.findIndex(({ real, imaginary }) => Math.hypot(real - re, imaginary - im) <= tolerance);
    expect(at, `${re} + ${im}i`).toBeGreaterThanOrEqual(0);
    found.splice(at, 1);
  }
}

describe.each([...range(42), 64, 128])("size %i", (n) => {
  const random = generator(n);

  test("symmetric eigenpairs satisfy their definition", () => {
    const a = random.symmetric(n);
    checkPairs(a, symmetricEigen(a));
  });

  test("the leading pairs are the first of all pairs", () => {
    const a = random.covariance(n);
    const count = Math.min(n, 1 + (n % 3));
    const leading = symmetricEigen(a, { count });
    checkPairs(a, leading);
    assertClose(leading.values, symmetricEigen(a).values.slice(0, count), 1e-13);
  });

  test("generalized eigenpairs satisfy their definition", () => {
    const [a, b] = [random.symmetric(n), plus(random.covariance(n), identity(n), 0.1)];
    const { values, vectors } = generalizedEigen(a, b);
    assertClose(times(a, vectors), times(b, vectors, diagonal(values)), 1e-12);
    assertClose(times(transpose(vectors), b, vectors), identity(n), 1e-12);
  });

  test("a matrix similar to known blocks has their eigenvalues", () => {
    const blocks = zeros(n, n);
    const expected = [];
    while (expected.length < n) {
      const [at, re, im] = [expected.length, random.normal(), random.normal()];
      blocks[at][at] = re;
      if (at + 1 === n || random.uniform() < 0.4) expected.push([re, 0]);
      else {
        [blocks[at + 1][at + 1], blocks[at][at + 1], blocks[at + 1][at]] = [re, im, -im];
        expected.push([re, im], [re, -im]);
      }
    }
    const basis = plus(identity(n), random.matrix(n, n), 0.4 / Math.sqrt(n + 1));
    assertSpectrum(times(basis, blocks, invert(basis).inverse), expected, 1e-11);
  });

  test("a cyclic shift has the roots of unity", () => {
    const roots = range(n).map((k) => [Math.cos((2 * Math.PI * k) / n), Math.sin((2 * Math.PI * k) / n)]);
    assertSpectrum(
      build(n, n, (i, j) => Number(j === (i + 1) % n)),
      roots,
      1e-12,
    );
  });
});

describe("hard symmetric matrices", () => {
  const random = generator(1);
  test.each(
    Object.entries({
      zero: zeros(60, 60),
      identity: identity(60),
      "of ones": build(60, 60, () => 1),
      Wilkinson: build(41, 41, (i, j) => (i === j ? Math.abs(20 - i) : Number(Math.abs(i - j) === 1))),
      clustered: withSpectrum(
        random,
        range(60).map((k) => 1 + 1e-14 * k),
      ),
      "graded down": build(40, 40, (i, j) => 10 ** (-4 * (i + j)) / (1 + Math.abs(i - j))),
      "graded up": build(40, 40, (i, j) => 10 ** (4 * (i + j - 78)) / (1 + Math.abs(i - j))),
      "negative definite": scaled(random.covariance(60), -1),
      huge: scaled(random.symmetric(60), 1e250),
      tiny: scaled(random.symmetric(60), 1e-250),
    }),
  )("%s", (_, a) => {
    const all = symmetricEigen(a);
    checkPairs(a, all);
    assertClose(
      symmetricEigen(a, { count: 2 }).values,
      all.values.slice(0, 2),
      1e-12,
      Math.max(...all.values.map(Math.abs)),
    );
  });

  test("the second-difference matrix has its known eigenvalues", () => {
    const a = build(50, 50, (i, j) => (i === j ? 2 : -Number(Math.abs(i - j) === 1)));
    assertClose(
      symmetricEigen(a).values,
      range(50).map((k) => 2 + 2 * Math.cos((Math.PI * (k + 1)) / 51)),
      1e-14,
    );
  });

  test("a start that is exactly the wrong eigenvectors does not mislead", () => {
    const a = diagonal(range(80).map((k) => k + 1));
    const start = build(80, 4, (i, j) => Number(i === j + 70));
    assertClose(symmetricEigen(a, { count: 2, start }).values, [80, 79], 1e-13);
  });
});

test("balancing keeps eigenvalues accurate under wild scaling", () => {
  const a = withSpectrum(generator(2), [4, 3, 2, 1]);
  assertSpectrum(
    build(4, 4, (i, j) => a[i][j] * 10 ** (30 * (i - j))),
    [4, 3, 2, 1].map((value) => [value, 0]),
    1e-13,
  );
});

test("defective matrices give eigenvalues as near as their conditioning allows", () => {
  assertSpectrum(
    build(6, 6, (i, j) => Number(i === j + 1)),
    range(6).map(() => [0, 0]),
    1e-2,
  );
  assertSpectrum(
    [
      [2, -1],
      [1, 0],
    ],
    [
      [1, 0],
      [1, 0],
    ],
    1e-7,
  );
});

test("bad eigenproblems are refused", () => {
  assertFails(() => generalizedEigen(identity(2), diagonal([1, 0])), "not-positive-definite");
  assertFails(() => symmetricEigen(identity(2), { count: 3 }), "invalid-option");
  assertFails(() => symmetricEigen(identity(2), { cont: 1 }), "unknown-option", /Did you mean "count"/);
});
