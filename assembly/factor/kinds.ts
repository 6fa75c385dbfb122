// The bindings import these too.

export enum FactorIdentification {
  Recursive,
  ShortRun,
  LongRun,
}

/** How a FAVAR's two kinds of errors are drawn. */
export enum FavarScheme {
  Iid,
  WildPanel,
  WildByPeriod,
  WildByElement,
}

export enum Robustness {
  None,
  Wrapping,
  MaGenton,
}

/** The covariance of the factors' shocks. */
export enum ShockForm {
  Identity,
  Diagonal,
  Full,
}

/** The entries off the diagonal of a matrix between units. */
export enum Coupling {
  None,
  Free,
  /** c exp(-distance / range) */
  Distance,
  /** c times given weights */
  Weights,
}
