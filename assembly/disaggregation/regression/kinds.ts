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
