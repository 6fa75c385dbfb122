// The bindings import these too. The tables in data/limits are keyed by the families' names and the variants' numbers.

/**
 * The statistic whose limit is wanted. A limit also has a variant, a size and a part, whose meanings are given here for
 * each group of families. A part that is not mentioned is zero.
 */
export enum LimitFamily {
  // Rank tests. The variant is a RankCase, and the size is the number of common trends.
  Trace,
  MaxEigen,
  Jackknife,
  // Tests on one series or on residuals. The variant counts the powers of time, and the size the integrated regressors.
  DickeyFuller,
  DickeyFullerGls,
  VarianceRatio,
  Stationarity,
  // Reversed rank tests. The variant counts the powers of time, the size counts the series, and the part is the rank.
  Reversed,
  ReversedAugmented,
  ReversedEfficient,
  // IM-OLS. The variant counts the powers of time, the size the regressors, and the part the restrictions, if any.
  SelfNormalized,
  FixedBandwidth,
  ResidualKernel,
  IntegratedStationarity,
  // The variant is a TrendCase, the size counts the series, and the part counts their common trends.
  CommonTrends,
}

/**
 * The deterministic terms of a rank test. With `Constant` the series drift, and with `Trend` their trends are
 * quadratic.
 */
export enum RankCase {
  None,
  RestrictedConstant,
  Constant,
  RestrictedTrend,
  Trend,
  ConstantWithoutDrift,
}

/** The stochastic trends of a test of common trends, and the terms that are taken out of the series. */
export enum TrendCase {
  WalkWithConstant = 1,
  WalkWithTrend,
  IntegratedWalkWithTrend,
}
