export {
  cointegratingRegression,
  leadLagCriteria,
  shinStatistic,
} from "./cointegrating-regression";
export {
  chooseLongRunSieve,
  selfNormalizedDraws,
  selfNormalizedStatistic,
} from "./self-normalized-test";
