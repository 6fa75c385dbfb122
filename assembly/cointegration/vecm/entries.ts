export { fitVecm, restrictionsOfSpan } from "./vecm";
export { vecmRatioDraws, vecmResponseDraws } from "./vecm-draws";
