export enum FactorEstimator {
  Components,
  Likelihood,
  Gls,
  GlsAutoregressive,
  Projection,
  Kalman,
}

/** Where the serial correlation of the errors is held when gaps are filled. */
export enum ErrorForm {
  White,
  /** The panel is quasi-differenced, and the target's error is a state. */
  Mixed,
  Differenced,
  States,
}
