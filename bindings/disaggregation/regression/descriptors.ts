import { listOf, required, text } from "../../core/options.ts";
import { getSeries, makePanel, type Panel, selectSeries } from "../../data/panel.ts";
import type { Series } from "../../data/series.ts";
import type { Descriptor } from "../../descriptor/descriptor.ts";
import { likelihoodFigure } from "../../descriptor/example.ts";
import { CONVERSION_HELP } from "../conversion-help.ts";
import { type DisaggregateOptions, disaggregate, disaggregateDefaults, disaggregateRules } from "./disaggregate.ts";
import { disaggregationView } from "./views.ts";

/** The subcommand names its target and its indicators among the series of its files. */
interface CommandOptions extends Omit<DisaggregateOptions, "indicators"> {
  readonly target: string;
  readonly indicators?: readonly string[];
}

function pickSeries(
  data: Panel,
  { target: name, indicators: names, ...options }: CommandOptions,
): [Series, DisaggregateOptions] {
  const target = getSeries(data, name);
  const ofOtherFrequency = data.series.filter(({ calendar }) => calendar?.frequency !== target.calendar?.frequency);
  const indicators = names ? selectSeries(data, names).series : options.frequency ? [] : ofOtherFrequency;
  return [target, { ...options, ...(indicators.length > 0 && { indicators: makePanel(indicators) }) }];
}

export const disaggregateDescriptor: Descriptor<typeof disaggregate, DisaggregateOptions> = {
  name: "disaggregate",
  family: "Disaggregation and imputation",
  summary: "spread a series over shorter periods",
  input: "series",
  run: disaggregate,
  job: "whole",
  options: {
    rules: disaggregateRules,
    defaults: disaggregateDefaults,
    help: {
      indicators: "related series of the higher frequency",
      ratio: "the number of short periods in each long one, for data with no dates",
      frequency: "the frequency of the result (default: that of the indicators)",
      horizon: "with no indicators, the short periods to add after the target",
      method: "the method (default: chow-lin, or boot-feibes-lisman with no indicators)",
      conversion: CONVERSION_HELP,
      nonNegative: "keep the result from going below zero",
      level: "the coverage of the coefficients' intervals",
      rho: "the AR(1) coefficient of chow-lin or litterman (default: estimated)",
      rhoRange: "the least and the largest rho to consider",
      estimator: "how rho is estimated",
      constant: "include a constant, or a drift where the errors are differenced",
      differences: "the order of the differences that the smoothing methods minimize",
      proportional: "use the proportional form of Denton's methods in place of the additive one",
      order: "the p,d,q of the ARIMA methods (default: 1,1,0 for stram-wei, and otherwise 0,1,1)",
    },
  },
  views: { disaggregation: disaggregationView },
  subcommand: {
    renamed: { frequency: "resultFrequency" },
    options: {
      rules: { target: required(text), indicators: listOf(text) },
      help: {
        target: "the series to spread",
        indicators: "the related series (default: all of another frequency, unless --result-frequency is given)",
      },
    },
    parameters: pickSeries,
  },
  example: ({ mixed, pair }) => {
    const [target, indicators] = mixed(pair);
    return [target, { indicators }];
  },
  invariance: { level: true, figures: likelihoodFigure },
};
