export { estimateStaticFactors } from "./estimate-factors";
export { commonComponent, maskOutliers, tallProjectCommon, tallWideCommon } from "./impute-panel";
export { smoothGaps } from "./joint-imputation";
export { iterateGaps, projectGaps } from "./single-equation";
