// The bindings import this file too.

export enum Family {
  Probit,
  Logit,
  Gaussian,
}

/** The columns of a draw of the dynamic panel. The first two are in the order that bootstrap intervals expect. */
export enum DynamicPanelColumn {
  /** By the estimator in use. */
  Estimate,
  StandardError,
  /** The within estimate of the draw when it is generated from the sample's within estimate. It measures the bias. */
  WithinEstimate,
  Count,
}

/** The rows of each unit that a fit uses. The jackknife cuts an odd number of them both before and after the middle one. */
export enum PanelPart {
  Whole,
  BeforeEarlyCut,
  AfterEarlyCut,
  BeforeLateCut,
  AfterLateCut,
}
