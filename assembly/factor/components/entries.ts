export { traceRSquared } from "./decomposition";
export { fillByComponents, panelScaling, principalComponents } from "./pca";
export { rotateFactors } from "./rotate-factors";
export { baiNgCriteria, subpanelFits } from "./select-factors";
export { fitSparsePca, panelMoments, sparsePcaCriteria } from "./sparse-pca";
