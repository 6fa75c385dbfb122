export { restrictionsOfSpan } from "./restrictions";
export { fitVecm } from "./vecm";
export { vecmRatioDraws, vecmResponseDraws } from "./vecm-draws";
