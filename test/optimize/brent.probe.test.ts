import { expect, test } from "vitest";
import { engine } from "../../bindings/engine/kernels.ts";

test.each([
  ["a parabola", (x) => (x - 0.3) ** 2, [-1, 1, 0], 0.3, 12],
  ["a cosine", Math.cos, [0, 6, 1], Math.PI, 20],
  ["a kink", (x) => Math.abs(x - 2), [0, 10, 9], 2, 60],
  ["a slope, to its end", (x) => x, [1, 2, 1.5], 1, 60],
  [
    "a function that is undefined in part",
    (x) => (x > 0 ? x - Math.log(x) : Number.POSITIVE_INFINITY),
    [-5, 4, 3],
    1,
    30,
  ],
])("Brent's method finds the minimum of %s", (_, f, bracket, minimum, mostCalls) => {
  const points = [];
  const objective = ([x]) => f(points[points.push(x) - 1]);
  expect(engine.run((kernels) => kernels.probeBrent(...bracket), { objective })).toBeCloseTo(minimum, 6);
  expect(points.length).toBeLessThanOrEqual(mostCalls);
  expect(points.every((x) => x >= bracket[0] && x <= bracket[1])).toBe(true);
});
