export { checkRestrictions, startingFactors } from "./identified-checks";
export { identifiedFactorChains } from "./identified-gibbs";
export { blockVarianceShares, posteriorOrdinates } from "./identified-posterior";
export { sparseFactorChains, sparsePriorDraws } from "./sparse-bayesian-factors";
export { commonComponentError, relabelSparseDraws } from "./sparse-draws";
