// Every kernel that the bindings call.

export { bartlettTermsByRank } from "./cointegration/bartlett";
export { rankDrawRoot, rankDraws } from "./cointegration/bootstrap-rank";
export { cointegratingRegression, leadLagCriteria, shinStatistic } from "./cointegration/cointegrating-regression";
export { blockTraces, johansenStatistics } from "./cointegration/johansen";
export { fitPenalized, penalizedFits } from "./cointegration/penalized-rank";
export { reversedStatistics } from "./cointegration/reversed-rank";
export { chooseLongRunSieve, selfNormalizedDraws, selfNormalizedStatistic } from "./cointegration/self-normalized-test";
export { fitSparseVecm } from "./cointegration/sparse-vecm";
export { fitVecm, restrictionsOfSpan } from "./cointegration/vecm";
export { vecmRatioDraws, vecmResponseDraws } from "./cointegration/vecm-draws";
export { waldByDraws, zeroSumDraws, zeroSums } from "./cointegration/zero-sum-test";
export { mark, release } from "./core/arena";
export { commonTrendsStatistics } from "./disaggregation/common-trends-test";
export { disaggregateTotals } from "./disaggregation/disaggregate";
export {
  commonComponent,
  estimateStaticFactors,
  iterateGaps,
  projectGaps,
  smoothGaps,
  tallWideCommon,
} from "./disaggregation/impute-indicator";
export { matchArima, matchLocalTrend } from "./disaggregation/matched-models";
export { fitSutse, unidentifiedSeries } from "./disaggregation/sutse";
export { bridgeRegressors, fitEquation } from "./evaluation/benchmarks";
export { mixtureLogScore, rankedProbabilityScore } from "./evaluation/density-scores";
export { meanLossDifference } from "./evaluation/diebold-mariano";
export { fluctuationDraws } from "./evaluation/fluctuation";
export { armaPath, factorPanelPath, garchPath, uniformNumbers, unitShocks, vecmPath } from "./evaluation/simulators";
export { traceRSquared } from "./factor/decomposition";
export {
  fitEchelonModel,
  fitStaticFactorModel,
  structuralDraws,
  structuralResponses,
} from "./factor/echelon-factor-model";
export { echelonFormOf } from "./factor/echelon-start";
export { factorForecastDraws, fitFactorForecast } from "./factor/factor-forecast";
export { directLagCriteria, factorRegressionDraws, fitFactorRegression, unitFactors } from "./factor/factor-regression";
export { favarResponseErrors, favarResponses, fitFavar, forecastFavar } from "./factor/favar";
export { favarDraws } from "./factor/favar-draws";
export { fitGeneralizedFactorModel, robustScores } from "./factor/generalized-factor-model";
export { checkRestrictions, startingFactors } from "./factor/identified-checks";
export { identifiedFactorChains } from "./factor/identified-gibbs";
export { blockVarianceShares, posteriorOrdinates } from "./factor/identified-posterior";
export {
  fitPanelIndex,
  panelIndexAutocovariances,
  panelIndexDraws,
  panelIndexVariances,
} from "./factor/panel-factor-index";
export { drawnResponses } from "./factor/panel-responses";
export { fillByComponents, panelScaling, principalComponents } from "./factor/pca";
export { rotateFactors } from "./factor/rotate-factors";
export { subsetFits, subsetScoreDraws } from "./factor/select-factor-subset";
export { baiNgCriteria, subpanelFits } from "./factor/select-factors";
export { sparseFactorChains, sparsePriorDraws } from "./factor/sparse-bayesian-factors";
export { commonComponentError, relabelSparseDraws } from "./factor/sparse-draws";
export { fitSparsePca, panelMoments, sparsePcaCriteria } from "./factor/sparse-pca";
export { spectralDensity, unexplainedSpectra } from "./factor/spectrum";
export { limitDraws } from "./limits/simulate";
export * from "./linalg/entries";
export { summarizeChains } from "./mcmc/summary";
export { bstsChains } from "./nowcast/bsts";
export { fitCoincidentIndex } from "./nowcast/coincident-index";
export { dailyChains } from "./nowcast/daily-nowcast";
export { estimateFactorModel } from "./nowcast/dynamic-factor-model";
export { factorNews } from "./nowcast/news";
export { predictFactorModel } from "./nowcast/nowcast";
export { findOutliers } from "./nowcast/outliers";
export { maximizeLikelihood } from "./optimize/entries";
export { dynamicPanelDraws, fitDynamicPanel } from "./regression/dynamic-panel";
export { elasticNetErrors, elasticNetPath } from "./regression/elastic-net";
export { graphicalLasso } from "./regression/graphical-lasso";
export { diagnoseIv, instrumentalVariables } from "./regression/iv";
export { ivDraws, ivMomentDraws, observeIv, tallyIvMoments } from "./regression/iv-test";
export { fitNonlinearPanel, nonlinearPanelDraws } from "./regression/nonlinear-panel";
export { collinearity, ordinaryLeastSquares } from "./regression/ols";
export { waldStatistic } from "./regression/wald";
export { tallyWildCluster, wildClusterDraws } from "./regression/wild-cluster";
export { hostDraws, suggestBlockLength, suggestSieveOrder } from "./resampling/bootstrap";
export { columnMeans, drawQuantiles, summarizeDraws } from "./resampling/intervals";
export { tallyDraws } from "./resampling/tally";
export { kalmanFilter, nonstationaryStates, stateSpaceLikelihood } from "./statespace/kalman-filter";
export { kalmanSmooth } from "./statespace/kalman-smooth";
export { simulateStates } from "./statespace/simulate-states";
export { fitStructuralModel, structuralSystem } from "./statespace/structural-model";
export { autocorrelationQuantiles } from "./timeseries/autocorrelation";
export {
  autoregressionDraws,
  fitAutoregression,
  forecastAutoregression,
} from "./timeseries/autoregression";
export { forecastDynamics, testSystemResiduals } from "./timeseries/dynamics";
export { lagCriteria } from "./timeseries/lag-order";
export { decomposeByLoess } from "./timeseries/stl";
export { dickeyFullerCriteria, stationarityStatistic, unitRootStatistic } from "./timeseries/unit-root";
export { responseErrors, responsesOf, varResponseDraws, varSlopeDraws } from "./timeseries/var-responses";
export { blockWaldStatistic, fitVar } from "./timeseries/vector-autoregression";
