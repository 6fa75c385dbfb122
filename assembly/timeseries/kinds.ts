// The bindings import these too.

export enum Identification {
  Cholesky,
  LongRun,
  Generalized,
  Unit,
}
