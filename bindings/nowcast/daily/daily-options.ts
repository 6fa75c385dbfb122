// The options and the prior that specify a daily model. The model is in assembly/nowcast/daily/daily-model.ts.
import {
  checkOptions,
  type Defaults,
  flag,
  integer,
  oneOf,
  positive,
  type Rule,
  type Rules,
  record,
  required,
  type Settled,
  withDefaults,
} from "../../core/options.ts";
import { toPeriod } from "../../data/rows.ts";
import { type Names, namesRule } from "../../data/sample.ts";
import { type SamplerOptions, samplerDefaults, samplerRules } from "../../mcmc/sampling.ts";

/** The prior of {@link dailyNowcast}, for the scaled series. */
export interface DailyPrior {
  /** The shape of the gamma prior of the precision of a day's growth. Default: 0.01. */
  readonly precisionShape?: number;
  /** The rate of that gamma prior. Default: 0.01. */
  readonly precisionRate?: number;
  /** The prior variance of phi, the slope of a day's growth on the last month's. Default: 1. */
  readonly slopeVariance?: number;
  /** The largest size that phi may have. By default it is 1 / 31, which keeps monthly growth stationary. */
  readonly slopeLimit?: number;
  /** The prior variance of the growth of the month before the sample. Default: the target's variance. */
  readonly initialVariance?: number;
  /** The prior variance of each indicator's loading, where there is no stochastic search. By default the loadings share a variance that is estimated, and together have the sign of the indicators' correlations with the target. */
  readonly loadingVariance?: number;
  /** The degrees of freedom of the errors' Wishart prior, beyond the number of series. If this is given, that prior covers all series, as in the paper. By default each group of series that mostly come out together has its own, with 2. */
  readonly errorDegrees?: number;
  /** The diagonal of that prior's scale. By default it has the series' variances. */
  readonly errorScale?: number;
  /** In the variance of the final estimate's coming error, each past error counts this many times as much as the next. It is from 0.8 to 1, where the variance is constant. Default: 0.9. */
  readonly varianceDiscount?: number;
  /** For stochastic search, a loading's standard deviation in the spike, in units of `loadingScale`. Default: 0.1. */
  readonly spike?: number;
  /** The same in the slab. Default: 10. */
  readonly slab?: number;
  /** The unit of `spike` and `slab`. By default it is each loading's posterior standard deviation in a pilot run. */
  readonly loadingScale?: number;
  /** For stochastic search, the variance in the spike of an off-diagonal element of the Cholesky factor of the errors' precision. Default: 0.1. */
  readonly linkSpike?: number;
  /** The same in the slab. Default: 5. */
  readonly linkSlab?: number;
  /** The shape of the gamma prior of each squared diagonal element of that factor. Default: 0.01. */
  readonly linkShape?: number;
  /** The rate of that gamma prior. Default: 0.01. */
  readonly linkRate?: number;
}

/** Options of {@link dailyNowcast}. */
export interface DailyNowcastOptions extends SamplerOptions {
  /** The estimates of quarterly growth, from the final one back to the first. All other series are monthly indicators. */
  readonly target: Names;
  /** The monthly indicators to use. Default: all. */
  readonly indicators?: Names;
  /** The day of the nowcast; later releases are not used. Default: the day of the last release. */
  readonly date?: string | Date;
  /** Uses only the releases whose periods begin in this many months up to the date. Default: all. */
  readonly window?: number;
  /** Quarters to forecast after the running one. Default: 1. */
  readonly horizon?: number;
  /** `"ssvs"` searches which loadings and which links between errors count; `"two-step"` then fits again with the linked indicators alone. Default: `"wishart"`. */
  readonly method?: "wishart" | "ssvs" | "two-step";
  /** Takes the final estimate to be free of error (Evans 2005). Default: false. */
  readonly exactFinal?: boolean;
  /** False leaves the series as they are, so that the model must do without their means. Default: true. */
  readonly standardize?: boolean;
  /** `"discount"` gives extreme months larger shocks, so that they move the nowcast but not the parameters; `"keep"` treats them as any other. Default: `"discount"`. */
  readonly outliers?: "discount" | "keep";
  readonly prior?: DailyPrior;
}

export const dayRule: Rule = {
  expected: "a day, such as 2020-04-29",
  accepts: (value) => toPeriod(value)?.frequency === "daily",
  forms: ["text"],
};
export const dayOf = (date: string | Date): number => toPeriod(date)?.day as number;

export const dailyNowcastRules: Rules<DailyNowcastOptions> = {
  ...samplerRules,
  target: required(namesRule),
  indicators: namesRule,
  date: dayRule,
  window: integer(12, 12_000),
  horizon: integer(0, 12),
  method: oneOf("wishart", "ssvs", "two-step"),
  exactFinal: flag,
  standardize: flag,
  outliers: oneOf("discount", "keep"),
  prior: record,
};

export const dailyNowcastDefaults = {
  ...samplerDefaults,
  horizon: 1,
  method: "wishart",
  exactFinal: false,
  standardize: true,
  outliers: "discount",
} as const satisfies Defaults<DailyNowcastOptions>;

/** A stronger discount would leave too few errors for their variance to have a mean. */
const discountRule: Rule = {
  expected: "a number from 0.8 to 1",
  accepts: (value) => typeof value === "number" && value >= 0.8 && value <= 1,
};

const priorRules: Rules<DailyPrior> = {
  precisionShape: positive,
  precisionRate: positive,
  slopeVariance: positive,
  slopeLimit: positive,
  initialVariance: positive,
  loadingVariance: positive,
  errorDegrees: positive,
  errorScale: positive,
  varianceDiscount: discountRule,
  spike: positive,
  slab: positive,
  loadingScale: positive,
  linkSpike: positive,
  linkSlab: positive,
  linkShape: positive,
  linkRate: positive,
};

const priorDefaults = {
  precisionShape: 0.01,
  precisionRate: 0.01,
  slopeVariance: 1,
  slopeLimit: 1 / 31,
  varianceDiscount: 0.9,
  spike: 0.1,
  slab: 10,
  linkSpike: 0.1,
  linkSlab: 5,
  linkShape: 0.01,
  linkRate: 0.01,
} as const satisfies Defaults<DailyPrior>;

export type SettledPrior = Settled<DailyPrior, typeof priorDefaults>;

export function priorOf({ prior = {} }: DailyNowcastOptions): SettledPrior {
  checkOptions("dailyNowcast's prior", prior, priorRules);
  return withDefaults(prior, priorDefaults);
}
