// The bindings import this file too.

/** The last two are for LIML and Fuller's estimator with many instruments. */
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
