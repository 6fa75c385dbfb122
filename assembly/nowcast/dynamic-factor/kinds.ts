/** Why a value is left out of estimation. The bindings import this file too. */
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
