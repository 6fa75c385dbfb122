// The bindings import this file too.

/** How the penalties of an elastic net's path are given. */
export enum PenaltyScale {
  Absolute,
  /** As shares of the least penalty that sets every penalized slope to zero. */
  ShareOfLargest,
}

/** How the penalty of the graphical lasso is chosen. */
export enum PenaltyChoice {
  Given,
  Bic,
  ExtendedBic,
}
