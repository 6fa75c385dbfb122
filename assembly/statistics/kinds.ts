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

/** Why a value is left out of estimation. */
export enum Outlier {
  None,
  /** It is far from its own series' median. */
  Extreme,
  /** It covers a month in which many series are extreme. */
  Disrupted,
}

/** Which rule finds the disrupted months. */
export enum PanelSize {
  Many,
  /** A handful of series seldom has three extreme values at once, so the rule for it is wider. */
  Few,
}
