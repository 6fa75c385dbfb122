import autoregression from "./autoregression.js";
import bootstrapRank from "./bootstrap-rank.js";
import bsts from "./bsts.js";
import coincidentIndex from "./coincident-index.js";
import dailyNowcast from "./daily-nowcast.js";
import disaggregation from "./disaggregation.js";
import dynamicPanel from "./dynamic-panel.js";
import echelon from "./echelon.js";
import factorRegression from "./factor-regression.js";
import favar from "./favar.js";
import generalizedFactorModel from "./generalized-factor-model.js";
import identifiedFactors from "./identified-factors.js";
import imputedIndicators from "./imputed-indicators.js";
import jackknifeRank from "./jackknife-rank.js";
import manyInstruments from "./many-instruments.js";
import nonlinearPanel from "./nonlinear-panel.js";
import panelIndex from "./panel-index.js";
import penalizedRank from "./penalized-rank.js";
import reversedRank from "./reversed-rank.js";
import selfNormalized from "./self-normalized.js";
import sparseBayesian from "./sparse-bayesian.js";
import sparseFactors from "./sparse-factors.js";
import sparseVecm from "./sparse-vecm.js";
import weakInstruments from "./weak-instruments.js";

/** Each is { title, setup, experiments, corrections?, limits? }; see ../experiment.js. */
export const STUDIES = {
  autoregression,
  "weak-instruments": weakInstruments,
  "many-instruments": manyInstruments,
  "dynamic-panel": dynamicPanel,
  "nonlinear-panel": nonlinearPanel,
  "bootstrap-rank": bootstrapRank,
  "jackknife-rank": jackknifeRank,
  "reversed-rank": reversedRank,
  "penalized-rank": penalizedRank,
  "sparse-vecm": sparseVecm,
  "self-normalized": selfNormalized,
  "sparse-factors": sparseFactors,
  "factor-regression": factorRegression,
  favar: favar,
  "generalized-factor-model": generalizedFactorModel,
  "sparse-bayesian": sparseBayesian,
  "identified-factors": identifiedFactors,
  echelon: echelon,
  "panel-index": panelIndex,
  "coincident-index": coincidentIndex,
  "imputed-indicators": imputedIndicators,
  disaggregation: disaggregation,
  bsts: bsts,
  "daily-nowcast": dailyNowcast,
};
