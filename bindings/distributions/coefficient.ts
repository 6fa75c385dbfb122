import { type Interval, normalInterval } from "./normal.ts";
import { twoSidedCriticalValue, twoSidedTail } from "./tails.ts";

/** An estimated parameter. Where no standard error can be computed, it and the interval are absent. */
export interface Coefficient {
  readonly name: string;
  readonly estimate: number;
  readonly standardError?: number;
  readonly interval?: Interval;
}

export function toCoefficient(
  name: string,
  estimate: number,
  standardError: number | undefined,
  level: number,
): Coefficient {
  if (standardError === undefined || !Number.isFinite(standardError)) return { name, estimate };
  return { name, estimate, standardError, interval: normalInterval(estimate, standardError, level) };
}

/** A coefficient with a test of zero. After a bootstrap, its interval and p-value are the bootstrap's. */
export interface TestedCoefficient extends Coefficient {
  readonly standardError: number;
  readonly interval: Interval;
  /** The estimate over its standard error. */
  readonly statistic: number;
  readonly pValue: number;
  /** After a bootstrap: the interval that the standard error alone gives. */
  readonly asymptoticInterval?: Interval;
  /** After a bootstrap: the standard error of the p-value, from the number of draws. */
  readonly simulationError?: number;
}

/** Tests each coefficient against zero by Student's t. If `degrees` is absent, the normal distribution is used. */
export function testCoefficients(
  names: readonly string[],
  estimates: ArrayLike<number>,
  standardErrors: ArrayLike<number>,
  level: number,
  degrees?: number,
): TestedCoefficient[] {
  const critical = twoSidedCriticalValue(level, degrees);
  return names.map((name, j) => {
    const [estimate, standardError] = [estimates[j], standardErrors[j]];
    const statistic = estimate === 0 ? 0 : estimate / standardError;
    const interval: Interval = [estimate - critical * standardError, estimate + critical * standardError];
    return { name, estimate, standardError, interval, statistic, pValue: twoSidedTail(statistic, degrees) };
  });
}

export function standardErrorsOf(covariance: readonly (readonly number[])[]): number[] {
  return covariance.map((row, j) => Math.sqrt(Math.max(row[j], 0)));
}
