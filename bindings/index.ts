/**
 * The methods, and the series and panels that they work on.
 * @module econwasm
 */

export { type BootstrapRank, type BootstrapRankOptions, bootstrapRank } from "./cointegration/bootstrap-rank.ts";
export {
  type CointegratingMethod,
  type CointegratingRegression,
  type CointegratingRegressionOptions,
  cointegratingRegression,
} from "./cointegration/cointegrating-regression.ts";
export {
  type CompareRanksOptions,
  compareRanks,
  type RankComparison,
  type RankRule,
} from "./cointegration/compare-ranks.ts";
export type { ErrorCorrection } from "./cointegration/error-correction.ts";
export {
  type JackknifeRank,
  type JackknifeRankOptions,
  type JackknifeTest,
  jackknifeRank,
} from "./cointegration/jackknife-rank.ts";
export { type Johansen, type JohansenOptions, johansen, type RankTest } from "./cointegration/johansen.ts";
export type { LongRunOptions, RelationOptions } from "./cointegration/long-run-model.ts";
export { type PenalizedRank, type PenalizedRankOptions, penalizedRank } from "./cointegration/penalized-rank.ts";
export type { RankModelOptions, RankResult } from "./cointegration/rank-model.ts";
export {
  type EngleGrangerOptions,
  engleGranger,
  type ShinTestOptions,
  shinTest,
} from "./cointegration/residual-tests.ts";
export { type ReversedRank, type ReversedRankOptions, reversedRank } from "./cointegration/reversed-rank.ts";
export {
  type Normalizer,
  type SelfNormalizedTest,
  type SelfNormalizedTestOptions,
  selfNormalizedTest,
} from "./cointegration/self-normalized-test.ts";
export {
  type SparseModelOptions,
  type SparseVecm,
  type SparseVecmOptions,
  sparseVecm,
} from "./cointegration/sparse-vecm.ts";
export { type Vecm, type VecmOptions, vecm } from "./cointegration/vecm.ts";
export { type ZeroSumTest, type ZeroSumTestOptions, zeroSumTest } from "./cointegration/zero-sum-test.ts";
export { DataError, EconwasmError, type ErrorCode, NumericalError, OptionError } from "./core/errors.ts";
export type { ControlOptions, Convergence, IterationOptions, Progress, StopReason } from "./core/iteration.ts";
export type { Calendar, Frequency } from "./data/calendar.ts";
export {
  type AggregateOptions,
  type AlignOptions,
  aggregate,
  align,
  type Conversion,
  type LagOptions,
  lag,
} from "./data/calendar-tools.ts";
export type { Cell, TableData } from "./data/columns.ts";
export type { Forecast, ForecastOptions } from "./data/forecast-result.ts";
export { createPanel, type Data, getSeries, type Panel, type SameShape, selectSeries } from "./data/panel.ts";
export type { Recessions } from "./data/recessions.ts";
export type { MissingOptions, Names } from "./data/sample.ts";
export { createSeries, periods, type Series, type SeriesInfo, type SeriesOptions, type Values } from "./data/series.ts";
export { type PeriodName, type SliceOptions, slice } from "./data/slice.ts";
export { type TransformOptions, transform } from "./data/transform.ts";
export type { Transformation } from "./data/transformations.ts";
export { type UntransformOptions, untransform } from "./data/untransform.ts";
export type { SpreadOptions } from "./disaggregation/align-indicators.ts";
export {
  type CommonTrendsOptions,
  type CommonTrendsTest,
  commonTrendsTest,
  type TrendKind,
} from "./disaggregation/common-trends-test.ts";
export { type DisaggregateOptions, type Disaggregation, disaggregate } from "./disaggregation/disaggregate.ts";
export type { DisaggregationMethod, DisaggregationModelOptions } from "./disaggregation/disaggregation-models.ts";
export {
  type EstimatedFactors,
  type EstimateFactorsOptions,
  estimateFactors,
} from "./disaggregation/estimate-factors.ts";
export {
  type ImputedIndicator,
  type ImputeIndicatorOptions,
  imputeIndicator,
} from "./disaggregation/impute-indicator.ts";
export { type ImputedPanel, type ImputePanelOptions, imputePanel } from "./disaggregation/impute-panel.ts";
export { type Sutse, type SutseComponent, type SutseOptions, sutse } from "./disaggregation/sutse.ts";
export type { Coefficient, TestedCoefficient } from "./distributions/coefficient.ts";
export type { Interval } from "./distributions/normal.ts";
export type { CriticalValues, Test } from "./distributions/tails.ts";
export { type InitializeOptions, initialize } from "./engine/kernels.ts";
export { type Backtest, type BacktestForecast, type BacktestOptions, backtest } from "./evaluation/backtest.ts";
export type { BacktestModel } from "./evaluation/backtest-models.ts";
export type { DensityScores } from "./evaluation/density-scores.ts";
export { type DieboldMariano, type DieboldMarianoOptions, dieboldMariano } from "./evaluation/diebold-mariano.ts";
export type { EquationOptions, PointForecast } from "./evaluation/equations.ts";
export {
  type BstsEvaluation,
  type EvaluateBstsOptions,
  evaluateBsts,
  type VintageScores,
} from "./evaluation/evaluate-bsts.ts";
export { type FluctuationTest, type FluctuationTestOptions, fluctuationTest } from "./evaluation/fluctuation-test.ts";
export type { BacktestFunction, NamedModel, OriginContext } from "./evaluation/forecasters.ts";
export type { LossOptions } from "./evaluation/loss-differences.ts";
export {
  type MonteCarlo,
  type MonteCarloFigure,
  type MonteCarloOptions,
  monteCarlo,
} from "./evaluation/monte-carlo.ts";
export type { OriginOptions } from "./evaluation/origins.ts";
export { createRandom, type Random, type RandomOptions } from "./evaluation/random.ts";
export type { WindowModel } from "./evaluation/rolling-forecasts.ts";
export {
  type RollingForecasts,
  type RollingForecastsOptions,
  rollingForecasts,
} from "./evaluation/rolling-forecasts.ts";
export { type EstimateScores, scoreEstimates } from "./evaluation/score-estimates.ts";
export { type FactorScores, scoreFactors } from "./evaluation/score-factors.ts";
export {
  type ArmaOptions,
  type FactorPanelOptions,
  type GarchOptions,
  type Simulated,
  type SimulatedFactorPanel,
  type SimulationOptions,
  simulateArma,
  simulateFactorPanel,
  simulateGarch,
  simulateVecm,
  type VecmSimulationOptions,
} from "./evaluation/simulators.ts";
export type { BacktestScore, Combination } from "./evaluation/track-record.ts";
export type { CaseParameters, Design, Outcome } from "./evaluation/trials.ts";
export type { ModuleReference } from "./evaluation/user-code.ts";
export type { AugmentedOptions, ErrorScheme } from "./factor/augmented-model.ts";
export type { ComponentOptions } from "./factor/components.ts";
export {
  type EchelonCandidate,
  type EchelonFactorModel,
  type EchelonFactorOptions,
  type EchelonSettings,
  echelonFactorModel,
} from "./factor/echelon-factor-model.ts";
export { type EchelonForm, type EchelonStructure, echelonForm } from "./factor/echelon-form.ts";
export {
  type DirectForecast,
  type FactorForecast,
  type FactorForecastOptions,
  type ForecastInterval,
  factorForecast,
} from "./factor/factor-forecast.ts";
export { type FactorRegression, type FactorRegressionOptions, factorRegression } from "./factor/factor-regression.ts";
export { type FactorIdentification, type Favar, type FavarOptions, favar, type ImpactSign } from "./factor/favar.ts";
export type { FavarResponseOptions } from "./factor/favar-responses.ts";
export {
  type GeneralizedFactorModel,
  type GeneralizedFactorOptions,
  generalizedFactorModel,
  type Outlier,
} from "./factor/generalized-factor-model.ts";
export {
  type IdentifiedFactorModel,
  type IdentifiedFactorOptions,
  identifiedFactorModel,
  type RivalModel,
} from "./factor/identified-factor-model.ts";
export type { IdentifiedModelOptions, IdentifiedPrior } from "./factor/identified-model.ts";
export type { PosteriorResponseOptions } from "./factor/identified-responses.ts";
export type {
  AnchoredBlock,
  IdentificationOptions,
  LoadingName,
  LoadingRestriction,
} from "./factor/identified-structure.ts";
export type { IndexFormOptions, Sharing, Spillover } from "./factor/index-form.ts";
export type { MarginalLikelihood, MarginalLikelihoodOptions } from "./factor/marginal-likelihood.ts";
export { type FactorMatch, type LoadingsAndFactors, matchFactors } from "./factor/match-factors.ts";
export type { InterpretableFactors, VarianceShares } from "./factor/named-factors.ts";
export {
  type NormalityTests,
  type PanelFactorIndex,
  type PanelIndexOptions,
  panelFactorIndex,
} from "./factor/panel-factor-index.ts";
export { type LoadedSeries, type Pca, type PcaOptions, pca } from "./factor/pca.ts";
export { type RotatedFactors, type RotateFactorsOptions, rotateFactors } from "./factor/rotate-factors.ts";
export type { ScaledSeries, ScalingOptions } from "./factor/scaled-panel.ts";
export { type SparseScores, type SparseTruth, scoreSparseFactors } from "./factor/score-sparse-factors.ts";
export {
  type DynamicFactorSelection,
  type DynamicSelectionOptions,
  selectDynamicFactors,
} from "./factor/select-dynamic-factors.ts";
export {
  type CandidatePanel,
  type FactorSubset,
  type FactorSubsetOptions,
  type SubsetRule,
  selectFactorSubset,
} from "./factor/select-factor-subset.ts";
export {
  type FactorCriterion,
  type FactorSelection,
  type SelectFactorsOptions,
  selectFactors,
  type TunedSelectionOptions,
} from "./factor/select-factors.ts";
export type { PanelResponseOptions } from "./factor/series-responses.ts";
export {
  type SparseBayesianFactors,
  type SparseBayesianOptions,
  type SparseFactorFit,
  type SparseFactorPrior,
  sparseBayesianFactors,
} from "./factor/sparse-bayesian-factors.ts";
export { type SparsePca, type SparsePcaOptions, sparsePca } from "./factor/sparse-pca.ts";
export { type LoadingPrior, type SimulateLoadingsOptions, simulateLoadings } from "./factor/sparse-prior.ts";
export {
  type Robust,
  type SpectralDensity,
  type SpectralDensityOptions,
  type SpectralOptions,
  spectralDensity,
} from "./factor/spectral-density.ts";
export type { PenaltyStep } from "./factor/stable-choice.ts";
export { type StaticFactorModel, type StaticFactorOptions, staticFactorModel } from "./factor/static-factor-model.ts";
export type { StructuralResponseOptions } from "./factor/structural-responses.ts";
export { type Forecastable, forecast } from "./forecast.ts";
export { impulseResponse, type ResponseOptionsOf, type Shockable } from "./impulse-response.ts";
export type { PosteriorCoefficient, PosteriorPaths, Sampling } from "./mcmc/posterior.ts";
export type { SamplerOptions, SamplerSettings } from "./mcmc/sampling.ts";
export type { BlockOptions, FactorBlock, FactorOptions } from "./nowcast/blocks.ts";
export { type Bsts, bsts, type DensityNowcast, type ShrunkCoefficient } from "./nowcast/bsts.ts";
export type { BstsOptions, BstsPrior } from "./nowcast/bsts-model.ts";
export {
  type CoincidentIndex,
  type CoincidentIndexOptions,
  type CoincidentOrders,
  coincidentIndex,
} from "./nowcast/coincident-index.ts";
export type { DailyNowcastOptions, DailyPrior } from "./nowcast/daily-model.ts";
export { type DailyNowcast, type DailySelection, dailyNowcast, type QuarterDensity } from "./nowcast/daily-nowcast.ts";
export { type DynamicFactorOptions, dynamicFactorModel } from "./nowcast/dynamic-factor-model.ts";
export type { DynamicFactorModel, FactorModelCore, FactorParameters } from "./nowcast/fitted-model.ts";
export type { Publication } from "./nowcast/midas-design.ts";
export { type Impact, type News, news, type Release } from "./nowcast/news.ts";
export { type Nowcast, type NowcastOptions, nowcast } from "./nowcast/nowcast.ts";
export type { OmittedValue } from "./nowcast/outliers.ts";
export type { DataRelease } from "./nowcast/releases.ts";
export type { TurningPoint } from "./nowcast/rival-indices.ts";
export type { TargetOptions } from "./nowcast/target.ts";
export { type DailyTrack, type TrackOptions, trackDailyNowcast } from "./nowcast/track-daily-nowcast.ts";
export { type UpdateOptions, update } from "./nowcast/update.ts";
export type { FixedEffect, LongFormOptions } from "./regression/balanced-panel.ts";
export type { CovarianceRecord, Kernel, RobustOptions } from "./regression/covariance.ts";
export { type DynamicPanel, type DynamicPanelOptions, dynamicPanel } from "./regression/dynamic-panel.ts";
export { type ElasticNet, type ElasticNetOptions, elasticNet, type PenalizedFit } from "./regression/elastic-net.ts";
export { type GraphicalLasso, type GraphicalLassoOptions, graphicalLasso } from "./regression/graphical-lasso.ts";
export { type FirstStage, type Iv, type IvCovariance, type IvOptions, iv } from "./regression/iv.ts";
export { type IvConfidenceSet, type IvConfidenceSetOptions, ivConfidenceSet } from "./regression/iv-confidence-set.ts";
export type { IvInferenceOptions, IvProcedure, IvScheme, IvStatistic } from "./regression/iv-inference.ts";
export type { IvEstimator, IvModelOptions } from "./regression/iv-model.ts";
export { type IvTest, type IvTestOptions, ivTest } from "./regression/iv-test.ts";
export {
  type Family,
  type NonlinearPanel,
  type NonlinearPanelOptions,
  nonlinearPanel,
} from "./regression/nonlinear-panel.ts";
export { type Ols, type OlsCovariance, type OlsOptions, ols, type ResidualTests } from "./regression/ols.ts";
export {
  type LinearFit,
  type Restrictions,
  type WaldTest,
  type WaldTestOptions,
  waldTest,
} from "./regression/wald-test.ts";
export {
  type Bootstrap,
  type BootstrapOptions,
  type BootstrapScheme,
  bootstrap,
  type Resample,
} from "./resampling/bootstrap.ts";
export type { DrawOptions, DrawRecord, Weights } from "./resampling/draws.ts";
export type { BootstrappedCoefficient, IntervalMethod, IntervalOptions } from "./resampling/intervals.ts";
export type { BootstrapTest } from "./resampling/p-value.ts";
export type { StatisticValue } from "./resampling/user-statistic.ts";
export type { LikelihoodEstimate } from "./statespace/estimate.ts";
export { type FitStateSpaceOptions, fitStateSpace, type StateSpaceFit } from "./statespace/fit-state-space.ts";
export { type KalmanFilter, kalmanFilter, stateSpaceLogLikelihood } from "./statespace/kalman-filter.ts";
export { type KalmanSmooth, kalmanSmooth } from "./statespace/kalman-smooth.ts";
export type { EstimatedPath, KalmanOptions, StateSpaceResult, SystemOptions } from "./statespace/run.ts";
export { type SimulateStatesOptions, type StateDraws, simulateStates } from "./statespace/simulate-states.ts";
export { type StructuralModel, type StructuralModelOptions, structuralModel } from "./statespace/structural-model.ts";
export type { Structure, StructureOptions, Trend } from "./statespace/structure.ts";
export type { InitialState, StateSpaceSystem, SystemMatrix, SystemVector } from "./statespace/system.ts";
export { type ArchTest, type ArchTestOptions, archTest } from "./timeseries/arch-test.ts";
export { type Autoregression, type AutoregressionOptions, autoregression } from "./timeseries/autoregression.ts";
export type { AutoregressionModelOptions } from "./timeseries/autoregression-model.ts";
export type { Dynamics, SystemTests } from "./timeseries/dynamics.ts";
export type { LagCriterion } from "./timeseries/lag-order.ts";
export type { AutoregressionScheme } from "./timeseries/lag-schemes.ts";
export type { Identification, ImpulseResponse, ImpulseResponseOptions, ResponsePath } from "./timeseries/responses.ts";
export { type Stl, type StlOptions, stl } from "./timeseries/stl.ts";
export type { LagOrderOptions, LagSelection, VarModelOptions } from "./timeseries/system.ts";
export type { Deterministic, Detrending, Terms } from "./timeseries/terms.ts";
export {
  type DickeyFullerOptions,
  type IntegrationTest,
  type StationarityTestOptions,
  stationarityTest,
  type UnitRootMethod,
  type UnitRootTestOptions,
  unitRootTest,
} from "./timeseries/unit-root-test.ts";
export {
  type Equation,
  type GrangerTestOptions,
  grangerTest,
  type VectorAutoregression,
  type VectorAutoregressionOptions,
  vectorAutoregression,
} from "./timeseries/vector-autoregression.ts";
