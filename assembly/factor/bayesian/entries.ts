export { checkRestrictions } from "./identified-checks";
export { identifiedFactorChains } from "./identified-gibbs";
export { startingFactors } from "./identified-start";
export { chibEstimate, posteriorOrdinates } from "./marginal-likelihood";
export { commonComponentError, scoreSparseLoadings, summarizeSparseFit } from "./score-sparse-factors";
export { sparseFactorChains } from "./sparse-bayesian-factors";
export { relabelSparseDraws } from "./sparse-labels";
export { sparsePriorDraws } from "./sparse-prior";
export { blockVarianceShares } from "./variance-shares";
