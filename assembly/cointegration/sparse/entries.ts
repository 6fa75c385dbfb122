export { fitSparseVecm } from "./sparse-vecm";
export { waldByDraws, zeroSumDraws, zeroSums } from "./zero-sum-test";
