/** The estimators of static-factors.ts, with their names in Ng and Scanlan (2023). */
export enum FactorEstimator {
  /** PC */
  Components,
  /** MLE-h */
  Likelihood,
  /** PC-GLS-h */
  Gls,
  /** PC-GLS-har */
  GlsAutoregressive,
  /** The static projection of their equation 5. */
  Projection,
  /** PC-KS */
  Kalman,
}

/** How the joint model deals with serial correlation in the errors (Ng and Scanlan 2023, section 4.3). */
export enum ErrorForm {
  /** There is none (KS). */
  White,
  /** The panel is quasi-differenced, and the target's error is a state (KS*). */
  Mixed,
  /** All series are quasi-differenced (method A). */
  Differenced,
  /** The errors of all series are states (method B). */
  States,
}
