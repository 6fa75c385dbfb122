export { directLagCriteria, unitFactors } from "./direct-regression";
export { factorForecastDraws, fitFactorForecast } from "./factor-forecast";
export { factorRegressionDraws, fitFactorRegression } from "./factor-regression";
export { subsetScores } from "./select-factor-subset";
export { subsetScoreDraws } from "./subset-draws";
