import type { Descriptor } from "../../descriptor/descriptor.ts";
import type { Help } from "../../descriptor/help.ts";
import { PANEL_RESPONSE_HELP } from "../factor-help.ts";
import { panelResponseDefaults, panelResponseRules } from "../series-responses.ts";
import {
  type GeneralizedFactorOptions,
  generalizedFactorDefaults,
  generalizedFactorModel,
  generalizedFactorRules,
} from "./generalized-factor-model.ts";
import {
  type DynamicSelectionOptions,
  dynamicSelectionDefaults,
  dynamicSelectionRules,
  selectDynamicFactors,
} from "./select-dynamic-factors.ts";
import {
  type SpectralDensityOptions,
  type SpectralOptions,
  spectralDensity,
  spectralDensityDefaults,
  spectralDensityRules,
} from "./spectral-density.ts";
import { dynamicFactorSelectionView, generalizedFactorModelView, spectralDensityView } from "./views.ts";

const SPECTRAL_HELP: Help<SpectralOptions> = {
  robust: "withstand outliers, by wrapping unless ma-genton is named",
  bandwidth: "the last lag that the window gives any weight (default: the square root of the periods)",
};

export const spectralDensityDescriptor: Descriptor<typeof spectralDensity, SpectralDensityOptions> = {
  name: "spectralDensity",
  family: "Factor models",
  summary: "a panel's spectral density and its dynamic principal components",
  input: "series",
  run: spectralDensity,
  job: "whole",
  options: {
    rules: spectralDensityRules,
    defaults: spectralDensityDefaults,
    help: {
      ...SPECTRAL_HELP,
      factors: "the number of dynamic components (default: 3, or all if there are fewer series)",
    },
  },
  views: { "spectral-density": spectralDensityView },
  example: ({ few }) => [few, {}],
};

export const selectDynamicFactorsDescriptor: Descriptor<typeof selectDynamicFactors, DynamicSelectionOptions> = {
  name: "selectDynamicFactors",
  family: "Factor models",
  summary: "the number of common shocks, by Hallin and Liska's criterion",
  input: "series",
  run: selectDynamicFactors,
  job: "whole",
  options: {
    rules: dynamicSelectionRules,
    defaults: dynamicSelectionDefaults,
    help: {
      ...SPECTRAL_HELP,
      bandwidth: "the last lag that the window gives any weight (default: 3/4 of the square root of the periods)",
      maxFactors:
        "the most shocks that are tried, which is one more than can be chosen (default: 6, or fewer with few series)",
      penalty: "which of Hallin and Liska's penalties is used",
      subpanels: "the number of nested subpanels that must agree",
      stableSteps: "the successive scales of the penalty, 0.01 apart, on which they must agree",
      orderings:
        "the orderings of the series that vote where the choice is not clear; with 1, the seed's shuffle decides",
    },
  },
  views: { "dynamic-factor-selection": dynamicFactorSelectionView },
  subcommand: {},
  example: ({ wide }) => [wide, { seed: 1 }],
  invariance: { level: true, figures: ({ factors }) => factors },
};

export const generalizedFactorModelDescriptor: Descriptor<typeof generalizedFactorModel, GeneralizedFactorOptions> = {
  name: "generalizedFactorModel",
  family: "Factor models",
  summary: "the general dynamic factor model, its forecasts or its impulse responses",
  input: "series",
  run: generalizedFactorModel,
  job: "whole",
  options: {
    rules: generalizedFactorRules,
    defaults: generalizedFactorDefaults,
    help: {
      ...SPECTRAL_HELP,
      factors: "the number of common shocks (default: by Hallin and Liska's criterion)",
      estimator: "one-sided filters, or generalized principal components, which give no responses",
      staticFactors: "the number of generalized components (default: by Bai and Ng's IC2, and at least the shocks)",
      lags: "the order of each block's VAR, or aic, bic or hq to choose it",
      permutations: "the random orderings of the series over which the estimates are averaged",
      idiosyncraticOutliers:
        "which extreme idiosyncratic values a robust fit leaves out of its forecasts: the isolated ones, or all",
      horizon: "the most periods that forecasts and responses can reach",
    },
  },
  views: { "generalized-factor-model": generalizedFactorModelView },
  subcommand: {
    forecasts: true,
    responses: { rules: panelResponseRules, defaults: panelResponseDefaults, help: PANEL_RESPONSE_HELP },
  },
  example: ({ wide }) => [wide, { factors: 1, permutations: 2, seed: 1 }],
};
