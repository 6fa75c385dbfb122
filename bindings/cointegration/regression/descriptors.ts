import type { Descriptor } from "../../descriptor/descriptor.ts";
import { FEW_DRAWS, slopeFigures } from "../../descriptor/example.ts";
import type { Help } from "../../descriptor/help.ts";
import { DICKEY_FULLER_HELP, UNIT_ROOT_DRAW_HELP } from "../../timeseries/unit-root/dickey-fuller-help.ts";
import { integrationTestView } from "../../timeseries/unit-root/views.ts";
import {
  type CointegratingRegressionOptions,
  cointegratingRegression,
  cointegratingRegressionDefaults,
  cointegratingRegressionRules,
} from "./cointegrating-regression.ts";
import type { IntegratedOptions, LongRunOptions, RelationOptions } from "./long-run-model.ts";
import {
  type EngleGrangerOptions,
  engleGranger,
  engleGrangerDefaults,
  engleGrangerRules,
  type ShinTestOptions,
  shinDefaults,
  shinRules,
  shinTest,
} from "./residual-tests.ts";
import {
  type SelfNormalizedTestOptions,
  selfNormalizedDefaults,
  selfNormalizedRules,
  selfNormalizedTest,
  selfNormalizedTestJob,
} from "./self-normalized-test.ts";
import { cointegratingRegressionView, selfNormalizedTestView } from "./views.ts";

const RELATION_HELP: Help<RelationOptions> = {
  outcome: "the series that is explained (default: the first series)",
  regressors: "the integrated series that explain it (default: all other series)",
  deterministic: "the deterministic terms of the regression",
};

const TESTED_RELATION_HELP: Help<RelationOptions> = {
  ...RELATION_HELP,
  deterministic: "the deterministic terms of the regression (default: trend if the series drift, else constant)",
};

const INTEGRATED_HELP: Help<IntegratedOptions> = {
  subtractFirst: "measure the regressors of im-ols from their first values, which frees it of their levels",
};

const LONG_RUN_HELP: Help<LongRunOptions> = {
  ...RELATION_HELP,
  ...INTEGRATED_HELP,
  trendDegree: "the degree of a polynomial trend, up to 3 (default: linear, if the terms include a trend)",
  kernel: "the weights of the autocovariances in the long-run variance",
  bandwidth: "the bandwidth of the long-run variance, or andrews to choose it",
};

export const engleGrangerDescriptor: Descriptor<typeof engleGranger, EngleGrangerOptions> = {
  name: "engleGranger",
  family: "Cointegration",
  summary: "a test of no cointegration",
  input: "series",
  run: engleGranger,
  options: {
    rules: engleGrangerRules,
    defaults: engleGrangerDefaults,
    help: { ...TESTED_RELATION_HELP, ...DICKEY_FULLER_HELP, ...UNIT_ROOT_DRAW_HELP },
  },
  views: { "integration-test": integrationTestView },
  subcommand: {},
  example: ({ walks }) => [walks, { outcome: "a" }],
  invariance: { level: true, order: true },
};

export const shinTestDescriptor: Descriptor<typeof shinTest, ShinTestOptions> = {
  name: "shinTest",
  family: "Cointegration",
  summary: "a test of cointegration",
  input: "series",
  run: shinTest,
  options: {
    rules: shinRules,
    defaults: shinDefaults,
    help: {
      ...TESTED_RELATION_HELP,
      ...INTEGRATED_HELP,
      ...UNIT_ROOT_DRAW_HELP,
      method: "the estimator whose residuals are tested",
      leads: "for d-ols: the number of leads of the regressors' differences, and of their lags",
      hacLags: "the lags of the long-run variance (default: chosen from the residuals)",
    },
  },
  views: { "integration-test": integrationTestView },
  subcommand: {},
  example: ({ walks }) => [walks, { outcome: "a" }],
  invariance: { level: true, order: true },
};

export const cointegratingRegressionDescriptor: Descriptor<
  typeof cointegratingRegression,
  CointegratingRegressionOptions
> = {
  name: "cointegratingRegression",
  family: "Cointegration",
  summary: "one long-run relation, by IM-OLS, FM-OLS or D-OLS",
  input: "series",
  run: cointegratingRegression,
  options: {
    rules: cointegratingRegressionRules,
    defaults: cointegratingRegressionDefaults,
    help: {
      ...LONG_RUN_HELP,
      method: "the estimator: integrated modified, fully modified or dynamic least squares",
      leads: "for d-ols: the number of leads of the regressors' differences (default: by BIC)",
      differenceLags: "for d-ols: the number of lags of the regressors' differences (default: by BIC)",
    },
  },
  views: { "cointegrating-regression": cointegratingRegressionView },
  subcommand: {},
  example: ({ walks }) => [walks, { outcome: "a", method: "fm-ols" }],
  invariance: { level: true, figures: slopeFigures },
};

export const selfNormalizedTestDescriptor: Descriptor<typeof selfNormalizedTest, SelfNormalizedTestOptions> = {
  name: "selfNormalizedTest",
  family: "Cointegration",
  summary: "bootstrap tests and intervals for one long-run relation",
  input: "series",
  run: selfNormalizedTest,
  job: selfNormalizedTestJob,
  options: {
    rules: selfNormalizedRules,
    defaults: selfNormalizedDefaults,
    help: {
      ...LONG_RUN_HELP,
      draws: "the number of bootstrap draws, or 0 for the asymptotic test",
      restrictions: 'an equation of the null, such as "a = 1" (default: all slopes are zero)',
      normalizer: "what the Wald statistic is divided by",
      lags: "the order of the bootstrap's VAR sieve, or aic, bic or hq to choose it",
    },
  },
  views: { "self-normalized-test": selfNormalizedTestView },
  subcommand: {},
  example: ({ walks }) => [walks, { outcome: "a", ...FEW_DRAWS }],
  invariance: { level: true, order: true },
};
