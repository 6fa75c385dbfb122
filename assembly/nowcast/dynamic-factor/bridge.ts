// The AR(1) term u of a monthly series in a gap, given its nearest values on both sides. The symbols are those of links.ts.
import { decay, UNLINKED, varianceRatio } from "./links";

/** Stands for the month of a neighboring value where there is none. */
export const NO_MONTH = -1;

/** u_t given u_before and u_after is normal, with the mean weightBefore u_before + weightAfter u_after. */
@unmanaged
@final
export class Bridge {
  readonly weightBefore: f64;
  readonly weightAfter: f64;
  /** The conditional variance over sigma^2. */
  readonly varianceRatio: f64;

  constructor(rho: f64, t: i32, before: i32, after: i32) {
    const back = before === NO_MONTH ? UNLINKED : t - before;
    const ahead = after === NO_MONTH ? UNLINKED : after - t;
    // Given u_before alone, u_t has the mean rho^back u_before and the variance s(back). One Kalman update then takes in
    // u_after = phi u_t + noise, with phi = rho^ahead and the gain s(back) phi / (s(ahead) + phi^2 s(back)).
    const predicted = varianceRatio(rho, back);
    const phi = decay(rho, ahead);
    const gain = (predicted * phi) / (varianceRatio(rho, ahead) + phi * phi * predicted);
    this.weightBefore = decay(rho, back) * (1 - gain * phi);
    this.weightAfter = gain;
    this.varianceRatio = predicted * (1 - gain * phi);
  }
}
