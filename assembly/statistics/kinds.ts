// The bindings import these too.

/** The weights of the autocovariances in a long-run covariance. `kernelWeight` in long-run.ts defines each. */
export enum Kernel {
  Bartlett,
  Parzen,
  QuadraticSpectral,
}

/** Where a kernel's bandwidth comes from: the caller, Andrews (1991), or Newey and West (1994). */
export enum BandwidthRule {
  Given,
  Andrews,
  NeweyWest,
}
