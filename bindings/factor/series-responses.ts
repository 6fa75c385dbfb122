// What the responses of a whole panel share: a choice of series, shocks and units.

import { OptionError } from "../core/errors.ts";
import { type Defaults, flag, type Rules } from "../core/options.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { quote } from "../core/wording.ts";
import { type Names, namesRule } from "../data/sample.ts";
import type { Series } from "../data/series.ts";
import { stepsOf } from "../data/transform.ts";
import { DEFAULT_HORIZON, responseRules } from "../timeseries/responses.ts";

/** Options of {@link impulseResponse} for a factor model. Responses are in each series' own units. */
export interface PanelResponseOptions {
  /** The last period after the shock. Default: 20. */
  readonly horizon?: number;
  /** Default: all. */
  readonly series?: Names;
  readonly shocks?: Names;
  /** Sums every series' responses. Default: false. */
  readonly cumulative?: boolean;
  /** Sums each series' responses as often as its transformation took a change, which gives its level or its log. Default: false. */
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

export function cumulationsOf(series: Series, { cumulative, levels }: PanelResponseOptions): number {
  if (cumulative && levels)
    throw new OptionError("invalid-option", 'impulseResponse: give either "cumulative" or "levels".');
  if (!levels) return Number(cumulative === true);
  const lags = stepsOf(series, series.transformation ?? "none").map(({ lag }) => lag);
  if (lags.some((lag) => lag > 1))
    throw new OptionError(
      "invalid-option",
      phrase`impulseResponse: ${quote(series.name)} is a change over a year, which ${theOption("levels")} cannot undo. Leave it out of "series".`,
    );
  return lags.reduce((a, b) => a + b, 0);
}

export function checkChosen(series: readonly unknown[], shocks: readonly unknown[]): void {
  if (series.length === 0 || shocks.length === 0)
    throw new OptionError("invalid-option", "impulseResponse needs at least one series and one shock.");
}
