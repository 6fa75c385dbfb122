export { mixtureLogScore, rankedProbabilityScore } from "./density-scores";
export { compareLosses } from "./diebold-mariano";
export { fluctuationDraws, fluctuationPath } from "./fluctuation";
export { meanWithErrors } from "./sample-mean";
export { scoreAgainstActual, scoreErrors } from "./score-estimates";
export { scoreFactorSpace } from "./score-factors";
