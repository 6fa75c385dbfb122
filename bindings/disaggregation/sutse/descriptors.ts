import { finite, flag, record } from "../../core/options.ts";
import type { Panel } from "../../data/panel.ts";
import type { AnyOptionTable, Descriptor } from "../../descriptor/descriptor.ts";
import { likelihoodFigure } from "../../descriptor/example.ts";
import { CONVERSION_HELP } from "../conversion-help.ts";
import { conversionRule } from "../runs.ts";
import {
  type CommonTrendsOptions,
  commonTrendsTest,
  commonTrendsTestDefaults,
  commonTrendsTestRules,
} from "./common-trends-test.ts";
import { type SutseOptions, sutse, sutseDefaults, sutseRules } from "./sutse.ts";
import { commonTrendsTestView, sutseView } from "./views.ts";

/**
 * On the command line --seasonal is a plain switch, so that a file's name can follow it. The option `seasonal` as a
 * number is --seasons, which is thus the flag that an error names when it asks for that number.
 */
const SEASON_RULES: AnyOptionTable["rules"] = { seasonal: finite, calendarSeasons: flag };
const SEASON_DEFAULTS = { calendarSeasons: false };
const SEASON_FLAGS = { seasonal: "seasons", calendarSeasons: "seasonal" };

function withSeasons(
  data: Panel,
  { calendarSeasons, ...options }: { readonly calendarSeasons?: boolean },
): [Panel, object] {
  return [data, { seasonal: calendarSeasons, ...options }];
}

export const sutseDescriptor: Descriptor<typeof sutse, SutseOptions> = {
  name: "sutse",
  family: "Disaggregation and imputation",
  summary: "series of several frequencies in one structural model",
  input: "series",
  run: sutse,
  job: "whole",
  options: {
    rules: sutseRules,
    defaults: sutseDefaults,
    help: {
      frequency: "the frequency of the result (default: the highest in the data)",
      ratios: 'for data with no dates, the short periods in each of a series\' own, such as {"GDP":3}',
      conversion: CONVERSION_HELP,
      horizon: "the short periods to add after the data",
      trend: "the form of the trend",
      cycle: "add a stochastic cycle",
      autoregression: "add an AR(1) component",
      irregular: "add white noise (default: yes, unless there is a cycle or an autoregression)",
      seasonal: "add a dummy seasonal",
      sharedSeasonals: "the number of seasonal patterns that all series share",
      seasonalLoadings:
        "the loadings on those patterns, with a row for each series, such as [[2],[1]] (default: estimated)",
      ranks: 'the ranks of the shocks\' covariances, such as {"level":1} for a common level (default: full)',
      covariances: "the restriction on the shocks' covariances",
      restrain:
        "restrain the components that the totals cannot identify (default: yes, unless full covariances are asked for)",
      starts: "the points from which the likelihood is climbed (default: 6 with a cycle or an autoregression, else 1)",
      tolerance: "the gain in log-likelihood below which the search stops",
    },
  },
  views: { sutse: sutseView },
  subcommand: {
    renamed: { frequency: "resultFrequency", ...SEASON_FLAGS },
    options: {
      rules: { ...SEASON_RULES, conversion: conversionRule, conversions: record },
      defaults: SEASON_DEFAULTS,
      help: {
        seasonal: "add a seasonal with this many seasons",
        calendarSeasons: "add a seasonal with the calendar's seasons",
        conversions: 'a conversion for each series, such as {"GDP":"sum","JOBS":"mean"}',
      },
    },
    parameters: (
      data,
      { conversions, ...options }: { readonly conversions?: object; readonly calendarSeasons?: boolean },
    ) => withSeasons(data, { ...options, ...(conversions && { conversion: conversions }) }),
  },
  example: ({ walkPair }) => [walkPair, { trend: "level" }],
  invariance: { level: true, order: true, figures: likelihoodFigure },
};

export const commonTrendsTestDescriptor: Descriptor<typeof commonTrendsTest, CommonTrendsOptions> = {
  name: "commonTrendsTest",
  family: "Disaggregation and imputation",
  summary: "which trends move, and how many series share",
  input: "series",
  run: commonTrendsTest,
  options: {
    rules: commonTrendsTestRules,
    defaults: commonTrendsTestDefaults,
    help: {
      hacLags: "the lags of the long-run variance (default: 8 (n / 100)^(1/4))",
      seasonal: "take sums over a year first",
      conversion: "how series are brought to the lowest frequency among them",
    },
  },
  views: { "common-trends-test": commonTrendsTestView },
  subcommand: {
    renamed: SEASON_FLAGS,
    options: {
      rules: SEASON_RULES,
      defaults: SEASON_DEFAULTS,
      help: { seasonal: "take sums over this many periods first", calendarSeasons: "take sums over a year first" },
    },
    parameters: withSeasons,
  },
  example: ({ walks }) => [walks, {}],
  invariance: { level: true, order: true },
};
