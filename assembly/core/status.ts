/** How a kernel ended. The bindings import this file too, and turn a failure into a typed error. */
export enum Status {
  Ok,
  NotPositiveDefinite,
  Singular,
  NotStationary,
  NoConvergence,
  /** An observation differs from a value that the model holds to be certain. */
  ImpossibleData,
  Overflow,
}

/** Why an iterative fit stopped. */
export enum StopReason {
  Tolerance,
  IterationLimit,
  /** No step improved the objective, although the tolerance was not met. */
  NoProgress,
}
