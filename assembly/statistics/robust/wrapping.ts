// Wrapping (Raymaekers and Rousseeuw 2021), as in Trucios, Mazzeu, Hotta, Valls Pereira and Hallin (2019, equation 17).
// A value x becomes mu + sigma psi((x - mu) / sigma), for a robust location mu and scale sigma, where
//
//   psi(z) = z                                 for |z| <= b,
//            d_1 tanh(d_2 (c - |z|)) sign z    for b <= |z| <= c,
//            0                                 for c <= |z|.
//
// Far values are thus folded back to the center, and ordinary covariances of the wrapped data are robust.
import { Vector } from "../../core/vector";
import { demean, norm } from "../../linalg/vectors";
import { quantile } from "../quantile";
import { qn } from "./qn";

/** b and c */
const UNCHANGED_UP_TO: f64 = 1.5;
const REJECTED_FROM: f64 = 4;
/** d_1 and d_2, which make psi continuous at b. */
const TANH_HEIGHT: f64 = 1.540793;
const TANH_RATE: f64 = 0.8622731;

/** The search for the location stops at a step of this many scales, or after this many steps. */
const LOCATION_TOLERANCE: f64 = 1e-10;
const MOST_STEPS = 50;
/** A constant series gets this scale, so that its scores are zero and not NaN. Its square does not underflow. */
const LEAST_SCALE: f64 = 1e-150;

function psi(z: f64): f64 {
  const size = abs(z);
  if (size <= UNCHANGED_UP_TO) return z;
  return size < REJECTED_FROM ? copysign(TANH_HEIGHT * Math.tanh(TANH_RATE * (REJECTED_FROM - size)), z) : 0;
}

/** The M-estimate of location: the mu at which psi((x - mu) / sigma) sums to zero, by reweighted means from `start`. */
function locationOf(x: Vector, start: f64, scale: f64): f64 {
  let center = start;
  for (let iteration = 0, step = 1.0; iteration < MOST_STEPS && abs(step) > LOCATION_TOLERANCE; iteration++) {
    let total: f64 = 0;
    let weights: f64 = 0;
    for (let t = 0; t < x.length; t++) {
      const z = (x.get(t) - center) / scale;
      const wrapped = psi(z);
      total += wrapped;
      weights += wrapped === z ? 1 : wrapped / z;
    }
    // mu <- mu + sigma sum psi(z) / sum w(z), where w(z) = psi(z) / z
    step = weights > 0 ? total / weights : 0;
    center += scale * step;
  }
  return center;
}

/**
 * As in the paper, the scale is Qn and the location an M-estimate with the same psi, which we start at the median.
 * Qn is zero if many values tie, a case that the paper leaves open. The scale is then the standard deviation.
 */
@final
export class RobustScale {
  readonly center: f64;
  readonly scale: f64;

  constructor(x: Vector) {
    // Qn sorts this copy.
    const sorted = x.clone();
    let scale = qn(sorted);
    const median = quantile(sorted, 0.5);
    if (scale === 0) {
      demean(sorted);
      scale = max(norm(sorted) / sqrt(<f64>(x.length - 1)), LEAST_SCALE);
    }
    this.center = locationOf(x, median, scale);
    this.scale = scale;
  }

  /** z = (x - mu) / sigma */
  score(value: f64): f64 {
    return (value - this.center) / this.scale;
  }

  /** x <- mu + sigma psi(z); returns x. */
  wrap(x: Vector): Vector {
    for (let t = 0; t < x.length; t++) x.set(t, this.center + this.scale * psi(this.score(x.get(t))));
    return x;
  }
}
