import type { Descriptor } from "../../descriptor/descriptor.ts";
import { slopeFigures } from "../../descriptor/example.ts";
import { OUTCOME_HELP, REGRESSORS_HELP, TERM_HELP } from "../regression-help.ts";
import { type ElasticNetOptions, elasticNet, elasticNetDefaults, elasticNetRules } from "./elastic-net.ts";
import {
  type GraphicalLassoOptions,
  graphicalLasso,
  graphicalLassoDefaults,
  graphicalLassoRules,
} from "./graphical-lasso.ts";
import { elasticNetView, graphicalLassoView } from "./views.ts";

export const elasticNetDescriptor: Descriptor<typeof elasticNet, ElasticNetOptions> = {
  name: "elasticNet",
  family: "Regression and panels",
  summary: "the lasso, ridge regression or their mixture, cross-validated",
  input: "columns",
  run: elasticNet,
  job: "whole",
  options: {
    rules: elasticNetRules,
    defaults: elasticNetDefaults,
    help: {
      ...TERM_HELP,
      outcome: OUTCOME_HELP,
      regressors: REGRESSORS_HELP,
      mixing: "the lasso's share of the penalty: 1 for the lasso, and 0 for ridge regression",
      penalty: "one penalty, or several to choose from such as 1,0.1 (default: a path of 100)",
      penaltyWeights: 'factors on the penalties of single regressors, such as {"age":0} to leave one unpenalized',
      standardize: "scale the regressors to unit variance for the penalty",
      folds: "the number of folds in cross-validation, or 0 to skip it",
      choice: "the penalty with the least error, or the largest within one standard error of that",
    },
  },
  views: { "elastic-net": elasticNetView },
  subcommand: {},
  example: ({ few }) => [few, { outcome: "a", folds: 3 }],
  invariance: { level: true, figures: slopeFigures },
};

export const graphicalLassoDescriptor: Descriptor<typeof graphicalLasso, GraphicalLassoOptions> = {
  name: "graphicalLasso",
  family: "Regression and panels",
  summary: "a sparse inverse covariance matrix",
  input: "series",
  run: graphicalLasso,
  job: "whole",
  options: {
    rules: graphicalLassoRules,
    defaults: graphicalLassoDefaults,
    help: {
      penalty: "the penalty on the elements off the diagonal (default: by the criterion)",
      criterion: "ebic to find the true zeros, or bic to shrink less",
      standardize: "scale the series to unit variance for the penalty",
    },
  },
  views: { "graphical-lasso": graphicalLassoView },
  subcommand: {},
  example: ({ few }) => [few, {}],
};
