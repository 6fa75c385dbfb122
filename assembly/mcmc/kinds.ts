/** The columns of a summary of draws. The bindings import this file too. */
export enum Summary {
  Mean,
  Deviation,
  Median,
  /** The ends of the shortest interval that holds the level's share of the draws. */
  Lower,
  Upper,
  /** The shares of the draws that are not zero, and that are positive. */
  NotZero,
  Positive,
  RHat,
  /** The effective sample sizes for the center of the distribution, and for its tails. */
  BulkSize,
  TailSize,
  /** The number of columns. */
  Count,
}
