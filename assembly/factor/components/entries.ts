export { fillByComponents } from "./fill-gaps";
export { matchFactors, normalizedLoadings, traceRSquared } from "./match-factors";
export { principalComponents } from "./pca";
export { rotateFactors } from "./rotate-factors";
export { scalePanel } from "./scaled-panel";
export { baiNgCriteria, tuneBaiNg } from "./select-factors";
export { fitSparsePca, panelMoments, sparsePcaCriteria } from "./sparse-pca";
