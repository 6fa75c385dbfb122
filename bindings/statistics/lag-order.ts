import { ln } from "../core/elementary.ts";
import { either, integer, keyOf, type Rule } from "../core/options.ts";

export const MAX_LAGS = 400;
/** Unless the user allows more, a criterion chooses from at most this many lags, which is a year of monthly data. */
export const USUAL_MAX_LAGS = 12;

/** An information criterion for the lag order: Akaike's (`"aic"`), Schwarz's (`"bic"`), or Hannan and Quinn's (`"hq"`). */
export type LagCriterion = "aic" | "bic" | "hq";

/** Each criterion is log(residual variance) + penalty * coefficients / periods. These are the penalties. */
export const PENALTIES: Readonly<Record<LagCriterion, (periods: number) => number>> = {
  aic: () => 2,
  bic: ln,
  hq: (periods) => 2 * ln(ln(periods)),
};

/** An order of at least `least`, or the name of a criterion. */
export function lagsRule(least: number): Rule {
  return either(integer(least, MAX_LAGS), keyOf(PENALTIES));
}

/** The first position of the least value. */
export function positionOfLeast(values: ArrayLike<number>): number {
  let least = 0;
  for (let at = 1; at < values.length; at++) if (values[at] < values[least]) least = at;
  return least;
}
