export { fitFavar } from "./favar";
export { favarDraws } from "./favar-draws";
export { favarResponseErrors, favarResponses, forecastFavar } from "./favar-responses";
