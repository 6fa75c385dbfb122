export { commonTrendsStatistics } from "./common-trends-test";
export { fitSutse, unidentifiedSeries } from "./sutse";
