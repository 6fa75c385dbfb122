/** What is assumed about the errors of a disaggregation before the first period. */
export enum ErrorStart {
  /** Their ARMA part has its stationary distribution, and their levels are diffuse. */
  Free,
  /** They and their shocks are zero. */
  Zero,
}

/** How the coefficients of the errors' ARMA part are chosen. */
export enum Criterion {
  /** They are fixed. */
  Given,
  /** They maximize the likelihood. */
  Likelihood,
  /** They minimize the generalized sum of squares, with V scaled so that the shocks have variance one. */
  Squares,
  /** They minimize the same sum with V as a correlation matrix, so that the errors have variance one. */
  CorrelationSquares,
}

/** Which totals the estimate of a period draws on. */
export enum Information {
  /** It draws on all of them. */
  Smoothed,
  /** It draws on those up to the period's own, as in Al-Osh (1989). */
  Filtered,
}
