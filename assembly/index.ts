// Every kernel that the bindings call.

export { bartlettTermsByRank } from "./cointegration/rank/bartlett";
export { rankDrawRoot, rankDraws } from "./cointegration/rank/bootstrap-rank";
export { blockTraces, johansenStatistics } from "./cointegration/rank/johansen";
export { fitPenalized, penalizedFits } from "./cointegration/rank/penalized-rank";
export { reversedStatistics } from "./cointegration/rank/reversed-rank";
export {
  cointegratingRegression,
  leadLagCriteria,
  shinStatistic,
} from "./cointegration/regression/cointegrating-regression";
export {
  chooseLongRunSieve,
  selfNormalizedDraws,
  selfNormalizedStatistic,
} from "./cointegration/regression/self-normalized-test";
export { fitSparseVecm } from "./cointegration/sparse/sparse-vecm";
export { waldByDraws, zeroSumDraws, zeroSums } from "./cointegration/sparse/zero-sum-test";
export { fitVecm, restrictionsOfSpan } from "./cointegration/vecm/vecm";
export { vecmRatioDraws, vecmResponseDraws } from "./cointegration/vecm/vecm-draws";
export { mark, release } from "./core/arena";
export {
  commonComponent,
  estimateStaticFactors,
  iterateGaps,
  projectGaps,
  smoothGaps,
  tallWideCommon,
} from "./disaggregation/imputation/impute-indicator";
export { disaggregateTotals } from "./disaggregation/regression/disaggregate";
export { matchArima, matchLocalTrend } from "./disaggregation/regression/matched-models";
export { commonTrendsStatistics } from "./disaggregation/sutse/common-trends-test";
export { fitSutse, unidentifiedSeries } from "./disaggregation/sutse/sutse";
export { mixtureLogScore, rankedProbabilityScore } from "./evaluation/accuracy/density-scores";
export { meanLossDifference } from "./evaluation/accuracy/diebold-mariano";
export { fluctuationDraws } from "./evaluation/accuracy/fluctuation";
export { bridgeRegressors, fitEquation } from "./evaluation/backtest/benchmarks";
export {
  armaPath,
  factorPanelPath,
  garchPath,
  uniformNumbers,
  unitShocks,
  vecmPath,
} from "./evaluation/monte-carlo/simulators";
export { factorForecastDraws, fitFactorForecast } from "./factor/augmented/factor-forecast";
export {
  directLagCriteria,
  factorRegressionDraws,
  fitFactorRegression,
  unitFactors,
} from "./factor/augmented/factor-regression";
export { subsetFits, subsetScoreDraws } from "./factor/augmented/select-factor-subset";
export { checkRestrictions, startingFactors } from "./factor/bayesian/identified-checks";
export { identifiedFactorChains } from "./factor/bayesian/identified-gibbs";
export { blockVarianceShares, posteriorOrdinates } from "./factor/bayesian/identified-posterior";
export { sparseFactorChains, sparsePriorDraws } from "./factor/bayesian/sparse-bayesian-factors";
export { commonComponentError, relabelSparseDraws } from "./factor/bayesian/sparse-draws";
export { traceRSquared } from "./factor/components/decomposition";
export { fillByComponents, panelScaling, principalComponents } from "./factor/components/pca";
export { rotateFactors } from "./factor/components/rotate-factors";
export { baiNgCriteria, subpanelFits } from "./factor/components/select-factors";
export { fitSparsePca, panelMoments, sparsePcaCriteria } from "./factor/components/sparse-pca";
export {
  fitEchelonModel,
  fitStaticFactorModel,
  structuralDraws,
  structuralResponses,
} from "./factor/echelon/echelon-factor-model";
export { echelonFormOf } from "./factor/echelon/echelon-start";
export { favarResponseErrors, favarResponses, fitFavar, forecastFavar } from "./factor/favar/favar";
export { favarDraws } from "./factor/favar/favar-draws";
export {
  fitPanelIndex,
  panelIndexAutocovariances,
  panelIndexDraws,
  panelIndexVariances,
} from "./factor/panel-index/panel-factor-index";
export { drawnResponses } from "./factor/panel-responses";
export { fitGeneralizedFactorModel, robustScores } from "./factor/spectral/generalized-factor-model";
export { spectralDensity, unexplainedSpectra } from "./factor/spectral/spectrum";
export { limitDraws } from "./limits/simulate";
export * from "./linalg/entries";
export { summarizeChains } from "./mcmc/summary";
export { bstsChains } from "./nowcast/bsts/bsts";
export { fitCoincidentIndex } from "./nowcast/coincident/coincident-index";
export { dailyChains } from "./nowcast/daily/daily-nowcast";
export { estimateFactorModel } from "./nowcast/dynamic-factor/dynamic-factor-model";
export { factorNews } from "./nowcast/dynamic-factor/news";
export { predictFactorModel } from "./nowcast/dynamic-factor/nowcast";
export { findOutliers } from "./nowcast/dynamic-factor/outliers";
export { maximizeLikelihood } from "./optimize/entries";
export { diagnoseIv, instrumentalVariables } from "./regression/iv/iv";
export { ivDraws, ivMomentDraws, observeIv, tallyIvMoments } from "./regression/iv/iv-test";
export { collinearity, ordinaryLeastSquares } from "./regression/linear/ols";
export { tallyWildCluster, wildClusterDraws } from "./regression/linear/wild-cluster";
export { dynamicPanelDraws, fitDynamicPanel } from "./regression/panel/dynamic-panel";
export { fitNonlinearPanel, nonlinearPanelDraws } from "./regression/panel/nonlinear-panel";
export { elasticNetErrors, elasticNetPath } from "./regression/penalized/elastic-net";
export { graphicalLasso } from "./regression/penalized/graphical-lasso";
export { hostDraws, suggestBlockLength, suggestSieveOrder } from "./resampling/bootstrap/bootstrap";
export { columnMeans, drawQuantiles, summarizeDraws } from "./resampling/intervals";
export { tallyDraws } from "./resampling/tally";
export { kalmanFilter, nonstationaryStates, stateSpaceLikelihood } from "./statespace/kalman/kalman-filter";
export { kalmanSmooth } from "./statespace/kalman/kalman-smooth";
export { simulateStates } from "./statespace/simulate-states";
export { fitStructuralModel, structuralSystem } from "./statespace/structural/structural-model";
export { autocorrelationQuantiles } from "./statistics/autocorrelation";
export { lagCriteria } from "./statistics/lag-order";
export { waldStatistic } from "./statistics/wald";
export {
  autoregressionDraws,
  fitAutoregression,
  forecastAutoregression,
} from "./timeseries/autoregression/autoregression";
export { forecastDynamics, testSystemResiduals } from "./timeseries/dynamics";
export { decomposeByLoess } from "./timeseries/seasonal/stl";
export { dickeyFullerCriteria, stationarityStatistic, unitRootStatistic } from "./timeseries/unit-root/unit-root";
export { responseErrors, responsesOf, varResponseDraws, varSlopeDraws } from "./timeseries/var/var-responses";
export { blockWaldStatistic, fitVar } from "./timeseries/var/vector-autoregression";
