import { type Interval, normalInterval } from "./normal.ts";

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
