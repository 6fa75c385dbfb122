export { mixtureLogScore, rankedProbabilityScore } from "./density-scores";
export { meanLossDifference } from "./diebold-mariano";
export { fluctuationDraws } from "./fluctuation";
