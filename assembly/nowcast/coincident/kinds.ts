/** The mean growth rates from which the Stock-Watson index takes its trend. */
export enum TrendMeans {
  /** In percent, as in the tables of Mariano and Murasawa (2003). */
  Raw,
  /** Divided by the standard deviations, like the series that the model is fitted to. */
  Standardized,
}
