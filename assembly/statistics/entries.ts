export { autocorrelationQuantiles } from "./autocorrelation";
export { lagCriteria } from "./lag-order";
export { waldStatistic } from "./wald";
