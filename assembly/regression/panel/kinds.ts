export enum Family {
  Probit,
  Logit,
  Gaussian,
}
