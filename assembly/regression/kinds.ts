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
