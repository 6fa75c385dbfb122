// The draw of a factor c > 0 by which a move rescales several parameters at once (Liu and Sabatti 2000). Where those
// are normal or gamma, the posterior at the moved parameters, times the move's Jacobian, has the form
//   log f = power log c - quadratic c^2 / 2 + linear c - inverse / (2 c^2),
// which is a density in log c. The present state is at c = 1.
import { Stream } from "../random/stream";

/** The slice sampler steps out by this much in log c, at most this many times. */
const STEP: f64 = 0.5;
const MOST_STEPS = 20;
/** The interval has shrunk to the present state, to rounding, after this many rejections. */
const MOST_REJECTIONS = 100;

@final
export class ScaleMove {
  power: f64 = 0;
  quadratic: f64 = 0;
  linear: f64 = 0;
  inverse: f64 = 0;

  private logDensity(logScale: f64): f64 {
    const c = Math.exp(logScale);
    return this.power * logScale + c * (this.linear - 0.5 * this.quadratic * c) - (0.5 * this.inverse) / (c * c);
  }

  /** One step of the slice sampler (Neal 2003) from c = 1. */
  draw(stream: Stream): f64 {
    const height = this.logDensity(0) + Math.log(stream.uniform());
    let lower = -STEP * stream.uniform();
    let upper = lower + STEP;
    const down = <i32>(MOST_STEPS * stream.uniform());
    for (let step = 0; step < down && this.logDensity(lower) > height; step++) lower -= STEP;
    for (let step = down + 1; step < MOST_STEPS && this.logDensity(upper) > height; step++) upper += STEP;
    for (let rejections = 0; rejections < MOST_REJECTIONS; rejections++) {
      const proposal = lower + (upper - lower) * stream.uniform();
      if (this.logDensity(proposal) > height) return Math.exp(proposal);
      if (proposal < 0) lower = proposal;
      else upper = proposal;
    }
    return 1;
  }
}
