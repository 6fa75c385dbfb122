// The bindings import these too.

/** How the shocks of a VAR are identified. `impactOf` in responses.ts gives the impact matrix of each. */
export enum Identification {
  Cholesky,
  LongRun,
  Generalized,
  Unit,
}

/** The equally long parts of a vector of impulse responses. Each is ordered by shock, then series, then horizon. */
export enum ResponsePart {
  Responses,
  VarianceShares,
  Count,
}

/** The blocks of a matrix of forecasts. Each has a row for each series and a column for each horizon. */
export enum ForecastBlock {
  Estimates,
  StandardErrors,
  Count,
}
