// The bindings import this file too.

/**
 * The numbers that a draw of the wild cluster bootstrap keeps for each coefficient. Under the null at which
 * the sample's t statistic is z, the draw's is t* = (n0 + z n1) / sqrt(s00 + 2 z s01 + z^2 s11).
 * A draw's row holds these terms for each coefficient in turn, and ends with the joint Wald statistic.
 */
export enum WildTerm {
  N0,
  N1,
  S00,
  S01,
  S11,
  Count,
}
