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
