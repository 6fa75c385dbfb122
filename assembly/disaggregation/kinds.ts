// The bindings import these too.

/** How the errors of a disaggregation begin. */
export enum ErrorStart {
  /** Their differences are stationary, and nothing is known of their levels. */
  Free,
  /** They and their shocks are zero before the first period. */
  Zero,
}

/** What the errors' parameters are chosen by. */
export enum Criterion {
  Given,
  Likelihood,
  /** The generalized sum of squares, under shocks of unit variance, or under errors of unit variance. */
  Squares,
  CorrelationSquares,
}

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

/** The parts of a structural model, with the diffuse ones first. */
export enum Component {
  Level,
  Slope,
  Seasonal,
  Cycle,
  Autoregression,
  Irregular,
  Count,
}
