// The bindings import these too.

/** The schemes ID1, ID2 and ID3 of Yamamoto (2017). */
export enum FactorIdentification {
  Recursive,
  ShortRun,
  LongRun,
}

/** How the VAR's errors e and the idiosyncratic errors u are drawn. */
export enum FavarScheme {
  /** Whole periods of e and of u are resampled, apart from each other. */
  Iid,
  /** Periods of e are resampled. Here and below, every element of u gets a multiplier of its own. */
  WildPanel,
  /** Each period of e gets one multiplier. */
  WildByPeriod,
  /** Each element of e gets a multiplier, as in the paper's section 5.1. This removes the correlations among the VAR's errors. */
  WildByElement,
}

/** What a draw gives: the responses, or the VAR's slopes, whose mean shows their bias. */
export enum FavarStatistic {
  Responses,
  Slopes,
}

/** Stands in place of a series for a shock whose sign is not restricted. */
export enum SignSeries {
  None = -1,
}
