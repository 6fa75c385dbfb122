import type { Descriptor } from "../../descriptor/descriptor.ts";
import {
  EFFECTS_HELP,
  OUTCOME_HELP,
  REGRESSORS_HELP,
  RESTRICTIONS_HELP,
  ROBUST_HELP,
  TERM_HELP,
} from "../regression-help.ts";
import { type OlsOptions, ols, olsDefaults, olsJob, olsRules } from "./ols.ts";
import { type PredictOptions, predict, predictDefaults, predictRules } from "./predict.ts";
import { olsView, predictionView, waldTestView } from "./views.ts";
import { type WaldTestOptions, waldTest, waldTestRules } from "./wald-test.ts";

export const olsDescriptor: Descriptor<typeof ols, OlsOptions> = {
  name: "ols",
  family: "Regression and panels",
  summary: "least squares, with fixed effects, robust errors and the wild cluster bootstrap",
  input: "columns",
  run: ols,
  job: olsJob,
  options: {
    rules: olsRules,
    defaults: olsDefaults,
    help: {
      ...ROBUST_HELP,
      ...EFFECTS_HELP,
      ...TERM_HELP,
      outcome: OUTCOME_HELP,
      regressors: REGRESSORS_HELP,
      covariance: "the kind of standard errors (default: classical, or what the other options imply)",
      restrictions: RESTRICTIONS_HELP,
      testLags: "the number of lags in the test of autocorrelation",
      draws: "the number of draws of the restricted wild bootstrap",
      weights: "the multipliers of the wild bootstrap (default: rademacher, or webb for up to 12 clusters)",
    },
  },
  views: { ols: olsView },
  subcommand: {},
  example: ({ few }) => [few, { outcome: "a", covariance: "classical" }],
  invariance: { level: true, order: true, figures: ({ rSquared }) => rSquared },
};

export const predictDescriptor: Descriptor<typeof predict, PredictOptions> = {
  name: "predict",
  family: "Regression and panels",
  summary: "a regression's predictions for new rows, with intervals",
  input: "other",
  optionsAt: 2,
  run: predict,
  options: { rules: predictRules, defaults: predictDefaults, help: {} },
  views: { prediction: predictionView },
  example: ({ few }) => [ols(few, { outcome: "a" }), few, {}],
};

export const waldTestDescriptor: Descriptor<typeof waldTest, WaldTestOptions> = {
  name: "waldTest",
  family: "Regression and panels",
  summary: "a joint test of linear restrictions on a fit's coefficients",
  input: "other",
  run: waldTest,
  options: { rules: waldTestRules, help: { restrictions: RESTRICTIONS_HELP } },
  views: { "wald-test": waldTestView },
  example: ({ few }) => [ols(few, { outcome: "a" }), { restrictions: "b" }],
  invariance: { level: true, order: true },
};
