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
export { dynamicPanelDraws, fitDynamicPanel } from "./regression/dynamic-panel";
export { diagnoseIv, instrumentalVariables } from "./regression/iv";
export { ivDraws, ivMomentDraws, observeIv, tallyIvMoments } from "./regression/iv-test";
export { fitNonlinearPanel, nonlinearPanelDraws } from "./regression/nonlinear-panel";
export { collinearity, ordinaryLeastSquares } from "./regression/ols";
export { waldStatistic } from "./regression/wald";
export { tallyWildCluster, wildClusterDraws } from "./regression/wild-cluster";
export { hostDraws, suggestBlockLength, suggestSieveOrder } from "./resampling/bootstrap";
export { summarizeDraws } from "./resampling/intervals";
export { tallyDraws } from "./resampling/tally";
export { kalmanFilter, nonstationaryStates, stateSpaceLikelihood } from "./statespace/kalman-filter";
export { kalmanSmooth } from "./statespace/kalman-smooth";
export { simulateStates } from "./statespace/simulate-states";
export { fitStructuralModel, structuralSystem } from "./statespace/structural-model";
export {
  autoregressionDraws,
  fitAutoregression,
  forecastAutoregression,
  lagVariances,
} from "./timeseries/autoregression";
