/**
 * The methods, and the series and panels that they work on.
 * @module econwasm
 */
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
export type { Forecast, ForecastOptions } from "./data/forecast-result.ts";
export { createPanel, type Data, getSeries, type Panel, type SameShape, selectSeries } from "./data/panel.ts";
export { createSeries, periods, type Series, type SeriesInfo, type SeriesOptions, type Values } from "./data/series.ts";
export { type PeriodName, type SliceOptions, slice } from "./data/slice.ts";
export { type TransformOptions, transform } from "./data/transform.ts";
export type { Transformation } from "./data/transformations.ts";
export { type UntransformOptions, untransform } from "./data/untransform.ts";
export type { Coefficient } from "./distributions/coefficient.ts";
export type { Interval } from "./distributions/normal.ts";
export { type InitializeOptions, initialize } from "./engine/kernels.ts";
export type { ComponentOptions } from "./factor/components.ts";
export { type Pca, type PcaOptions, pca } from "./factor/pca.ts";
export {
  type FactorCriterion,
  type FactorSelection,
  type SelectFactorsOptions,
  selectFactors,
} from "./factor/select-factors.ts";
export { type Forecastable, forecast } from "./forecast.ts";
export type { BlockOptions, FactorBlock, FactorOptions } from "./nowcast/blocks.ts";
export { type DynamicFactorOptions, dynamicFactorModel } from "./nowcast/dynamic-factor-model.ts";
export type { DynamicFactorModel, FactorModelCore, FactorParameters } from "./nowcast/fitted-model.ts";
export { type Impact, type News, news, type Release } from "./nowcast/news.ts";
export { type Nowcast, type NowcastOptions, nowcast } from "./nowcast/nowcast.ts";
export type { OmittedValue } from "./nowcast/outliers.ts";
export type { TargetOptions } from "./nowcast/target.ts";
export { type UpdateOptions, update } from "./nowcast/update.ts";
export type { LikelihoodEstimate } from "./statespace/estimate.ts";
export { type FitStateSpaceOptions, fitStateSpace, type StateSpaceFit } from "./statespace/fit-state-space.ts";
export { type KalmanFilter, kalmanFilter, stateSpaceLogLikelihood } from "./statespace/kalman-filter.ts";
export { type KalmanSmooth, kalmanSmooth } from "./statespace/kalman-smooth.ts";
export type { EstimatedPath, KalmanOptions, StateSpaceResult, SystemOptions } from "./statespace/run.ts";
export { type SimulateStatesOptions, type StateDraws, simulateStates } from "./statespace/simulate-states.ts";
export { type StructuralModel, type StructuralModelOptions, structuralModel } from "./statespace/structural-model.ts";
export type { Structure, StructureOptions, Trend } from "./statespace/structure.ts";
export type { InitialState, StateSpaceSystem, SystemMatrix, SystemVector } from "./statespace/system.ts";
