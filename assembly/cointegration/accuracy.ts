/** How a regression or an eigenproblem is solved. */
export enum Accuracy {
  /** The data are decomposed by QR and singular values, which keeps small roots accurate. This is for estimates. */
  Full,
  /** Cross products are decomposed, unless they are nearly singular. This is for bootstrap draws. */
  Fast,
}
