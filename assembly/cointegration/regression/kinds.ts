// The bindings import these too.

export enum RegressionMethod {
  Integrated,
  FullyModified,
  Dynamic,
}

/** What the Wald statistic of IM-OLS is divided by. */
export enum Normalizer {
  Self,
  None,
  Kernel,
  ResidualKernel,
  FixedBandwidth,
}
