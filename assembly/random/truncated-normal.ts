// Standard normal draws within bounds, by rejection (Robert 1995). No distribution function is inverted, so they hold far out in the tails.
import { normal } from "./normal";
import { Stream } from "./stream";

/** Either bound may be infinite. */
export function truncatedNormal(stream: Stream, lower: f64, upper: f64): f64 {
  if (!(lower < upper)) return lower;
  if (upper <= 0) return -truncatedNormal(stream, -upper, -lower);
  const nearest = max(lower, 0);
  const rate = 0.5 * (nearest + Math.hypot(nearest, 2));
  const narrow = (upper - lower) * rate < 1.5;
  while (true) {
    if (narrow) {
      const z = lower + (upper - lower) * stream.uniform();
      if (2 * Math.log(stream.uniform()) <= (nearest - z) * (nearest + z)) return z;
    } else if (lower < 0) {
      const z = normal(stream);
      if (z > lower && z < upper) return z;
    } else {
      const z = lower - Math.log(stream.uniform()) / rate;
      if (z <= upper && -2 * Math.log(stream.uniform()) >= (z - rate) * (z - rate)) return z;
    }
  }
}
