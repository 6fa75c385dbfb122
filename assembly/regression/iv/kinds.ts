export enum IvEstimator {
  TwoStage,
  Liml,
  Fuller,
}

export enum IvStatistic {
  T,
  RobustT,
  CorrectedT,
  Estimate,
  AndersonRubin,
  Kleibergen,
  Sargan,
}

/** The population from which a bootstrap of an IV regression draws. */
export enum IvWorld {
  Pairs,
  Unrestricted,
  Standard,
  Restricted,
  Efficient,
  BiasCorrected,
  Modified,
  ModifiedUnrestricted,
}
