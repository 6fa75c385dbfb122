export { fitGeneralizedFactorModel, robustScores } from "./generalized-factor-model";
export { spectralDensity, unexplainedSpectra } from "./spectrum";
