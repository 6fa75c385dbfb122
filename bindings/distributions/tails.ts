// Upper tails are computed directly, since one less a distribution function loses small p-values.
import betainc from "@stdlib/math-base-special-betainc";
import erfc from "@stdlib/math-base-special-erfc";
import gammainc from "@stdlib/math-base-special-gammainc";
import { normalCriticalValue } from "./normal.ts";

/** The statistic past which a test rejects at each significance. */
export type CriticalValues = Readonly<Record<"10%" | "5%" | "1%", number>>;

export const DEFAULT_SIGNIFICANCE = 0.05;

/** The outcome of a hypothesis test. */
export interface Test {
  readonly statistic: number;
  readonly pValue: number;
  /** One number for a chi-squared distribution, and two for an F. */
  readonly degreesOfFreedom?: readonly number[];
  /** Where the distribution is not a standard one. */
  readonly criticalValues?: CriticalValues;
}

export function chiSquaredTail(x: number, degrees: number): number {
  if (x === Number.POSITIVE_INFINITY) return 0;
  return x <= 0 ? 1 : gammainc(x / 2, degrees / 2, true, true);
}

/** By bisection. */
export function chiSquaredQuantile(probability: number, degrees: number): number {
  let [low, high] = [0, degrees];
  while (chiSquaredTail(high, degrees) > 1 - probability) high *= 2;
  for (let step = 0; step < 60; step++) {
    if (chiSquaredTail((low + high) / 2, degrees) > 1 - probability) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return high;
}

export function fTail(x: number, numerator: number, denominator: number): number {
  if (x <= 0) return 1;
  const scaled = numerator * x;
  // The smaller of the two shares is the accurate one.
  if (scaled > denominator) return betainc(denominator / (denominator + scaled), denominator / 2, numerator / 2);
  return betainc(scaled / (denominator + scaled), numerator / 2, denominator / 2, true, true);
}

/** The chance of a larger absolute value: of Student's t, or with no degrees of freedom of the normal. */
export function twoSidedTail(t: number, degrees?: number): number {
  return degrees === undefined ? erfc(Math.abs(t) / Math.SQRT2) : fTail(t * t, 1, degrees);
}

/** The absolute value that is exceeded with probability 1 - level. */
export function twoSidedCriticalValue(level: number, degrees?: number): number {
  let low = normalCriticalValue(level);
  if (degrees === undefined) return low;
  const excess = (t: number): number => twoSidedTail(t, degrees) - (1 - level);
  let high = low * (1 + (1 + low * low) / degrees);
  while (excess(high) > 0) [low, high] = [high, 2 * high];
  // The tail is convex, so secant steps from below never pass the root.
  let [before, excessBefore] = [low * (1 - 1e-4), excess(low * (1 - 1e-4))];
  for (let gap = excess(low); gap > 0 && excessBefore > gap; gap = excess(low)) {
    [before, excessBefore, low] = [low, gap, Math.min(low + (gap * (low - before)) / (excessBefore - gap), high)];
  }
  return low;
}

export function chiSquaredTest(statistic: number, degrees: number): Test {
  return { statistic, pValue: chiSquaredTail(statistic, degrees), degreesOfFreedom: [degrees] };
}

export function fTest(statistic: number, numerator: number, denominator: number): Test {
  return { statistic, pValue: fTail(statistic, numerator, denominator), degreesOfFreedom: [numerator, denominator] };
}

/** Leaves out the tests that the sample could not support. */
export function definedTests<Name extends string>(tests: Record<Name, Test>): Partial<Record<Name, Test>> {
  const defined = Object.entries<Test>(tests).filter(([, { statistic, pValue }]) => !Number.isNaN(statistic + pValue));
  return Object.fromEntries(defined) as Partial<Record<Name, Test>>;
}
