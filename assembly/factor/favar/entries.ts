export { favarResponseErrors, favarResponses, fitFavar, forecastFavar } from "./favar";
export { favarDraws } from "./favar-draws";
