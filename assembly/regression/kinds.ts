// The bindings import these too.

export enum CovarianceKind {
  Classical,
  HC0,
  HC1,
  HC2,
  HC3,
  Cluster,
  HAC,
  Bekker,
  Corrected,
}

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

export enum Family {
  Probit,
  Logit,
  Gaussian,
}

export enum Shrinkage {
  Horseshoe,
  SparsifiedHorseshoe,
  StochasticSearch,
  ConjugateSlab,
}
