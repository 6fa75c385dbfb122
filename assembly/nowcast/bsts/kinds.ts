/** The prior of the predictors' coefficients. */
export enum Shrinkage {
  Horseshoe,
  /** The horseshoe, with each recorded draw's small coefficients set to zero by SAVS. */
  SparsifiedHorseshoe,
  StochasticSearch,
  /** Scott and Varian's (2014) spike and slab, which goes with their centered trend. */
  ConjugateSlab,
}

/** The shocks of a trend, in the order of a draw's deviations and ordinates. Only the first two have ordinates. */
export enum TrendShock {
  Level,
  Slope,
  Seasonal,
  Count,
}
