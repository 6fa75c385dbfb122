// The bindings import these too.

/** The columns of the bootstrap's draws. */
export enum RankDrawColumn {
  Trace,
  MaxEigen,
  Count,
}

/** The measure of fit to which `penalizedRank` adds its penalty. */
export enum FitMeasure {
  LeastSquares,
  Likelihood,
}
