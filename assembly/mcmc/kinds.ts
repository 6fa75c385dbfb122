/** The columns of a summary of draws. The bindings import this file too. */
export enum Summary {
  Mean,
  Deviation,
  Median,
  /** The shortest interval that holds the level's share of the draws. */
  Lower,
  Upper,
  NotZero,
  Positive,
  RHat,
  BulkSize,
  TailSize,
  Count,
}
