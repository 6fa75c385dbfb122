/** The covariance of the factors' shocks. */
export enum ShockForm {
  Identity,
  Diagonal,
  Full,
}
