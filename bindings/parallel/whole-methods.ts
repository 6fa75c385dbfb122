// The heavy methods that have no loop to split. A pool runs each call on one worker.

import { sparseVecm } from "../cointegration/sparse/sparse-vecm.ts";
import { imputeIndicator } from "../disaggregation/imputation/impute-indicator.ts";
import { disaggregate } from "../disaggregation/regression/disaggregate.ts";
import { sutse } from "../disaggregation/sutse/sutse.ts";
import { pca } from "../factor/components/pca.ts";
import { rotateFactors } from "../factor/components/rotate-factors.ts";
import { selectFactors } from "../factor/components/select-factors.ts";
import { echelonFactorModel } from "../factor/echelon/echelon-factor-model.ts";
import { generalizedFactorModel } from "../factor/spectral/generalized-factor-model.ts";
import { selectDynamicFactors } from "../factor/spectral/select-dynamic-factors.ts";
import { spectralDensity } from "../factor/spectral/spectral-density.ts";
import { coincidentIndex } from "../nowcast/coincident/coincident-index.ts";
import { dynamicFactorModel } from "../nowcast/dynamic-factor/dynamic-factor-model.ts";
import { news } from "../nowcast/dynamic-factor/news.ts";
import { nowcast } from "../nowcast/dynamic-factor/nowcast.ts";
import { update } from "../nowcast/dynamic-factor/update.ts";
import { elasticNet } from "../regression/penalized/elastic-net.ts";
import { graphicalLasso } from "../regression/penalized/graphical-lasso.ts";
import { kalmanSmooth } from "../statespace/kalman/kalman-smooth.ts";
import { simulateStates } from "../statespace/kalman/simulate-states.ts";
import { structuralModel } from "../statespace/structural/structural-model.ts";

/** `optionsAt` is the position of the options, and `reports` says whether the plain call takes `onProgress`. */
export const WHOLE_METHODS = {
  dynamicFactorModel: { method: dynamicFactorModel, optionsAt: 1, reports: true },
  nowcast: { method: nowcast, optionsAt: 1, reports: true },
  news: { method: news, optionsAt: 2, reports: false },
  update: { method: update, optionsAt: 2, reports: true },
  structuralModel: { method: structuralModel, optionsAt: 1, reports: true },
  kalmanSmooth: { method: kalmanSmooth, optionsAt: 1, reports: false },
  simulateStates: { method: simulateStates, optionsAt: 1, reports: true },
  pca: { method: pca, optionsAt: 1, reports: false },
  selectFactors: { method: selectFactors, optionsAt: 1, reports: false },
  sparseVecm: { method: sparseVecm, optionsAt: 1, reports: true },
  elasticNet: { method: elasticNet, optionsAt: 1, reports: false },
  graphicalLasso: { method: graphicalLasso, optionsAt: 1, reports: false },
  rotateFactors: { method: rotateFactors, optionsAt: 1, reports: false },
  selectDynamicFactors: { method: selectDynamicFactors, optionsAt: 1, reports: true },
  generalizedFactorModel: { method: generalizedFactorModel, optionsAt: 1, reports: true },
  spectralDensity: { method: spectralDensity, optionsAt: 1, reports: true },
  echelonFactorModel: { method: echelonFactorModel, optionsAt: 1, reports: true },
  sutse: { method: sutse, optionsAt: 1, reports: true },
  coincidentIndex: { method: coincidentIndex, optionsAt: 1, reports: true },
  imputeIndicator: { method: imputeIndicator, optionsAt: 1, reports: true },
  disaggregate: { method: disaggregate, optionsAt: 1, reports: false },
} as const;

export type WholeMethod = keyof typeof WHOLE_METHODS;
