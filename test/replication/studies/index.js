import autoregression from "./autoregression.js";
import dynamicPanel from "./dynamic-panel.js";
import manyInstruments from "./many-instruments.js";
import nonlinearPanel from "./nonlinear-panel.js";
import weakInstruments from "./weak-instruments.js";

/** Each is { title, setup, experiments, corrections?, limits? }; see ../experiment.js. */
export const STUDIES = {
  autoregression,
  "weak-instruments": weakInstruments,
  "many-instruments": manyInstruments,
  "dynamic-panel": dynamicPanel,
  "nonlinear-panel": nonlinearPanel,
};
