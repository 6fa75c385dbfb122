// The one list of presentable results. A new method adds its type to `Result` and its view to `VIEWS`.

import { DataError, OptionError } from "../../core/errors.ts";
import { isRecord } from "../../core/options.ts";
import { describe, quote, suggest } from "../../core/wording.ts";
import { makePanel } from "../../data/panel.ts";
import type * as Library from "../../index.ts";
import type { View } from "../view.ts";
import { factorForecastView, factorRegressionView, factorSubsetView, favarView } from "./augmented.ts";
import { backtestView } from "./backtest.ts";
import { identifiedFactorModelView, sparseBayesianFactorsView } from "./bayesian-factors.ts";
import { bstsEvaluationView, bstsView, dailyNowcastView, dailyTrackView } from "./bayesian-nowcasts.ts";
import { coincidentIndexView } from "./coincident.ts";
import { forecastView, panelView } from "./data.ts";
import {
  commonTrendsTestView,
  disaggregationView,
  estimatedFactorsView,
  imputedIndicatorView,
  imputedPanelView,
  stlView,
  sutseView,
} from "./disaggregation.ts";
import { dieboldMarianoView, fluctuationTestView, rollingForecastsView } from "./evaluation.ts";
import { factorSelectionView, pcaView } from "./factor.ts";
import { factorModelView } from "./factor-model.ts";
import { rotatedFactorsView, sparsePcaView } from "./interpretable.ts";
import { ivConfidenceSetView, ivTestView, ivView } from "./iv.ts";
import {
  cointegratingRegressionView,
  integrationTestView,
  selfNormalizedTestView,
  zeroSumTestView,
} from "./long-run.ts";
import { monteCarloView } from "./monte-carlo.ts";
import { newsView, nowcastView } from "./nowcast.ts";
import { dynamicPanelView, nonlinearPanelView } from "./panel.ts";
import { panelFactorIndexView } from "./panel-index.ts";
import { elasticNetView, graphicalLassoView } from "./penalized.ts";
import { bootstrapRankView, jackknifeRankView, johansenView, rankComparisonView, reversedRankView } from "./rank.ts";
import { bootstrapView, olsView, waldTestView } from "./regression.ts";
import { impulseResponseView } from "./responses.ts";
import { dynamicFactorSelectionView, generalizedFactorModelView, spectralDensityView } from "./spectral.ts";
import {
  kalmanFilterView,
  kalmanSmoothView,
  stateDrawsView,
  stateSpaceFitView,
  structuralModelView,
} from "./statespace.ts";
import { echelonFactorModelView, staticFactorModelView } from "./structural-factors.ts";
import { penalizedRankView, sparseVecmView, vecmView, vectorAutoregressionView } from "./systems.ts";
import { archTestView, autoregressionView } from "./timeseries.ts";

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
