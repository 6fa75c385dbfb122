import type { Descriptor } from "../../descriptor/descriptor.ts";
import type { Help } from "../../descriptor/help.ts";
import {
  type EstimateFactorsOptions,
  estimateFactors,
  estimateFactorsDefaults,
  estimateFactorsRules,
} from "./estimate-factors.ts";
import {
  type ImputeIndicatorOptions,
  imputeIndicator,
  imputeIndicatorDefaults,
  imputeIndicatorRules,
} from "./impute-indicator.ts";
import { type ImputePanelOptions, imputePanel, imputePanelDefaults, imputePanelRules } from "./impute-panel.ts";
import { estimatedFactorsView, imputedIndicatorView, imputedPanelView } from "./views.ts";

const ESTIMATOR_HELP: Help<EstimateFactorsOptions> = {
  factors: "the number of factors (default: by Bai and Ng's IC2)",
  estimator: "the estimator of the factors",
  lags: "the order of the factors' VAR, where they are smoothed by the Kalman filter",
};

export const imputeIndicatorDescriptor: Descriptor<typeof imputeIndicator, ImputeIndicatorOptions> = {
  name: "imputeIndicator",
  family: "Disaggregation and imputation",
  summary: "a series that is seen seldom, filled from a panel's factors",
  input: "series",
  run: imputeIndicator,
  job: "whole",
  options: {
    rules: imputeIndicatorRules,
    defaults: imputeIndicatorDefaults,
    help: {
      ...ESTIMATOR_HELP,
      target: "the series to fill",
      position: "the short period in which a value of a lower frequency was taken",
      method: "how the gaps are filled",
      errors: "how kalman-ar deals with autoregressive errors",
      panelLags: "the lags of the panel to add as further series",
      tolerance:
        "the change below which the iterations stop (default: 1e-8 for the Kalman methods, and otherwise 1e-6)",
    },
  },
  views: { "imputed-indicator": imputedIndicatorView },
  subcommand: {},
  example: ({ mixed, wide }) => [mixed(wide), { target: "a", factors: 1 }],
};

export const imputePanelDescriptor: Descriptor<typeof imputePanel, ImputePanelOptions> = {
  name: "imputePanel",
  family: "Disaggregation and imputation",
  summary: "fill a panel's gaps and outliers from its factors",
  input: "series",
  run: imputePanel,
  options: {
    rules: imputePanelRules,
    defaults: imputePanelDefaults,
    help: {
      factors: ESTIMATOR_HELP.factors,
      method: "how the gaps are filled (default: tall-project, or em if too few series are complete)",
      reestimate: "fill once more, from the completed panel",
      outliers: "also replace values that lie this many interquartile ranges from the median",
    },
  },
  views: { "imputed-panel": imputedPanelView },
  subcommand: {},
  example: ({ wide }) => [wide, { factors: 1 }],
};

export const estimateFactorsDescriptor: Descriptor<typeof estimateFactors, EstimateFactorsOptions> = {
  name: "estimateFactors",
  family: "Factor models",
  summary: "factors by GLS, maximum likelihood or smoothing",
  input: "series",
  run: estimateFactors,
  options: { rules: estimateFactorsRules, defaults: estimateFactorsDefaults, help: ESTIMATOR_HELP },
  views: { "estimated-factors": estimatedFactorsView },
  subcommand: {},
  example: ({ wide }) => [wide, { factors: 1 }],
  invariance: { level: true, figures: ({ loadings }) => loadings },
};
