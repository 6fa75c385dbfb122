export { chooseDifferenceLags } from "./dickey-fuller";
export { stationarityStatistic, unitRootStatistic } from "./unit-root";
