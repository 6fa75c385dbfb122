/** The form of Q, the covariance of the factors' shocks. */
export enum ShockForm {
  Identity,
  Diagonal,
  Full,
}

/** How the draws of a sparse model are labeled when they are recorded. */
export enum Labeling {
  /** The factor with the most nonzero loadings comes first. */
  ByCount,
  /** The factors are permuted, and their signs switched, at random. */
  Random,
}
