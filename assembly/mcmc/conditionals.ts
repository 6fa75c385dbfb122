// The conjugate steps of Gibbs samplers. Each can draw, or give the density of a value that is already in place.
import { LOG_TWO_PI } from "../core/constants";
import { Matrix } from "../core/matrix";
import { logGamma } from "../core/special";
import { Vector } from "../core/vector";
import { logDeterminant } from "../linalg/cholesky";
import { innerProduct, transpose } from "../linalg/elementwise";
import { applyTransposed } from "../linalg/matrix-vector";
import { gram } from "../linalg/products";
import { smallCholesky } from "../linalg/small";
import { solveLower, solveLowerTransposedVector, solveLowerVector, solveUpper } from "../linalg/triangular";
import { addScaled, dot } from "../linalg/vectors";
import { gamma, wishartRoot } from "../random/gamma";
import { normal } from "../random/normal";
import { Stream } from "../random/stream";

/** With a stream, a step overwrites its target with a draw. With none, it adds the target's density to `logDensity`. */
@final
export class Conditionals {
  logDensity: f64 = 0;

  constructor(readonly stream: Stream | null) {}

  /** N(K^-1 c, K^-1). K and c become its factor L and L^-1 c. Returns false if K is not positive definite. */
  normal(target: Vector, precision: Matrix, linear: Vector): bool {
    if (smallCholesky(precision, 0) === null) return false;
    this.factoredNormal(target, precision, solveLowerVector(precision, linear));
    return true;
  }

  factoredNormal(target: Vector, lower: Matrix, whitened: Vector): void {
    const stream = this.stream;
    if (stream) {
      for (let j = 0; j < target.length; j++) target.set(j, whitened.get(j) + normal(stream));
      solveLowerTransposedVector(lower, target);
    } else {
      const z = addScaled(applyTransposed(lower, target), -1, whitened);
      this.logDensity += 0.5 * (logDeterminant(lower) - dot(z, z) - <f64>z.length * LOG_TWO_PI);
    }
  }

  /** Returns the draw, or the value given. */
  inverseGamma(value: f64, shape: f64, scale: f64): f64 {
    const stream = this.stream;
    if (stream) return scale / gamma(stream, shape);
    this.logDensity += shape * Math.log(scale) - logGamma(shape) - (shape + 1) * Math.log(value) - scale / value;
    return value;
  }

  /** The inverse of a Wishart with the inverse of `scale`, which is overwritten. Returns false if that is singular. */
  inverseWishart(target: Matrix, degrees: f64, scale: Matrix): bool {
    const n = target.rows;
    const stream = this.stream;
    if (smallCholesky(scale, 0) === null) return false;
    if (stream) {
      // With the scale C C' and a standard Wishart U U', the draw is C (U U')^-1 C'.
      target.copyFrom(gram(solveUpper(wishartRoot(stream, n, degrees), transpose(scale))));
      return true;
    }
    const lower = smallCholesky(target.clone(), 0);
    if (lower === null) return false;
    const ratio = solveLower(lower, scale.clone());
    this.logDensity +=
      0.5 *
      (degrees * (logDeterminant(scale) - <f64>n * Math.LN2) -
        (degrees + <f64>n + 1) * logDeterminant(lower) -
        innerProduct(ratio, ratio));
    for (let j = 0; j < n; j++)
      this.logDensity -= logGamma(0.5 * (degrees - <f64>j)) + 0.5 * <f64>j * Math.log(Math.PI);
    return true;
  }
}

/** True with the given odds. */
@inline
export function chooses(stream: Stream, odds: f64): bool {
  return stream.uniform() * (1 + odds) > 1;
}
