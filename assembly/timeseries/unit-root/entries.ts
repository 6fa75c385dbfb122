export { dickeyFullerCriteria, stationarityStatistic, unitRootStatistic } from "./unit-root";
