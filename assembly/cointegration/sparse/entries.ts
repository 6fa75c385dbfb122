export { testSparseRank } from "./rank-tests";
export { fitSparseVecm } from "./sparse-vecm";
export { zeroSumDraws, zeroSums, zeroSumWald } from "./zero-sum-test";
