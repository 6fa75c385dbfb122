export { sumOverRuns } from "./cumulated-model";
export { disaggregateTotals } from "./disaggregate";
export { matchArima, matchLocalTrend } from "./matched-models";
