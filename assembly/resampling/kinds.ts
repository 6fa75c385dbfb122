// The bindings import these too.

/** Distributions of wild multipliers. Each has mean 0 and variance 1. */
export enum Weights {
  Rademacher,
  Normal,
  Mammen,
  Webb,
}

/** How observations are resampled. resampler.ts, clusters.ts and sieve.ts define the schemes. */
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

/** How draws become a confidence interval. intervals.ts defines each kind. */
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

/** The counts that make up the tally of one statistic. */
export enum TallyColumn {
  /** The draws that are not NaN. */
  Valid,
  /** The draws that are at least the statistic. */
  Above,
  /** The draws that are at most the statistic. */
  Below,
  Count,
}

/** How an autoregression is resampled. */
export enum LagScheme {
  RecursiveWild,
  FixedWild,
  Pairs,
  Iid,
}
