import { ln } from "../core/elementary.ts";
import { either, integer, keyOf, type Rule } from "../core/options.ts";

export const MAX_LAGS = 400;

/** Akaike's, Schwarz's, or Hannan and Quinn's. */
export type LagCriterion = "aic" | "bic" | "hq";

/** Each criterion is the log of the residual variance, plus this for each coefficient over the periods. */
export const PENALTIES: Readonly<Record<LagCriterion, (periods: number) => number>> = {
  aic: () => 2,
  bic: ln,
  hq: (periods) => 2 * ln(ln(periods)),
};

export function lagsRule(least: number): Rule {
  return either(integer(least, MAX_LAGS), keyOf(PENALTIES));
}

/** The first position of the least value. */
export function positionOfLeast(values: ArrayLike<number>): number {
  let least = 0;
  for (let at = 1; at < values.length; at++) if (values[at] < values[least]) least = at;
  return least;
}
