// The options that the impulse responses of all factor models share: which series, which shocks, and whether they are summed.

import { type Defaults, flag, type Rules } from "../core/options.ts";
import { type Names, namesRule } from "../data/sample.ts";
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
