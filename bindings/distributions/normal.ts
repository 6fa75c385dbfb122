import erfcinv from "@stdlib/math-base-special-erfcinv";

export const DEFAULT_LEVEL = 0.95;

/** The lower and the upper end. */
export type Interval = readonly [lower: number, upper: number];

/** The z for which a standard normal lies within -z and z with probability `level`. */
export function normalCriticalValue(level: number): number {
  return Math.SQRT2 * erfcinv(1 - level);
}

export function normalInterval(estimate: number, standardError: number, level: number): Interval {
  const margin = normalCriticalValue(level) * standardError;
  return [estimate - margin, estimate + margin];
}

export function normalQuantile(probability: number): number {
  return -Math.SQRT2 * erfcinv(2 * probability);
}
