// The bindings import these too.

export enum Kernel {
  Bartlett,
  Parzen,
  QuadraticSpectral,
}

export enum BandwidthRule {
  Given,
  Andrews,
  NeweyWest,
}

/** How an autoregression is resampled. */
export enum LagScheme {
  RecursiveWild,
  FixedWild,
  Pairs,
  Iid,
}
