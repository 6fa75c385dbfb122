// The bindings import these too.

/** The blocks of a row of `factorRegressionDraws`. With k coefficients, block b starts in column b k. */
export enum RegressionDrawBlock {
  Coefficients,
  StandardErrors,
  /** This block has one column. */
  Bandwidth,
}

/** What a forecast's interval is for. Horizon h has the equation (h - 1) Count + target. */
export enum ForecastTarget {
  Mean,
  Outcome,
  Count,
}

/** The blocks of a row of `factorForecastDraws`. With m equations, block b starts in column b m. */
export enum ForecastDrawBlock {
  Forecasts,
  StandardErrors,
  /** This block has a column for each factor and period, or none. */
  Factors,
}

export enum SubsetRule {
  CrossValidation,
  Bootstrap,
  LeaveOneOut,
  ModifiedBic,
  Bic,
}
