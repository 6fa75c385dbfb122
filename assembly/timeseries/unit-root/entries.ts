export { chooseDifferenceLags, trendRatios } from "./dickey-fuller";
export { driftStatistic } from "./drift";
export { changeAutocorrelation, stationarityStatistic, unitRootStatistic } from "./unit-root";
export { unitRootDraws } from "./unit-root-draws";
