export enum FactorIdentification {
  Recursive,
  ShortRun,
  LongRun,
}

/** How a FAVAR's two kinds of errors are drawn. */
export enum FavarScheme {
  Iid,
  WildPanel,
  WildByPeriod,
  WildByElement,
}
