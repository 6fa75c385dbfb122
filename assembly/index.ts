// Every kernel that the bindings call.
export { mark, release } from "./core/arena";
export { principalComponents } from "./factor/pca";
export { baiNgCriteria } from "./factor/select-factors";
export * from "./linalg/entries";
export { estimateFactorModel } from "./nowcast/dynamic-factor-model";
export { factorNews } from "./nowcast/news";
export { predictFactorModel } from "./nowcast/nowcast";
export { findOutliers } from "./nowcast/outliers";
export { maximizeLikelihood } from "./optimize/entries";
export { kalmanFilter, nonstationaryStates, stateSpaceLikelihood } from "./statespace/kalman-filter";
export { kalmanSmooth } from "./statespace/kalman-smooth";
export { simulateStates } from "./statespace/simulate-states";
export { fitStructuralModel, structuralSystem } from "./statespace/structural-model";
