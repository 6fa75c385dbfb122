export { factorForecastDraws, fitFactorForecast } from "./factor-forecast";
export {
  directLagCriteria,
  factorRegressionDraws,
  fitFactorRegression,
  unitFactors,
} from "./factor-regression";
export { subsetFits, subsetScoreDraws } from "./select-factor-subset";
