import { expect, test } from "vitest";
import { chiSquaredTail, fTail, twoSidedCriticalValue, twoSidedTail } from "../../bindings/distributions/tails.ts";
import { assertClose } from "../support/assert.ts";
import { localReference } from "../support/shared.ts";

const { chiSquared, f, t } = localReference("regression").tails;

test("upper tails match SciPy, however small they are", () => {
  for (const [x, degrees, tail] of chiSquared) assertClose(chiSquaredTail(x, degrees), tail, 1e-11);
  for (const [x, numerator, denominator, tail] of f) assertClose(fTail(x, numerator, denominator), tail, 1e-9);
});

test("critical values of t match SciPy, and invert the tail", () => {
  for (const [level, degrees, value] of t) {
    assertClose(twoSidedCriticalValue(level, degrees), value, 1e-7);
    assertClose(twoSidedTail(twoSidedCriticalValue(level, degrees), degrees), 1 - level, 1e-11);
  }
  // With one degree of freedom, t is Cauchy.
  assertClose(twoSidedCriticalValue(0.95, 1), Math.tan(0.475 * Math.PI), 1e-12);
});

test("an infinite statistic has a p-value of zero", () => {
  expect([
    chiSquaredTail(Infinity, 2),
    fTail(Infinity, 2, 5),
    twoSidedTail(-Infinity),
    twoSidedTail(Infinity, 3),
  ]).toEqual([0, 0, 0, 0]);
});
