export { estimateFactorModel } from "./dynamic-factor-model";
export { factorNews } from "./news";
export { predictFactorModel } from "./nowcast";
export { findOutliers } from "./outliers";
export { vonNeumannRatio } from "./von-neumann-ratio";
