/** The loss L(e) of a forecast error e: its square, or its absolute value. */
export enum Loss {
  Squared,
  Absolute,
}
