import type { Descriptor } from "../../descriptor/descriptor.ts";
import { FEW_DRAWS, slopeFigures } from "../../descriptor/example.ts";
import type { Help } from "../../descriptor/help.ts";
import { CLIPPING_HELP, FACTOR_SELECTION_HELP } from "../factor-help.ts";
import type { AugmentedOptions } from "./augmented-model.ts";
import {
  type FactorForecastOptions,
  factorForecast,
  factorForecastDefaults,
  factorForecastJob,
  factorForecastRules,
} from "./factor-forecast.ts";
import {
  type FactorRegressionOptions,
  factorRegression,
  factorRegressionDefaults,
  factorRegressionJob,
  factorRegressionRules,
} from "./factor-regression.ts";
import {
  type FactorSubsetOptions,
  factorSubsetDefaults,
  factorSubsetRules,
  selectFactorSubset,
  selectFactorSubsetJob,
} from "./select-factor-subset.ts";
import { factorForecastView, factorRegressionView, factorSubsetView } from "./views.ts";

const AUGMENTED_HELP: Help<AugmentedOptions> = {
  ...FACTOR_SELECTION_HELP,
  ...CLIPPING_HELP,
  outcome: "the series to explain",
  predictors: "the series to take factors from (default: all but the outcome and the regressors)",
  regressors: "further regressors, dated as the factors are",
  factors: "the number of factors (default: by the criterion, and at least one)",
  varianceShare: "take the fewest factors that explain this share of the predictors' variance",
  lags: "how many of the outcome's own latest values are regressors, or aic, bic or hq to choose that",
  maxLags: "the most lags that a criterion may choose (default: 12, or a tenth of the periods if that is less)",
  center: "center and scale the predictors",
  fillGaps: "fill the predictors' gaps from their factors",
};

export const factorRegressionDescriptor: Descriptor<typeof factorRegression, FactorRegressionOptions> = {
  name: "factorRegression",
  family: "Factor models",
  summary: "a regression on factors, with bootstrap intervals",
  input: "series",
  run: factorRegression,
  job: factorRegressionJob,
  options: {
    rules: factorRegressionRules,
    defaults: factorRegressionDefaults,
    help: {
      ...AUGMENTED_HELP,
      horizon: "the periods by which the outcome is ahead of the regressors",
      kernel: "the kernel of the HAC standard errors",
      bandwidth: "the bandwidth of that kernel, or andrews to choose it in the sample and in every draw",
      scheme: "how the regression's errors are drawn",
      blockLength: "the block length of the block and the dependent schemes (default: the sample's bandwidth)",
      multiplierKernel: "the kernel that gives the correlations of the dependent scheme's multipliers",
    },
  },
  views: { "factor-regression": factorRegressionView },
  subcommand: {},
  example: ({ wide }) => [wide, { outcome: "a", factors: 1, ...FEW_DRAWS }],
  invariance: { level: true, figures: slopeFigures },
};

export const factorForecastDescriptor: Descriptor<typeof factorForecast, FactorForecastOptions> = {
  name: "factorForecast",
  family: "Factor models",
  summary: "forecasts from factors, with bootstrap intervals",
  input: "series",
  run: factorForecast,
  job: factorForecastJob,
  options: {
    rules: factorForecastRules,
    defaults: factorForecastDefaults,
    help: {
      ...AUGMENTED_HELP,
      outcome: "the series to forecast",
      horizon: "the number of periods to forecast",
      scheme:
        "how the regression's errors are drawn (default: iid for the outcome; for its mean, wild one period ahead and block-wild further)",
      blockLength: "the block length and the HAC bandwidth, or andrews to choose them (default: the horizon)",
      covariance: "the estimator of the coefficients' covariance (default: the one that suits the scheme)",
      factorIntervals: "add intervals for the factors in every period",
    },
  },
  views: { "factor-forecast": factorForecastView },
  subcommand: {},
  example: ({ wide }) => [wide, { outcome: "a", factors: 1, ...FEW_DRAWS }],
};

export const selectFactorSubsetDescriptor: Descriptor<typeof selectFactorSubset, FactorSubsetOptions> = {
  name: "selectFactorSubset",
  family: "Factor models",
  summary: "which factors predict an outcome",
  input: "series",
  run: selectFactorSubset,
  job: selectFactorSubsetJob,
  options: {
    rules: factorSubsetRules,
    defaults: factorSubsetDefaults,
    help: {
      ...AUGMENTED_HELP,
      panels: 'groups of predictors that each give their own factors, such as {"real":["A","B"],"prices":["C","D"]}',
      factors:
        'the candidate factors from every panel, or from each as in {"real":2,"prices":1} (default: by the criterion)',
      rule: "how subsets are scored",
      trainingSize:
        "the rows that each split fits on (default: the lesser of the series and the periods, to the power 3/4)",
      draws: "the number of splits or bootstrap draws",
      nested: "try only the first 0, 1, 2, ... factors",
      horizon: "the periods by which the outcome is ahead of the regressors",
    },
  },
  views: { "factor-subset": factorSubsetView },
  subcommand: {},
  example: ({ wide }) => [wide, { outcome: "a", factors: 2, ...FEW_DRAWS }],
  invariance: { level: true, order: true, figures: ({ selected }) => selected.length },
};
