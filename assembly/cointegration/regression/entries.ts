export { cointegratingRegression } from "./cointegrating-regression";
export { leadLagCriteria } from "./leads-and-lags";
export { chooseLongRunSieve, selfNormalizedDraws, selfNormalizedStatistic } from "./self-normalized-test";
export { shinDraws, shinStatistic } from "./shin-test";
