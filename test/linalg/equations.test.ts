import { describe, expect, test } from "vitest";
import { leastSquares, multiply, solve, solveLyapunov } from "../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../support/assert.ts";
import { build, identity, plus, range, times, transpose, zeros } from "../support/matrix.ts";
import { generator } from "../support/random.ts";

describe.each(range(42))("size %i", (n) => {
  const random = generator(n);

  test("the product equals the triple loop", () => {
    const [a, b] = [random.matrix(n, n + 1), random.matrix(n + 1, (n * 7) % 11)];
    assertClose(multiply(a, b), times(a, b), 1e-14);
  });

  test("a solution gives back the right-hand side", () => {
    const [a, b] = [random.matrix(n, n), random.matrix(n, 3)];
    assertClose(times(a, solve(a, b)), b, 1e-11);
  });

  test("least-squares residuals are orthogonal to the columns", () => {
    const [a, b] = [random.matrix(n + 4, n + 1), random.matrix(n + 4, 2)];
    assertClose(times(transpose(a), plus(b, times(a, leastSquares(a, b)), -1)), zeros(n + 1, 2), 1e-12, 1);
  });

  test("the Lyapunov equation holds", () => {
    const [a, q] = [random.stable(n), random.covariance(n)];
    const x = solveLyapunov(a, q);
    assertClose(plus(times(a, x, transpose(a)), q), x, 1e-14);
  });
});

test("a product that spans several blocks equals the triple loop", () => {
  const random = generator(1);
  const [a, b] = [random.matrix(131, 530), random.matrix(530, 9)];
  assertClose(multiply(a, b), times(a, b), 1e-14);
});

test("units of the columns do not change the rank of a regression", () => {
  const a = build(30, 3, (t, j) => [1e-9, 1e12 * t, Math.sin(t)][j]);
  const x = leastSquares(a, times(a, [[1e9], [1e-12], [1]]));
  assertClose([x[0][0] / 1e9, x[1][0] / 1e-12, x[2][0]], [1, 1, 1], 1e-12);
});

test("a root near one gives the AR(1) variance", () => {
  const rho = 1 - 1e-8;
  assertClose(solveLyapunov([[rho]], [[1]]), [[1 / ((1 - rho) * (1 + rho))]], 1e-7);
});

test("equations with no solution are refused, and the next call works", () => {
  assertFails(
    () =>
      solve(
        [
          [1, 2, 3],
          [4, 5, 6],
          [7, 8, 9],
        ],
        identity(3),
      ),
    "singular",
    /column 2/,
  );
  assertFails(
    () =>
      leastSquares(
        [
          [1, 2],
          [2, 4],
          [3, 6],
        ],
        [[1], [2], [3]],
      ),
    "singular",
  );
  const turn = [
    [Math.cos(1), -Math.sin(1)],
    [Math.sin(1), Math.cos(1)],
  ];
  for (const a of [
    [
      [1, 0],
      [0, 0.5],
    ],
    [
      [2, 0],
      [0, 0],
    ],
    turn,
  ])
    assertFails(() => solveLyapunov(a, identity(2)), "not-stationary");
  assertFails(() => multiply([[1e200]], [[1e200]]), "overflow");
  assertFails(() => multiply([[1, 2]], [[1]]), "shape-mismatch");
  expect(
    solve(
      [
        [1e-300, 0],
        [0, 1e300],
      ],
      [[1e-300], [1e300]],
    )
      .flat()
      .map(Math.fround),
  ).toEqual([1, 1]);
});
