// Which impulse responses are wanted: of which shocks, of what size, and how often they are summed.

import { DataError, OptionError } from "../core/errors.ts";
import { numberThat, type Rule } from "../core/options.ts";
import { phrase, quotedOption, theOption, type Wording } from "../core/phrase.ts";
import { quote, suggest } from "../core/wording.ts";
import type { Series } from "../data/series.ts";
import { stepsOf } from "../data/transform.ts";
import type { ImpulseResponseOptions } from "./responses.ts";

export const sizeRule: Rule = numberThat("a number other than zero", (value) => value !== 0);

/** The kernels read this size as a request to leave the shocks as they are identified. */
export const UNSCALED = 0;

/** How many times a series' responses are summed over the horizons. `advice` says what to do about a series that has no level. */
export function cumulationsOf(
  series: Series,
  { cumulative, levels }: Pick<ImpulseResponseOptions, "cumulative" | "levels">,
  advice: Wording = phrase`Leave it out of ${quotedOption("series")}.`,
): number {
  if (cumulative && levels)
    throw new OptionError(
      "invalid-option",
      phrase`impulseResponse: give either ${quotedOption("cumulative")} or ${quotedOption("levels")}.`,
    );
  if (!levels) return Number(cumulative === true);
  const lags = stepsOf(series, series.transformation ?? "none").map(({ lag }) => lag);
  if (lags.some((lag) => lag > 1))
    throw new OptionError(
      "invalid-option",
      phrase`impulseResponse: ${quote(series.name)} is a change over a year, which ${theOption("levels")} cannot undo. ${advice}`,
    );
  return lags.reduce((a, b) => a + b, 0);
}

export function checkChosen(series: readonly unknown[], shocks: readonly unknown[]): void {
  if (series.length === 0 || shocks.length === 0)
    throw new OptionError("invalid-option", "impulseResponse needs at least one series and one shock.");
}

export function shockPosition(shocks: readonly string[], name: string): number {
  if (shocks.includes(name)) return shocks.indexOf(name);
  throw new DataError("unknown-series", `There is no shock ${quote(name)}. ${suggest(name, shocks)}`);
}
