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

export enum Identification {
  Cholesky,
  LongRun,
  Generalized,
  Unit,
}

export enum UnitRootMethod {
  DickeyFuller,
  DickeyFullerGls,
  PhillipsPerron,
  VarianceRatio,
}

/** How an autoregression is resampled. */
export enum LagScheme {
  RecursiveWild,
  FixedWild,
  Pairs,
  Iid,
}
