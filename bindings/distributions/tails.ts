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
  /** The degrees of freedom: one number for a chi-squared distribution, and two for an F. */
  readonly degreesOfFreedom?: readonly number[];
  /** Critical values are given where the distribution is not a standard one. */
  readonly criticalValues?: CriticalValues;
}

/** The arguments that make the incomplete gamma and beta functions return a share of the whole, and its upper part. */
const REGULARIZED = true;
const UPPER = true;
/** A bracket that is halved this often is narrower than the precision of its first upper end. */
const BISECTIONS = 60;
/** The first secant runs from a point this share below the starting value. */
const FIRST_SECANT = 1e-4;

export function chiSquaredTail(x: number, degrees: number): number {
  if (x === Number.POSITIVE_INFINITY) return 0;
  return x <= 0 ? 1 : gammainc(x / 2, degrees / 2, REGULARIZED, UPPER);
}

/** The quantile of the chi-squared distribution, found by bisection. */
export function chiSquaredQuantile(probability: number, degrees: number): number {
  let [low, high] = [0, degrees];
  while (chiSquaredTail(high, degrees) > 1 - probability) high *= 2;
  for (let step = 0; step < BISECTIONS; step++) {
    if (chiSquaredTail((low + high) / 2, degrees) > 1 - probability) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return high;
}

export function fTail(x: number, numerator: number, denominator: number): number {
  if (x <= 0) return 1;
  const scaled = numerator * x;
  // I_x(a, b) = 1 - I_{1-x}(b, a). The form with the smaller argument is used, since an argument near one loses digits.
  if (scaled > denominator) return betainc(denominator / (denominator + scaled), denominator / 2, numerator / 2);
  return betainc(scaled / (denominator + scaled), numerator / 2, denominator / 2, REGULARIZED, UPPER);
}

/** The two-sided p-value of t under Student's distribution. If `degrees` is absent, the normal distribution is used. */
export function twoSidedTail(t: number, degrees?: number): number {
  return degrees === undefined ? erfc(Math.abs(t) / Math.SQRT2) : fTail(t * t, 1, degrees);
}

/** The absolute value that is exceeded with probability 1 - level. */
export function twoSidedCriticalValue(level: number, degrees?: number): number {
  let low = normalCriticalValue(level);
  if (degrees === undefined) return low;
  const excess = (t: number): number => twoSidedTail(t, degrees) - (1 - level);
  // The normal critical value is a lower bound. The upper bound starts from a guess, and doubles until it holds.
  let high = low * (1 + (1 + low * low) / degrees);
  while (excess(high) > 0) [low, high] = [high, 2 * high];
  // The tail is convex, so secant steps from below never pass the root.
  let before = low * (1 - FIRST_SECANT);
  let excessBefore = excess(before);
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
