// The bindings import these too.

/** How autocovariances are estimated. */
export enum Robustness {
  None,
  Wrapping,
  MaGenton,
}

/** The three penalties of Hallin and Liska (2007). */
export enum HallinLiskaPenalty {
  P1,
  P2,
  P3,
}
