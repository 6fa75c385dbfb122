export { columnMeans, drawQuantiles, summarizeDraws } from "./intervals";
export { tallyDraws } from "./tally";
