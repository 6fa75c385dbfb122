export const EPSILON: f64 = f64.EPSILON;
export const LOG_TWO_PI: f64 = 1.8378770664093456;

/** A sum this much smaller than its terms is rounding error left by an exact cancellation. */
const CANCELLATION: f64 = 1e-11;

/** Returns `sum`, or zero if it is only rounding error. `magnitude` is the sum of its terms' absolute values. */
@inline
export function unlessCancelled(sum: f64, magnitude: f64): f64 {
  return abs(sum) <= CANCELLATION * magnitude ? 0 : sum;
}
