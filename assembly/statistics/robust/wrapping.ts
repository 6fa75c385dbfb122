// Wrapping (Raymaekers and Rousseeuw 2021): values far from the center are folded back to it.
import { Vector } from "../../core/vector";
import { demean, norm } from "../../linalg/vectors";
import { quantile } from "../quantile";
import { qn } from "./qn";

const UNCHANGED: f64 = 1.5;
/** From this many scales away, a value counts for nothing. */
const REJECTED: f64 = 4;
const MOST_STEPS = 50;

function psi(z: f64): f64 {
  const size = abs(z);
  if (size <= UNCHANGED) return z;
  return size < REJECTED ? copysign(1.540793 * Math.tanh(0.8622731 * (REJECTED - size)), z) : 0;
}

/** Qn, and the M-estimate of location with the same psi, from the median. Where most values tie, the scale is the standard deviation. */
@final
export class RobustScale {
  readonly center: f64;
  readonly scale: f64;

  constructor(x: Vector) {
    const sorted = x.clone();
    let scale = qn(sorted);
    let center = quantile(sorted, 0.5);
    if (scale === 0) {
      demean(sorted);
      scale = max(norm(sorted) / sqrt(<f64>(x.length - 1)), 1e-150);
    }
    for (let step = 0, move = 1.0; step < MOST_STEPS && abs(move) > 1e-10; step++) {
      let total: f64 = 0;
      let weights: f64 = 0;
      for (let t = 0; t < x.length; t++) {
        const z = (x.get(t) - center) / scale;
        const wrapped = psi(z);
        total += wrapped;
        weights += wrapped === z ? 1 : wrapped / z;
      }
      move = weights > 0 ? total / weights : 0;
      center += scale * move;
    }
    this.center = center;
    this.scale = scale;
  }

  score(value: f64): f64 {
    return (value - this.center) / this.scale;
  }

  /** In place; returns x. */
  wrap(x: Vector): Vector {
    for (let t = 0; t < x.length; t++) x.set(t, this.center + this.scale * psi(this.score(x.get(t))));
    return x;
  }
}
