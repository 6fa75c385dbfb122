import type { Descriptor } from "../../descriptor/descriptor.ts";
import { likelihoodFigure } from "../../descriptor/example.ts";
import {
  type CoincidentIndexOptions,
  coincidentIndex,
  coincidentIndexDefaults,
  coincidentIndexRules,
} from "./coincident-index.ts";
import { coincidentIndexView } from "./views.ts";

export const coincidentIndexDescriptor: Descriptor<typeof coincidentIndex, CoincidentIndexOptions> = {
  name: "coincidentIndex",
  family: "Nowcasting",
  summary: "a monthly index of the business cycle, and monthly GDP",
  input: "series",
  run: coincidentIndex,
  job: "whole",
  options: {
    rules: coincidentIndexRules,
    defaults: coincidentIndexDefaults,
    help: {
      tolerance: "the expected rise of the log-likelihood below which the search stops",
      input:
        "auto follows each series' transformation; levels takes the growth of all; growth says that they are growth in percent",
      outliers: "what estimation does with extreme values",
      lags: "the order of the factor's autoregression",
      errorLags: "the order of the autoregression of each series' own part",
      criterion: "choose both orders by this criterion",
      maxLags: "the highest order that the criterion tries",
      likelihood: "exact starts the state from its stationary distribution, and approximate from zero",
      estimateMeans: "estimate the means with the other parameters, instead of taking out the sample's",
      starts: "the starts of the search, since the likelihood can have several peaks",
      initial: 'start values by the coefficients\' names, such as {"slope[lag1]":0.5}',
      rivals: "add the Stock-Watson and the composite indices",
      rivalMeans: "the mean growth rates from which the Stock-Watson index takes its trend",
      recessions: 'the reference peaks and troughs, such as [["2007-12","2009-06"]] (default: the NBER\'s)',
    },
  },
  views: { "coincident-index": coincidentIndexView },
  subcommand: {},
  example: ({ few, mixed }) => [mixed(few), { input: "growth", errorLags: 0, starts: 1 }],
  invariance: { fixedUnits: "growth is in percent", level: true, figures: likelihoodFigure },
};
