// The bindings import this file too.

export enum IvEstimator {
  TwoStage,
  Liml,
  Fuller,
}

/** The formulas are in statistics.ts. */
export enum IvStatistic {
  T,
  RobustT,
  CorrectedT,
  Estimate,
  AndersonRubin,
  Kleibergen,
  Sargan,
}

/** The bootstrap's data-generating process. All but the first are set out in bootstrap-dgp.ts. */
export enum IvDgp {
  Pairs,
  /** UR, of Davidson and MacKinnon (2008). */
  Unrestricted,
  /** The standard residual bootstrap of Kaffo Melou (2014), which is UR without its rescaling. */
  Standard,
  /** RR. */
  Restricted,
  /** RE. */
  RestrictedEfficient,
  /** REC. */
  BiasCorrected,
  /** MRE, of Kaffo Melou (2014). */
  Modified,
  /** MRE at the estimate in place of the null value. */
  ModifiedUnrestricted,
}
