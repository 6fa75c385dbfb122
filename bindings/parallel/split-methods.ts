// The methods whose loops a pool shares among its workers.

import { bootstrapRankJob } from "../cointegration/bootstrap-rank.ts";
import { compareRanksJob } from "../cointegration/compare-ranks.ts";
import { jackknifeRankJob } from "../cointegration/jackknife-rank.ts";
import { johansenJob } from "../cointegration/johansen.ts";
import { reversedRankJob } from "../cointegration/reversed-rank.ts";
import { selfNormalizedTestJob } from "../cointegration/self-normalized-test.ts";
import { vecmJob } from "../cointegration/vecm.ts";
import { zeroSumTestJob } from "../cointegration/zero-sum-test.ts";
import { backtestJob } from "../evaluation/backtest.ts";
import { evaluateBstsJob } from "../evaluation/evaluate-bsts.ts";
import { monteCarloJob } from "../evaluation/monte-carlo.ts";
import { factorForecastJob } from "../factor/factor-forecast.ts";
import { factorRegressionJob } from "../factor/factor-regression.ts";
import { identifiedFactorModelJob } from "../factor/identified-factor-model.ts";
import { panelFactorIndexJob } from "../factor/panel-factor-index.ts";
import { selectFactorSubsetJob } from "../factor/select-factor-subset.ts";
import { sparseBayesianFactorsJob } from "../factor/sparse-bayesian-factors.ts";
import { sparsePcaJob } from "../factor/sparse-pca.ts";
import { impulseResponseJob } from "../impulse-response.ts";
import { bstsJob } from "../nowcast/bsts.ts";
import { dailyNowcastJob } from "../nowcast/daily-nowcast.ts";
import { trackDailyNowcastJob } from "../nowcast/track-daily-nowcast.ts";
import { dynamicPanelJob } from "../regression/dynamic-panel.ts";
import { ivConfidenceSetJob } from "../regression/iv-confidence-set.ts";
import { ivTestJob } from "../regression/iv-test.ts";
import { nonlinearPanelJob } from "../regression/nonlinear-panel.ts";
import { olsJob } from "../regression/ols.ts";
import { archTestJob } from "../timeseries/arch-test.ts";
import { autoregressionJob } from "../timeseries/autoregression.ts";

/** Each takes data or a fit, and then its options. */
export const SPLIT_METHODS = {
  ols: olsJob,
  ivTest: ivTestJob,
  ivConfidenceSet: ivConfidenceSetJob,
  dynamicPanel: dynamicPanelJob,
  nonlinearPanel: nonlinearPanelJob,
  autoregression: autoregressionJob,
  archTest: archTestJob,
  impulseResponse: impulseResponseJob,
  johansen: johansenJob,
  vecm: vecmJob,
  bootstrapRank: bootstrapRankJob,
  jackknifeRank: jackknifeRankJob,
  reversedRank: reversedRankJob,
  compareRanks: compareRanksJob,
  selfNormalizedTest: selfNormalizedTestJob,
  zeroSumTest: zeroSumTestJob,
  sparsePca: sparsePcaJob,
  factorRegression: factorRegressionJob,
  factorForecast: factorForecastJob,
  selectFactorSubset: selectFactorSubsetJob,
  sparseBayesianFactors: sparseBayesianFactorsJob,
  identifiedFactorModel: identifiedFactorModelJob,
  panelFactorIndex: panelFactorIndexJob,
  bsts: bstsJob,
  evaluateBsts: evaluateBstsJob,
  dailyNowcast: dailyNowcastJob,
  trackDailyNowcast: trackDailyNowcastJob,
  backtest: backtestJob,
  monteCarlo: monteCarloJob,
} as const;

export type SplitMethod = keyof typeof SPLIT_METHODS;
