import { describe, expect, test } from "vitest";
import { toRows } from "../../bindings/engine/dense.ts";
import { engine } from "../../bindings/engine/kernels.ts";
import { symmetricEigen } from "../../bindings/linalg/index.ts";
import { assertClose } from "../support/assert.ts";
import { apply, build, outer, plus, range, toRecord, transpose } from "../support/matrix.ts";
import { generator } from "../support/random.ts";

describe.each([...range(42), 133, 261])("size %i", (n) => {
  const random = generator(n);

  test("every form of product accumulates, on views with gaps", () => {
    const [cols, depth] = [(7 * n + 3) % 31, n > 100 ? 270 : (5 * n + 2) % 13];
    const [a, b, c] = [random.matrix(n, depth), random.matrix(cols, depth), random.matrix(n, cols)];
    const [s, start] = [random.symmetric(depth), random.symmetric(n)];
    const run = (form, ...[x, y, z]) => toRows(engine.run((kernels) => kernels.probeProduct(form, x, -0.5, y, z)));
    const [plain, turned] = [(m) => toRecord(m, depth), (m) => toRecord(transpose(m, depth), m.length)];
    const expected = plus(c, outer(a, b), -0.5);
    assertClose(run(0, toRecord(c, cols), plain(a), turned(b)), expected, 1e-14);
    assertClose(run(1, toRecord(c, cols), turned(a), turned(b)), expected, 1e-14);
    assertClose(run(2, toRecord(c, cols), plain(a), plain(b)), expected, 1e-14);
    const gram = run(3, toRecord(start), turned(a), plain(b));
    assertClose(gram, plus(start, outer(a, a), -0.5), 1e-14);
    expect(gram).toEqual(transpose(gram));
    assertClose(run(4, toRecord(start), plain(a), toRecord(s)), plus(start, outer(outer(a, s), a), -0.5), 1e-14);
    for (const share of [0.2, 1]) {
      const sparse = a.map((row) => row.map((value) => (random.uniform() < share ? value : 0)));
      assertClose(run(5, toRecord(start), plain(sparse), toRecord(s)), outer(outer(sparse, s), sparse), 1e-14);
    }
  });

  test("a banded solve gives back the right-hand side", () => {
    for (const width of [0, 1, 4, 11]) {
      const noise = random.symmetric(n);
      const a = build(n, n, (i, j) => (Math.abs(i - j) > width ? 0 : noise[i][j] + (i === j ? 8 * width + 8 : 0)));
      const band = build(n, width + 1, (i, k) => a[i][i - width + k] ?? Number.NaN);
      const b = random.vector(n);
      const x = engine.run((kernels) => kernels.probeBanded(toRecord(band, width + 1), Float64Array.from(b)));
      assertClose(apply(a, x), b, 1e-14);
    }
  });

  test("a semidefinite root multiplies back in any units, with about a row for each unit of rank", () => {
    const units = range(n).map(() => 10 ** random.integer(-8, 8));
    const a = random.covariance(n, n >> 1);
    const root = toRows(
      engine.run((kernels) =>
        kernels.probeSemidefinite(toRecord(build(n, n, (i, j) => a[i][j] * units[i] * units[j]))),
      ),
    );
    const columns = transpose(root, n).map((column, j) => column.map((value) => value / units[j]));
    assertClose(outer(columns, columns), a, 1e-12);
    expect(root.length - (n >> 1)).toBeOneOf([0, 1]);
  });
});

test("banded Cholesky reports the pivot that fails", () => {
  const band = toRecord([
    [0, 1],
    [0.5, 1],
    [2, 1],
  ]);
  expect([...engine.run((kernels) => kernels.probeBanded(band, new Float64Array(3)))]).toEqual([2]);
});

test("the partial eigensolver converges by itself on a factor structure, cold or warm", () => {
  const random = generator(3);
  const a = plus(random.covariance(120, 400), random.covariance(120, 4));
  const exact = symmetricEigen(a);
  const nearby = symmetricEigen(plus(a, random.covariance(120), 0.05)).vectors;
  for (const start of [[], transpose(nearby).slice(0, 3)]) {
    assertClose(
      engine.run((kernels) => kernels.probeLeadingEigen(toRecord(a), 3, toRecord(start, 120))),
      exact.values.slice(0, 3),
      1e-13,
    );
  }
});
