// The bindings import this too.

/** What is computed from the fit of the sample, and from that of each draw. */
export enum AutoregressionStatistic {
  /** The constant if there is one, the p slopes, the q exogenous series' coefficients, and the sum of the slopes. */
  Coefficients,
  /** The responses to a unit error at the horizons 1, ..., `horizon`. */
  Responses,
  /** Engle's statistic for ARCH of the order `archLags`. It has no standard error. */
  Arch,
}
