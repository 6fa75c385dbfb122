export { blockWaldStatistic } from "./granger";
export { responseErrors, responsesOf, varResponseDraws, varSlopeDraws } from "./var-responses";
export { fitVar } from "./vector-autoregression";
