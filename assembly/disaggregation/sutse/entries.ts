export { commonTrendsStatistics } from "./common-trends-test";
export { scaleForSutse } from "./scaling";
export { fitSutse, unidentifiedSeries } from "./sutse";
