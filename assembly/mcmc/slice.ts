// The slice sampler of Neal (2003), with his shrinkage procedure and an interval of fixed width. It needs no tuning
// beyond that width, and the evaluations that it takes grow only with the logarithm of a width that is too large.
import { ScalarFunction } from "../optimize/brent";
import { Stream } from "../random/stream";

/** After this many halvings, on average, the interval is too short for a step to matter. */
const MOST_SHRINKAGES = 40;

/**
 * Returns a step from zero that is in detailed balance with the density whose log is given. `atZero` is that log at
 * zero. Any step but zero is the last point at which the density was evaluated.
 */
export function sliceStep(stream: Stream, logDensity: ScalarFunction, atZero: f64, width: f64): f64 {
  const level = atZero + Math.log(stream.uniform());
  let lower = -width * stream.uniform();
  let upper = lower + width;
  for (let shrunk = 0; shrunk < MOST_SHRINKAGES; shrunk++) {
    const step = lower + (upper - lower) * stream.uniform();
    if (logDensity.at(step) > level) return step;
    if (step < 0) lower = step;
    else upper = step;
  }
  return 0;
}
