import { decay, FRESH, spread } from "./links";

/** An AR(1) term in month t, given its values in the months `before` and `after`; -1 for none. */
@unmanaged
@final
export class Bridge {
  readonly weightBefore: f64;
  readonly weightAfter: f64;
  /** The variance that is left, per unit variance of the shocks. */
  readonly spread: f64;

  constructor(rho: f64, t: i32, before: i32, after: i32) {
    const back = before < 0 ? FRESH : t - before;
    const ahead = after < 0 ? FRESH : after - t;
    const prior = spread(rho, back);
    const phi = decay(rho, ahead);
    const gain = (prior * phi) / (spread(rho, ahead) + phi * phi * prior);
    this.weightBefore = decay(rho, back) * (1 - gain * phi);
    this.weightAfter = gain;
    this.spread = prior * (1 - gain * phi);
  }
}
