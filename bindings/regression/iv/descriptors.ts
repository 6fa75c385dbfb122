import type { Descriptor } from "../../descriptor/descriptor.ts";
import { FEW_DRAWS, slopeFigures } from "../../descriptor/example.ts";
import type { Help } from "../../descriptor/help.ts";
import { EFFECTS_HELP, OUTCOME_HELP, ROBUST_HELP, TERM_HELP } from "../regression-help.ts";
import { type IvOptions, iv, ivDefaults, ivRules } from "./iv.ts";
import {
  type IvConfidenceSetOptions,
  ivConfidenceSet,
  ivConfidenceSetDefaults,
  ivConfidenceSetJob,
  ivConfidenceSetRules,
} from "./iv-confidence-set.ts";
import type { IvInferenceOptions } from "./iv-inference.ts";
import type { IvModelOptions } from "./iv-model.ts";
import { type IvTestOptions, ivTest, ivTestDefaults, ivTestJob, ivTestRules } from "./iv-test.ts";
import { ivConfidenceSetView, ivTestView, ivView } from "./views.ts";

const MODEL_HELP: Help<IvModelOptions> = {
  ...TERM_HELP,
  outcome: OUTCOME_HELP,
  endogenous: "the regressors that may be correlated with the error",
  exogenous: "the other regressors, which are their own instruments",
  instruments: "the excluded instruments",
  estimator: "the k-class estimator (default: 2sls, or what the other options imply)",
  fuller: "the constant of Fuller's estimator; giving it selects that estimator",
};

const INFERENCE_HELP: Help<IvInferenceOptions> = {
  ...MODEL_HELP,
  cluster: "the column that says which rows form a cluster, or two such; it turns on the wild cluster bootstrap",
  nestedEffects: ROBUST_HELP.nestedEffects,
  fixedEffects: `${EFFECTS_HELP.fixedEffects}; they need clusters`,
  rowWeights: `${EFFECTS_HELP.rowWeights}; they need clusters`,
  weights: "the multipliers of the wild bootstrap; twelve clusters or fewer get webb",
  statistic:
    "the statistic to bootstrap (default: anderson-rubin; robust-t for one of several coefficients; corrected-t for liml and fuller)",
  scheme: "how the draws are made (default: wre; wur for sargan; an mre scheme for liml and fuller)",
  tails: "how the p-value of a t statistic counts the two tails (default: equal for 2sls, and otherwise symmetric)",
  contrast: "the endogenous regressor to test, or weights on all of them such as 1,-1 (default: the first)",
};

const EXAMPLE_MODEL = { outcome: "a", endogenous: "b", instruments: ["c", "d"], estimator: "2sls" } as const;

export const ivDescriptor: Descriptor<typeof iv, IvOptions> = {
  name: "iv",
  family: "Regression and panels",
  summary: "2SLS, LIML or Fuller's estimator, with diagnostics",
  input: "columns",
  run: iv,
  options: {
    rules: ivRules,
    defaults: ivDefaults,
    help: {
      ...MODEL_HELP,
      ...ROBUST_HELP,
      ...EFFECTS_HELP,
      covariance: "the kind of standard errors (default: classical, or what the other options imply)",
      diagnostics: "whether the first stages and tests use the covariance of the standard errors (default: they do)",
    },
  },
  views: { iv: ivView },
  subcommand: {},
  example: ({ few }) => [few, { ...EXAMPLE_MODEL, covariance: "classical" }],
  invariance: { level: true, order: true, figures: slopeFigures },
};

export const ivTestDescriptor: Descriptor<typeof ivTest, IvTestOptions> = {
  name: "ivTest",
  family: "Regression and panels",
  summary: "a bootstrap test that allows for weak or many instruments",
  input: "columns",
  run: ivTest,
  job: ivTestJob,
  options: {
    rules: ivTestRules,
    defaults: ivTestDefaults,
    help: { ...INFERENCE_HELP, value: "the null value, or one for each endogenous regressor" },
  },
  views: { "iv-test": ivTestView },
  subcommand: {},
  example: ({ few }) => [few, { ...EXAMPLE_MODEL, ...FEW_DRAWS }],
  invariance: { level: true, order: true },
};

export const ivConfidenceSetDescriptor: Descriptor<typeof ivConfidenceSet, IvConfidenceSetOptions> = {
  name: "ivConfidenceSet",
  family: "Regression and panels",
  summary: "the values that iv-test does not reject",
  input: "columns",
  run: ivConfidenceSet,
  job: ivConfidenceSetJob,
  options: {
    rules: ivConfidenceSetRules,
    defaults: ivConfidenceSetDefaults,
    help: { ...INFERENCE_HELP, level: "the coverage of the set" },
  },
  views: { "iv-confidence-set": ivConfidenceSetView },
  subcommand: {},
  example: ({ few }) => [few, { ...EXAMPLE_MODEL, ...FEW_DRAWS }],
};
