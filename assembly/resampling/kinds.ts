// The bindings import these too.

/** Distributions of wild multipliers. Each has mean 0 and variance 1. */
export enum Weights {
  Rademacher,
  Normal,
  Mammen,
  Webb,
}

export enum Scheme {
  Iid,
  Cluster,
  Block,
  SeparateBlocks,
  Stationary,
  Wild,
  BlockWild,
  DependentWild,
  Sieve,
}

export enum IntervalKind {
  SymmetricT,
  EqualTailedT,
  SymmetricBasic,
  Basic,
  Percentile,
  Normal,
}

/** Which draws count as at least as extreme as the statistic. */
export enum Tails {
  Upper,
  Symmetric,
  Equal,
}

/** How an autoregression is resampled. */
export enum LagScheme {
  RecursiveWild,
  FixedWild,
  Pairs,
  Iid,
}
