export { fitGeneralizedFactorModel, robustScores } from "./generalized-factor-model";
export { hallinLiska } from "./select-dynamic-factors";
export { spectralDensity } from "./spectral-density";
