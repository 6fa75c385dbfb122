// Standard normal draws within bounds, by rejection (Robert 1995). No distribution function is inverted, so they hold far out in the tails.
import { normal } from "./normal";
import { Stream } from "./stream";

/** An interval that is shorter than this many means of the exponential proposal is sampled from a uniform one instead. */
const NARROW_WIDTH: f64 = 1.5;

/** Returns a standard normal draw that is conditional on lying between the bounds, either of which may be infinite. */
export function truncatedNormal(stream: Stream, lower: f64, upper: f64): f64 {
  if (!(lower < upper)) return lower;
  if (upper <= 0) return -truncatedNormal(stream, -upper, -lower);
  const nearest = max(lower, 0);
  // Robert's best rate for an exponential proposal from a is (a + sqrt(a^2 + 4)) / 2.
  const rate = 0.5 * (nearest + Math.hypot(nearest, 2));
  const narrow = (upper - lower) * rate < NARROW_WIDTH;
  while (true) {
    if (narrow) {
      // A uniform proposal is accepted with the probability exp((nearest^2 - z^2) / 2).
      const z = lower + (upper - lower) * stream.uniform();
      if (2 * Math.log(stream.uniform()) <= (nearest - z) * (nearest + z)) return z;
    } else if (lower < 0) {
      const z = normal(stream);
      if (z > lower && z < upper) return z;
    } else {
      // An exponential proposal is accepted with the probability exp(-(z - rate)^2 / 2).
      const z = lower - Math.log(stream.uniform()) / rate;
      if (z <= upper && -2 * Math.log(stream.uniform()) >= (z - rate) * (z - rate)) return z;
    }
  }
}
