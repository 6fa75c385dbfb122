import { getSeries, makePanel, type Panel, selectSeries } from "../data/panel.ts";
import { estimateFactors, estimateFactorsRules } from "../disaggregation/imputation/estimate-factors.ts";
import { imputeIndicatorRules } from "../disaggregation/imputation/impute-indicator.ts";
import { imputePanel, imputePanelRules } from "../disaggregation/imputation/impute-panel.ts";
import {
  type DisaggregateOptions,
  disaggregate,
  disaggregateRules,
} from "../disaggregation/regression/disaggregate.ts";
import { conversionRule } from "../disaggregation/runs.ts";
import { commonTrendsTest } from "../disaggregation/sutse/common-trends-test.ts";
import { sutseRules } from "../disaggregation/sutse/sutse.ts";
import { bstsRules } from "../nowcast/bsts/bsts-model.ts";
import { coincidentIndexRules } from "../nowcast/coincident/coincident-index.ts";
import { dailyNowcastRules } from "../nowcast/daily/daily-model.ts";
import { stl } from "../timeseries/seasonal/stl.ts";
import { toJson, toList, toNumber, toNumbers } from "./flags.ts";
import { type Flag, LEVEL, type MethodCommand, NO_CONSTANT, plain, pooled, SAMPLER } from "./method.ts";

const TARGET: Flag = ["--target <name>!", "the series to estimate"];
const CONVERSION: Flag = ["--conversion <name>", "how short periods make a long one (default: sum)", conversionRule];
const FREQUENCY: Flag = [
  "--result-frequency <name>",
  "(default: the highest in the data)",
  disaggregateRules.frequency,
];
const FACTORS: Flag = ["--factors <n>", "(default: by Bai and Ng's IC2)", toNumber];
const ESTIMATOR: Flag = ["--estimator <name>", "of the factors (default: components)", estimateFactorsRules.estimator];

type WithFrequency<Options> = Omit<Options, "indicators"> & {
  readonly resultFrequency?: DisaggregateOptions["frequency"];
};

function spread(
  data: Panel,
  {
    target,
    indicators,
    resultFrequency: frequency,
    ...options
  }: WithFrequency<DisaggregateOptions> & { readonly target: string; readonly indicators?: string[] },
): ReturnType<typeof disaggregate> {
  const own = getSeries(data, target);
  const others = indicators
    ? selectSeries(data, indicators).series
    : frequency
      ? []
      : data.series.filter(({ calendar }) => calendar?.frequency !== own.calendar?.frequency);
  return disaggregate(own, { ...options, frequency, ...(others.length > 0 && { indicators: makePanel(others) }) });
}

export const MIXED_FREQUENCY_COMMANDS: readonly MethodCommand[] = [
  {
    name: "disaggregate",
    description: "spread a series over shorter periods",
    input: "series",
    flags: [
      TARGET,
      ["--indicators <A,B>", "(default: all of another frequency, unless --result-frequency is given)", toList],
      ["--method <name>", "(default: chow-lin, or boot-feibes-lisman with no indicators)", disaggregateRules.method],
      CONVERSION,
      FREQUENCY,
      ["--rho <x>", "(default: estimated)", toNumber],
      ["--differences <n>", "for the smoothing methods (default: 1)", toNumber],
      ["--order <p,d,q>", "for the ARIMA methods", toNumbers],
      ["--no-proportional", "Denton's additive form"],
      NO_CONSTANT,
      ["--non-negative", "keep the result from going below zero"],
      ["--horizon <n>", "with no indicators, periods to add", toNumber],
      LEVEL,
    ],
    run: plain(spread),
  },
  {
    name: "sutse",
    description: "series of several frequencies in one structural model",
    input: "series",
    flags: [
      ["--trend <name>", "(default: local-linear)", sutseRules.trend],
      ["--cycle", "add one"],
      ["--autoregression", "add one"],
      ["--seasonal", "add one"],
      ["--shared-seasonals <n>", "patterns that all series share", toNumber],
      ["--ranks <json>", 'such as {"level":1}', toJson],
      ["--covariances <name>", "(default: full)", sutseRules.covariances],
      CONVERSION,
      FREQUENCY,
      ["--horizon <n>", "periods to add", toNumber],
    ],
    run: (pool, data, { resultFrequency: frequency, ...options }: WithFrequency<object>, control) =>
      pool.sutse(data, { ...options, frequency, ...control }),
  },
  {
    name: "common-trends-test",
    description: "which trends move, and how many series share",
    input: "series",
    flags: [
      ["--hac-lags <n>", "of the long-run variance", toNumber],
      ["--seasonal", "take sums over a year first"],
      CONVERSION,
    ],
    run: plain(commonTrendsTest),
  },
  {
    name: "impute-indicator",
    description: "a series that is seen seldom, filled from a panel's factors",
    input: "series",
    flags: [
      TARGET,
      ["--method <name>", "(default: chow-lin)", imputeIndicatorRules.method],
      FACTORS,
      ESTIMATOR,
      ["--position <name>", "of a value within its period (default: last)", imputeIndicatorRules.position],
      ["--panel-lags <n>", "(default: 0)", toNumber],
    ],
    run: pooled("imputeIndicator"),
  },
  {
    name: "impute-panel",
    description: "fill a panel's gaps and outliers from its factors",
    input: "series",
    flags: [
      FACTORS,
      ["--method <name>", "(default: tall-project)", imputePanelRules.method],
      ["--reestimate", "fill once more, from the completed panel"],
      ["--outliers <n>", "replace values this many interquartile ranges out", toNumber],
    ],
    run: plain(imputePanel),
  },
  {
    name: "estimate-factors",
    description: "factors by GLS, maximum likelihood or smoothing",
    input: "series",
    flags: [FACTORS, ESTIMATOR],
    run: plain(estimateFactors),
  },
  {
    name: "stl",
    description: "trend and seasonal, by loess",
    input: "series",
    flags: [
      ["--period <n>", "(default: a year)", toNumber],
      ["--seasonal-window <n>", "(default: 11)", toNumber],
      ["--robust", "give outliers less weight"],
    ],
    run: plain(stl),
  },
  {
    name: "coincident-index",
    description: "a monthly index of the business cycle, and monthly GDP",
    input: "series",
    flags: [
      ["--input <name>", "(default: levels)", coincidentIndexRules.input],
      ["--lags <n>", "of the factor (default: 1)", toNumber],
      ["--error-lags <n>", "(default: 2)", toNumber],
      ["--criterion <name>", "choose both instead", coincidentIndexRules.criterion],
      ["--likelihood <name>", "(default: exact)", coincidentIndexRules.likelihood],
      ["--starts <n>", "(default: 1)", toNumber],
      LEVEL,
    ],
    run: pooled("coincidentIndex"),
  },
  {
    name: "bsts",
    description: "a density nowcast from a trend and many predictors",
    input: "series",
    flags: [
      TARGET,
      ["--predictors <A,B>", "(default: all others)", toList],
      ["--method <name>", "(default: horseshoe)", bstsRules.method],
      ["--seasonally-adjust <A,B>", "predictors to adjust by STL", toList],
      ["--calendar <json>", 'such as [{"name":"jobs","series":["A"],"month":1}]', toJson],
      ...SAMPLER,
    ],
    run: pooled("bsts"),
  },
  {
    name: "daily-nowcast",
    description: "a density for GDP on any day, from rows of series, released, period and value",
    input: "panel",
    flags: [
      ["--target <A,B>!", "the estimates of GDP, from the final one back", toList],
      ["--indicators <A,B>", "(default: all others)", toList],
      ["--date <day>", "(default: that of the last release)"],
      ["--window <n>", "months to use (default: all)", toNumber],
      ["--horizon <n>", "quarters ahead (default: 1)", toNumber],
      ["--method <name>", "(default: wishart)", dailyNowcastRules.method],
      ["--exact-final", "take the final estimate as free of error"],
      ...SAMPLER,
    ],
    run: pooled("dailyNowcast"),
  },
];
