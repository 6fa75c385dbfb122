// Least squares gives a period such as April 2020 more weight than all the others together.
import { quote } from "../core/wording.ts";
import { periodName } from "../data/calendar.ts";
import type { Series } from "../data/series.ts";

/** A period dominates if it holds this share of the squared residuals. In fewer periods than these, an ordinary shock could. */
const DOMINANT_SHARE = 0.4;
const LEAST_PERIODS = 40;

/** Warns if one period holds much of some equation's sum of squared residuals. */
export function dominantPeriodWarnings(residuals: readonly Series[]): string[] {
  for (const { name, values, calendar } of residuals) {
    const total = values.reduce((sum, value) => sum + value * value, 0);
    const at = values.findIndex((value) => value * value > DOMINANT_SHARE * total);
    if (at >= 0 && values.length >= LEAST_PERIODS)
      return [
        `The shock to ${quote(name)} in ${periodName(calendar, at)} is so large that it decides the estimates and the tests. End the sample before it, or give that period and the next few their own dummies as exogenous series.`,
      ];
  }
  return [];
}
