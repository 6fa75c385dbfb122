// The bindings import these too.

/** The estimators of a cointegrating regression: IM-OLS, FM-OLS and D-OLS. */
export enum RegressionMethod {
  Integrated,
  FullyModified,
  Dynamic,
}

/** The choices of kappa, by which the Wald statistic of IM-OLS is divided. See self-normalized-test.ts. */
export enum Normalizer {
  Self,
  None,
  Kernel,
  ResidualKernel,
  FixedBandwidth,
}

/** The columns of the sieve bootstrap's draws. */
export enum SieveDrawColumn {
  /** The Wald statistic of the restrictions. */
  Wald,
  /** From here on, each slope has the absolute value of its t ratio. */
  FirstSlope,
}
