// The methods whose loops a pool shares among its workers.

import { bootstrapRankJob } from "../cointegration/rank/bootstrap-rank.ts";
import { compareRanksJob } from "../cointegration/rank/compare-ranks.ts";
import { jackknifeRankJob } from "../cointegration/rank/jackknife-rank.ts";
import { johansenJob } from "../cointegration/rank/johansen.ts";
import { reversedRankJob } from "../cointegration/rank/reversed-rank.ts";
import { selfNormalizedTestJob } from "../cointegration/regression/self-normalized-test.ts";
import { zeroSumTestJob } from "../cointegration/sparse/zero-sum-test.ts";
import { vecmJob } from "../cointegration/vecm/vecm.ts";
import { backtestJob } from "../evaluation/backtest/backtest.ts";
import { evaluateBstsJob } from "../evaluation/backtest/evaluate-bsts.ts";
import { monteCarloJob } from "../evaluation/monte-carlo/monte-carlo.ts";
import { factorForecastJob } from "../factor/augmented/factor-forecast.ts";
import { factorRegressionJob } from "../factor/augmented/factor-regression.ts";
import { selectFactorSubsetJob } from "../factor/augmented/select-factor-subset.ts";
import { identifiedFactorModelJob } from "../factor/bayesian/identified-factor-model.ts";
import { sparseBayesianFactorsJob } from "../factor/bayesian/sparse-bayesian-factors.ts";
import { sparsePcaJob } from "../factor/components/sparse-pca.ts";
import { panelFactorIndexJob } from "../factor/panel-index/panel-factor-index.ts";
import { impulseResponseJob } from "../impulse-response/impulse-response.ts";
import { bstsJob } from "../nowcast/bsts/bsts.ts";
import { dailyNowcastJob } from "../nowcast/daily/daily-nowcast.ts";
import { trackDailyNowcastJob } from "../nowcast/daily/track-daily-nowcast.ts";
import { ivConfidenceSetJob } from "../regression/iv/iv-confidence-set.ts";
import { ivTestJob } from "../regression/iv/iv-test.ts";
import { olsJob } from "../regression/linear/ols.ts";
import { dynamicPanelJob } from "../regression/panel/dynamic-panel.ts";
import { nonlinearPanelJob } from "../regression/panel/nonlinear-panel.ts";
import { archTestJob } from "../timeseries/autoregression/arch-test.ts";
import { autoregressionJob } from "../timeseries/autoregression/autoregression.ts";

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
