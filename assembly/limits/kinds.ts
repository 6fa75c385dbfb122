// The bindings import these too.

/** What a limit's `variant`, `size` and `part` mean is in simulate.ts. */
export enum LimitFamily {
  Trace,
  MaxEigen,
  Jackknife,
  DickeyFuller,
  DickeyFullerGls,
  VarianceRatio,
  Stationarity,
  Reversed,
  ReversedAugmented,
  ReversedEfficient,
  SelfNormalized,
  FixedBandwidth,
  ResidualKernel,
  IntegratedStationarity,
  CommonTrends,
}

/** The deterministic terms of a rank test. */
export enum RankCase {
  None,
  RestrictedConstant,
  Constant,
  RestrictedTrend,
  Trend,
  ConstantWithoutDrift,
}
