// The options that the impulse responses of all factor models share: which series, which shocks, and whether they are summed.

import { DataError, OptionError } from "../core/errors.ts";
import { type Defaults, flag, type Rules } from "../core/options.ts";
import { phrase, quotedOption, theOption } from "../core/phrase.ts";
import { quote, suggest } from "../core/wording.ts";
import { type Names, namesRule } from "../data/sample.ts";
import type { Series } from "../data/series.ts";
import { stepsOf } from "../data/transform.ts";
import { DEFAULT_HORIZON, responseRules } from "../timeseries/responses.ts";

/** Options of {@link impulseResponse} for a factor model. Responses are in each series' own units. */
export interface PanelResponseOptions {
  /** The last period after the shock. Default: 20. */
  readonly horizon?: number;
  /** The series whose responses are given. Default: all. */
  readonly series?: Names;
  /** The shocks whose effects are given. Default: all. */
  readonly shocks?: Names;
  /** Sums every series' responses over the horizons. Default: false. */
  readonly cumulative?: boolean;
  /** Gives the response of each series' level or log, by summing once for each difference that its transformation took. Default: false. */
  readonly levels?: boolean;
}

export const panelResponseRules: Rules<PanelResponseOptions> = {
  horizon: responseRules.horizon,
  series: namesRule,
  shocks: namesRule,
  cumulative: flag,
  levels: flag,
};

export const panelResponseDefaults = {
  horizon: DEFAULT_HORIZON,
  cumulative: false,
  levels: false,
} as const satisfies Defaults<PanelResponseOptions>;

/** How many times a series' responses are summed over the horizons. */
export function cumulationsOf(series: Series, { cumulative, levels }: PanelResponseOptions): number {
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
      phrase`impulseResponse: ${quote(series.name)} is a change over a year, which ${theOption("levels")} cannot undo. Leave it out of ${quotedOption("series")}.`,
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
