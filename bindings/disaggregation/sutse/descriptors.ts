import { finite, flag } from "../../core/options.ts";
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

/** --seasonal is a plain switch, so that a file's name can follow it. A number of seasons has a flag of its own. */
const SEASON_RULES: AnyOptionTable["rules"] = { seasonal: flag, seasons: finite };

function withSeasons(data: Panel, { seasons, ...options }: { readonly seasons?: number }): [Panel, object] {
  return [data, seasons === undefined ? options : { ...options, seasonal: seasons }];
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
      tolerance: "the gain in log-likelihood below which the search stops",
    },
  },
  views: { sutse: sutseView },
  subcommand: {
    renamed: { frequency: "resultFrequency" },
    options: {
      rules: { ...SEASON_RULES, conversion: conversionRule },
      help: { seasons: "add a seasonal with this many seasons, in place of the calendar's" },
    },
    parameters: withSeasons,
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
    options: { rules: SEASON_RULES, help: { seasons: "take sums over this many periods first" } },
    parameters: withSeasons,
  },
  example: ({ walks }) => [walks, {}],
  invariance: { level: true, order: true },
};
