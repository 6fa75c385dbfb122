export { responseErrors, responsesOf, varResponseDraws, varSlopeDraws } from "./var-responses";
export { blockWaldStatistic, fitVar } from "./vector-autoregression";
