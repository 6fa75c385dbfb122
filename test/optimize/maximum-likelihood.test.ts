import { expect, test } from "vitest";
import { StopReason } from "../../assembly/core/status.ts";
import { toRows } from "../../bindings/engine/dense.ts";
import { engine } from "../../bindings/engine/kernels.ts";
import { assertClose } from "../support/assert.ts";
import { apply, dot, invert, range, sum } from "../support/matrix.ts";
import { generator } from "../support/random.ts";

function minimize(
  f,
  start,
  { lower = start.map(() => -Infinity), upper = start.map(() => Infinity), maxIterations = 1000 } = {},
) {
  const arrays = [start, lower, upper].map((values) => Float64Array.from(values));
  return engine.run((kernels) => kernels.maximizeLikelihood(...arrays, { tolerance: 1e-12, maxIterations }, 1), {
    objective: (x) => f([...x]),
  });
}

const rosenbrock = (x) => sum(x.slice(1).map((value, k) => 100 * (value - x[k] ** 2) ** 2 + (1 - x[k]) ** 2));

test.each([2, 3, 10])("the search follows Rosenbrock's valley in %i dimensions", (n) => {
  const { parameters, stopReason } = minimize(
    rosenbrock,
    range(n).map((k) => (k === 1 ? 1 : n === 2 ? -1.2 : 0)),
  );
  assertClose(
    parameters,
    range(n).map(() => 1),
    1e-5,
  );
  expect(stopReason).toBe(StopReason.Tolerance);
});

test("a quadratic gives its center and inverse Hessian, in units from 1e-8 to 1e12 and from a start at zero", () => {
  const random = generator(1);
  const units = [1e-8, 1e-3, 1, 1e6, 1e12];
  const [precision, center] = [random.covariance(5), random.vector(5)];
  const f = (x) => {
    const gap = x.map((value, k) => value / units[k] - center[k]);
    return 100 + dot(gap, apply(precision, gap)) / 2;
  };
  const found = minimize(f, [0, 0, 0, 0, 0]);
  assertClose(
    found.parameters.map((value, k) => value / units[k]),
    center,
    1e-5,
  );
  assertClose(
    toRows(found.covariance).map((row, i) => row.map((value, j) => value / units[i] / units[j])),
    invert(precision).inverse,
    1e-6,
  );
});

test("an optimum beyond a bound lands on it, and the other parameters keep their errors", () => {
  const f = (x) => sum([-1, 3, 5, 0.25].map((center, k) => (x[k] - center) ** 2)) / 2;
  const found = minimize(f, [1, 0.5, 0, 0.9], { lower: [0, 0, -Infinity, 0], upper: [Infinity, 1, 2, 1] });
  assertClose(found.parameters, [0, 1, 2, 0.25], 1e-6);
  expect([...found.onBound]).toEqual([1, 1, 1, 0]);
  assertClose(found.covariance.values, [1], 1e-5);
});

test("parameters that are not identified get no covariance", () => {
  expect(minimize(([a, b]) => (a + b - 1) ** 2, [3, 4]).covariance.rows).toBe(0);
  expect(minimize(([a]) => (a - 1) ** 2, [3, 4]).covariance.rows).toBe(0);
});

test("the search keeps out of where the function is undefined, and stops at its limit", () => {
  assertClose(minimize(([x]) => (x > 0 ? x - Math.log(x) : Number.NaN), [50]).parameters, [1], 1e-5);
  expect(minimize(rosenbrock, [-1.2, 1], { maxIterations: 3 })).toMatchObject({
    iterations: 3,
    stopReason: StopReason.IterationLimit,
  });
});
