/** The covariance matrices of a system, so that a kernel can say which is invalid. The bindings import this file too. */
export enum CovarianceKind {
  /** H */
  Observation,
  /** Q */
  State,
  /** The covariance of the first period's state. */
  Initial,
}
