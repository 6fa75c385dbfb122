// The one list of presentable results. A new method adds its type to `Result` and its view to `VIEWS`.

import { penalizedRankView } from "../cointegration/rank/penalized-rank-view.ts";
import {
  bootstrapRankView,
  jackknifeRankView,
  johansenView,
  rankComparisonView,
  reversedRankView,
} from "../cointegration/rank/views.ts";
import { cointegratingRegressionView, selfNormalizedTestView } from "../cointegration/regression/views.ts";
import { sparseVecmView, zeroSumTestView } from "../cointegration/sparse/views.ts";
import { vecmView } from "../cointegration/vecm/views.ts";
import { DataError, OptionError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote, suggest } from "../core/wording.ts";
import { makePanel } from "../data/panel.ts";
import { panelView } from "../data/views.ts";
import { estimatedFactorsView, imputedIndicatorView, imputedPanelView } from "../disaggregation/imputation/views.ts";
import { disaggregationView } from "../disaggregation/regression/views.ts";
import { commonTrendsTestView, sutseView } from "../disaggregation/sutse/views.ts";
import { dieboldMarianoView, fluctuationTestView } from "../evaluation/accuracy/views.ts";
import { bstsEvaluationView } from "../evaluation/backtest/evaluate-bsts-view.ts";
import { rollingForecastsView } from "../evaluation/backtest/rolling-forecasts-view.ts";
import { backtestView } from "../evaluation/backtest/views.ts";
import { monteCarloView } from "../evaluation/monte-carlo/views.ts";
import { factorForecastView, factorRegressionView, factorSubsetView } from "../factor/augmented/views.ts";
import { identifiedFactorModelView, sparseBayesianFactorsView } from "../factor/bayesian/views.ts";
import { rotatedFactorsView, sparsePcaView } from "../factor/components/interpretable-view.ts";
import { factorSelectionView, pcaView } from "../factor/components/views.ts";
import { echelonFactorModelView, staticFactorModelView } from "../factor/echelon/views.ts";
import { favarView } from "../factor/favar/views.ts";
import { panelFactorIndexView } from "../factor/panel-index/views.ts";
import {
  dynamicFactorSelectionView,
  generalizedFactorModelView,
  spectralDensityView,
} from "../factor/spectral/views.ts";
import { forecastView } from "../forecast/views.ts";
import { impulseResponseView } from "../impulse-response/views.ts";
import type * as Library from "../index.ts";
import { bstsView } from "../nowcast/bsts/views.ts";
import { coincidentIndexView } from "../nowcast/coincident/views.ts";
import { dailyNowcastView, dailyTrackView } from "../nowcast/daily/views.ts";
import { factorModelView } from "../nowcast/dynamic-factor/model-view.ts";
import { newsView, nowcastView } from "../nowcast/dynamic-factor/nowcast-view.ts";
import { ivConfidenceSetView, ivTestView, ivView } from "../regression/iv/views.ts";
import { olsView, predictionView, waldTestView } from "../regression/linear/views.ts";
import { dynamicPanelView, nonlinearPanelView } from "../regression/panel/views.ts";
import { elasticNetView, graphicalLassoView } from "../regression/penalized/views.ts";
import { bootstrapView } from "../resampling/bootstrap/views.ts";
import { kalmanFilterView, kalmanSmoothView, stateDrawsView, stateSpaceFitView } from "../statespace/kalman/views.ts";
import { structuralModelView } from "../statespace/structural/views.ts";
import { archTestView, autoregressionView } from "../timeseries/autoregression/views.ts";
import { stlView } from "../timeseries/seasonal/views.ts";
import { integrationTestView } from "../timeseries/unit-root/views.ts";
import { vectorAutoregressionView } from "../timeseries/var/views.ts";
import type { View } from "../view/view.ts";

/** Any result of the library, or a series or panel. */
export type Result =
  | Library.Series
  | Library.Panel
  | Library.Forecastable
  | Library.Forecast
  | Library.News
  | Library.Pca
  | Library.FactorSelection
  | Library.StateDraws
  | Library.Ols
  | Library.Prediction
  | Library.WaldTest
  | Library.Bootstrap
  | Library.Iv
  | Library.IvTest
  | Library.IvConfidenceSet
  | Library.DynamicPanel
  | Library.NonlinearPanel
  | Library.ArchTest
  | Library.ImpulseResponse
  | Library.IntegrationTest
  | Library.Johansen
  | Library.BootstrapRank
  | Library.JackknifeRank
  | Library.ReversedRank
  | Library.RankComparison
  | Library.ZeroSumTest
  | Library.CointegratingRegression
  | Library.SelfNormalizedTest
  | Library.ElasticNet
  | Library.GraphicalLasso
  | Library.DieboldMariano
  | Library.RollingForecasts
  | Library.RotatedFactors
  | Library.SparsePca
  | Library.FactorRegression
  | Library.FactorForecast
  | Library.FactorSubset
  | Library.SpectralDensity
  | Library.DynamicFactorSelection
  | Library.SparseBayesianFactors
  | Library.IdentifiedFactorModel
  | Library.EchelonFactorModel
  | Library.StaticFactorModel
  | Library.PanelFactorIndex
  | Library.Disaggregation
  | Library.Sutse
  | Library.CommonTrendsTest
  | Library.ImputedIndicator
  | Library.ImputedPanel
  | Library.EstimatedFactors
  | Library.Stl
  | Library.CoincidentIndex
  | Library.Bsts
  | Library.BstsEvaluation
  | Library.DailyNowcast
  | Library.DailyTrack
  | Library.Backtest
  | Library.MonteCarlo
  | Library.FluctuationTest;

const VIEWS: { readonly [Kind in Result["kind"]]: (result: Extract<Result, { kind: Kind }>) => View } = {
  series: (series) => panelView(makePanel([series])),
  panel: panelView,
  forecast: forecastView,
  "dynamic-factor-model": factorModelView,
  nowcast: nowcastView,
  news: newsView,
  pca: pcaView,
  "factor-selection": factorSelectionView,
  "kalman-filter": kalmanFilterView,
  "kalman-smooth": kalmanSmoothView,
  "state-space-fit": stateSpaceFitView,
  "structural-model": structuralModelView,
  "state-draws": stateDrawsView,
  ols: olsView,
  prediction: predictionView,
  "wald-test": waldTestView,
  bootstrap: bootstrapView,
  iv: ivView,
  "iv-test": ivTestView,
  "iv-confidence-set": ivConfidenceSetView,
  "dynamic-panel": dynamicPanelView,
  "nonlinear-panel": nonlinearPanelView,
  autoregression: autoregressionView,
  "arch-test": archTestView,
  "impulse-response": impulseResponseView,
  "vector-autoregression": vectorAutoregressionView,
  vecm: vecmView,
  "penalized-rank": penalizedRankView,
  "sparse-vecm": sparseVecmView,
  "integration-test": integrationTestView,
  johansen: johansenView,
  "bootstrap-rank": bootstrapRankView,
  "jackknife-rank": jackknifeRankView,
  "reversed-rank": reversedRankView,
  "rank-comparison": rankComparisonView,
  "zero-sum-test": zeroSumTestView,
  "cointegrating-regression": cointegratingRegressionView,
  "self-normalized-test": selfNormalizedTestView,
  "elastic-net": elasticNetView,
  "graphical-lasso": graphicalLassoView,
  "diebold-mariano": dieboldMarianoView,
  "rolling-forecasts": rollingForecastsView,
  "rotated-factors": rotatedFactorsView,
  "sparse-pca": sparsePcaView,
  "factor-regression": factorRegressionView,
  "factor-forecast": factorForecastView,
  "factor-subset": factorSubsetView,
  "spectral-density": spectralDensityView,
  "dynamic-factor-selection": dynamicFactorSelectionView,
  "fluctuation-test": fluctuationTestView,
  favar: favarView,
  "generalized-factor-model": generalizedFactorModelView,
  "sparse-bayesian-factors": sparseBayesianFactorsView,
  "identified-factor-model": identifiedFactorModelView,
  "echelon-factor-model": echelonFactorModelView,
  "static-factor-model": staticFactorModelView,
  "panel-factor-index": panelFactorIndexView,
  disaggregation: disaggregationView,
  sutse: sutseView,
  "common-trends-test": commonTrendsTestView,
  "imputed-indicator": imputedIndicatorView,
  "imputed-panel": imputedPanelView,
  "estimated-factors": estimatedFactorsView,
  stl: stlView,
  "coincident-index": coincidentIndexView,
  bsts: bstsView,
  "bsts-evaluation": bstsEvaluationView,
  "daily-nowcast": dailyNowcastView,
  "daily-track": dailyTrackView,
  backtest: backtestView,
  "monte-carlo": monteCarloView,
};

export function isResult(value: unknown): value is Result {
  return isRecord(value) && typeof value.kind === "string" && Object.hasOwn(VIEWS, value.kind);
}

export function checkResult(method: string, value: unknown): Result {
  if (isResult(value)) return value;
  throw new DataError(
    "invalid-data",
    `${method} takes a result of econwasm, a series or a panel, not ${describe(value)}.`,
  );
}

export function viewOf(method: string, result: Result): View {
  return (VIEWS[checkResult(method, result).kind] as (result: Result) => View)(result);
}

/** The named table or chart of a view, or by default the first. */
export function choose<Part>(parts: Readonly<Record<string, Part>>, name: string | undefined, what: string): Part {
  const names = Object.keys(parts);
  if (names.length === 0) throw new DataError("invalid-data", `This result has no ${what}.`);
  if (name === undefined || names.includes(name)) return parts[name ?? names[0]];
  throw new OptionError("invalid-option", `This result has no ${what} ${quote(name)}. ${suggest(name, names)}`);
}
