/** Where the EM algorithm of an echelon model starts. */
export enum EchelonStart {
  /** From least squares on principal components. */
  Components,
  /** From the canonical correlations of the future with the past. */
  Subspace,
  /** From least squares on random combinations of more principal components than there are factors. */
  Mixture,
}

/** What the bootstrap of the responses draws in blocks. */
export enum StructuralScheme {
  /** The model's errors, from which it builds the series again. */
  Residuals,
  /** The series themselves, in blocks that do not overlap. */
  SeparateBlocks,
}
