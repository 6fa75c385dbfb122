/** Where the EM algorithm of an echelon model starts. */
export enum EchelonStart {
  /** From least squares on principal components. */
  Components,
  /** From the canonical correlations of the future with the past. */
  Subspace,
}
