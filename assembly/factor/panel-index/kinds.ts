/** The entries off the diagonal of a matrix between units. */
export enum Coupling {
  None,
  Free,
  /** c exp(-distance / range) */
  Distance,
  /** c times given weights */
  Weights,
}
