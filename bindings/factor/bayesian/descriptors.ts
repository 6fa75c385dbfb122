import { flag } from "../../core/options.ts";
import type { Panel } from "../../data/panel.ts";
import type { Descriptor } from "../../descriptor/descriptor.ts";
import { OPTIONS_HAVE_UNITS, SHORT_CHAIN } from "../../descriptor/example.ts";
import { SAMPLER_HELP } from "../../descriptor/help.ts";
import { PANEL_RESPONSE_HELP, SCALING_HELP } from "../factor-help.ts";
import {
  type IdentifiedFactorOptions,
  identifiedFactorDefaults,
  identifiedFactorModel,
  identifiedFactorModelJob,
  identifiedFactorRules,
} from "./identified-factor-model.ts";
import { posteriorResponseDefaults, posteriorResponseRules } from "./identified-responses.ts";
import { type MarginalLikelihoodOptions, marginalDefaults, marginalRules } from "./marginal-likelihood.ts";
import { type SparseTruth, scoreSparseFactors, sparseTruthRules } from "./score-sparse-factors.ts";
import {
  type SparseBayesianOptions,
  sparseBayesianDefaults,
  sparseBayesianFactors,
  sparseBayesianFactorsJob,
  sparseBayesianRules,
  USUAL_THINNING,
} from "./sparse-bayesian-factors.ts";
import {
  type SimulateLoadingsOptions,
  simulateLoadings,
  simulateLoadingsDefaults,
  simulateLoadingsRules,
} from "./sparse-prior.ts";
import { identifiedFactorModelView, sparseBayesianFactorsView } from "./views.ts";

const GIBBS_HELP = {
  ...SAMPLER_HELP,
  ...SCALING_HELP,
  lags: "the order of the factors' VAR",
  errorLags: "the order of the autoregression of each series' errors",
  outliers: "what estimation does with extreme values",
  sampler: "the sampler with a search for peaks and further moves, or the paper's plain one",
  peak: "whether to pass over peaks of the posterior at which a factor fits only a small cluster of series",
};

export const sparseBayesianFactorsDescriptor: Descriptor<typeof sparseBayesianFactors, SparseBayesianOptions> = {
  name: "sparseBayesianFactors",
  family: "Factor models",
  summary: "dynamic factors with exact zeros in their loadings, by Gibbs sampling",
  input: "series",
  run: sparseBayesianFactors,
  job: sparseBayesianFactorsJob,
  options: {
    rules: sparseBayesianRules,
    defaults: sparseBayesianDefaults,
    help: {
      ...GIBBS_HELP,
      thin: `keep one sweep in this many (default: ${USUAL_THINNING}, or more to keep the draws under 50 MB)`,
      factors: "the number of factors (default: by Bai and Ng's IC2, less the minor components)",
      prior: 'changes to the prior, such as {"loadings":"one-layer","share":0.3}',
      labels: "how each draw's factors are ordered before draws are matched: by their nonzero loadings, or at random",
      compare: "other numbers of factors to fit for comparison",
    },
  },
  views: { "sparse-bayesian-factors": sparseBayesianFactorsView },
  subcommand: {},
  example: ({ wide }) => [wide, { factors: 1, ...SHORT_CHAIN }],
  invariance: { level: true, figures: ({ loadings }) => loadings },
};

export const scoreSparseFactorsDescriptor: Descriptor<typeof scoreSparseFactors, SparseTruth> = {
  name: "scoreSparseFactors",
  family: "Evaluation",
  summary: "how near a sparse factor model came to a known truth",
  input: "other",
  run: scoreSparseFactors,
  options: {
    rules: sparseTruthRules,
    help: {
      loadings: "the true loadings, with a row for each series, such as [[1,0],[0.5,1],[0,0]]",
      common: "the true common components, with a row for each series, such as [[0.1,0.4],[0.2,0.8]]",
    },
  },
  example: ({ few }) => [
    sparseBayesianFactors(few, { factors: 1, ...SHORT_CHAIN }),
    { loadings: [[1], [1], [0], [1]] },
  ],
  invariance: { fixedUnits: OPTIONS_HAVE_UNITS },
};

export const simulateLoadingsDescriptor: Descriptor<typeof simulateLoadings, SimulateLoadingsOptions> = {
  name: "simulateLoadings",
  family: "Factor models",
  summary: "draws of one factor's loadings from a sparse prior",
  input: "other",
  optionsAt: 0,
  run: simulateLoadings,
  options: {
    rules: simulateLoadingsRules,
    defaults: simulateLoadingsDefaults,
    help: {
      loadings: "the form of the prior",
      share: "the expected share of series that may load on the factor",
      strength: "the weight of that expectation, as a number of series",
      inclusion: "the chance that a series which may load on the factor does so",
      slabShape: "the shape of the inverse gamma prior of the nonzero loadings' variance",
      slabScale: "the scale of the inverse gamma prior of the nonzero loadings' variance",
      series: "the number of series",
      draws: "the number of draws",
      seed: "the seed of the random numbers (default: a random one)",
    },
  },
  example: () => [{ series: 5, draws: 3, seed: 1 }],
};

interface IdentifiedFlags extends IdentifiedFactorOptions {
  readonly training?: MarginalLikelihoodOptions["training"];
  readonly marginalMethod?: MarginalLikelihoodOptions["method"];
}

/**
 * A switch that may take a value would swallow a file's name, so the marginal likelihood's options have flags of their
 * own.
 */
function identifiedParameters(
  data: Panel,
  { training, marginalMethod: method, ...options }: IdentifiedFlags,
): [Panel, IdentifiedFactorOptions] {
  if (training === undefined && method === undefined) return [data, options];
  return [data, { ...options, marginalLikelihood: { training, method } }];
}

export const identifiedFactorModelDescriptor: Descriptor<typeof identifiedFactorModel, IdentifiedFactorOptions> = {
  name: "identifiedFactorModel",
  family: "Factor models",
  summary: "a Bayesian factor model under identifying restrictions, or its impulse responses",
  input: "series",
  run: identifiedFactorModel,
  job: identifiedFactorModelJob,
  options: {
    rules: identifiedFactorRules,
    defaults: identifiedFactorDefaults,
    help: {
      ...GIBBS_HELP,
      factors: "the number of factors on which all series load (default: 1, or none if there are blocks)",
      anchors: "a series for each of those factors, in order (default: the first series, unless they are weak)",
      blocks: 'factors on which only some series load, such as [{"name":"prices","series":["A","B","C"]}]',
      identification: "how the anchors' loadings are restricted",
      anchorLag: "the lag of the factors at which the anchors' loadings are restricted",
      restrictions: 'further restrictions on the loadings, such as [{"series":"A","factor":"factor1","sign":-1}]',
      errorCovariance: 'diagonal, full, or groups of series whose errors are correlated, such as [["A","B"]]',
      loadingLags: "the number of lags of the factors on which the series load",
      constant: "estimate an intercept for each series",
      dynamics: "whether a factor depends on the lags of all factors, or on its own alone",
      shockCovariance: "the form of the covariance of the factors' shocks (default: what the identification implies)",
      prior: 'jeffreys, or changes to the weak proper prior, such as {"loadingVariance":1}',
      marginalLikelihood: "estimate the marginal likelihood, as a comparison of models always does",
      compare: 'rival models, each by the options in which it differs, such as [{"factors":3}]',
    },
  },
  views: { "identified-factor-model": identifiedFactorModelView },
  subcommand: {
    options: {
      rules: { marginalLikelihood: flag, training: marginalRules.training, marginalMethod: marginalRules.method },
      defaults: {
        marginalLikelihood: false,
        training: marginalDefaults.training,
        marginalMethod: marginalDefaults.method,
      },
      help: {
        training:
          "estimate the marginal likelihood after this many training periods, or by the rule minimal, log or root",
        marginalMethod:
          "estimate the marginal likelihood by annealing, or by Chib's identity at the posterior mean or over draws",
      },
    },
    parameters: identifiedParameters,
    responses: {
      rules: posteriorResponseRules,
      defaults: posteriorResponseDefaults,
      help: {
        ...PANEL_RESPONSE_HELP,
        series: "the series or factors whose responses are given (default: the factors)",
        identification: "how the shocks of the responses are told apart",
        interval: "whether bands are posterior quantiles, or come from the posterior mean and standard deviation",
      },
    },
    renamedResponses: { identification: "shockIdentification" },
  },
  example: ({ few }) => [few, SHORT_CHAIN],
};
