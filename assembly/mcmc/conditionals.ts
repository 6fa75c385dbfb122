// The conjugate steps of Gibbs samplers. Each can draw, or give the density of a value that is already in place,
// which is the posterior ordinate that the marginal likelihood of Chib (1995) needs.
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

  /** The step for N(K^-1 c, K^-1). It overwrites K = L L' with L, and c with L^-1 c. Returns false if K is not positive definite. */
  normal(target: Vector, precision: Matrix, linear: Vector): bool {
    if (smallCholesky(precision, 0) === null) return false;
    this.factoredNormal(target, precision, solveLowerVector(precision, linear));
    return true;
  }

  /** The same step, given L and `whitened` = L^-1 c. */
  factoredNormal(target: Vector, lower: Matrix, whitened: Vector): void {
    const stream = this.stream;
    if (stream) {
      // x = L'^-1 (L^-1 c + z), for standard normal z
      for (let j = 0; j < target.length; j++) target.set(j, whitened.get(j) + normal(stream));
      solveLowerTransposedVector(lower, target);
    } else {
      // log p(x) = (log det K - z'z - n log(2 pi)) / 2, where z = L'x - L^-1 c
      const z = addScaled(applyTransposed(lower, target), -1, whitened);
      this.logDensity += 0.5 * (logDeterminant(lower) - dot(z, z) - <f64>z.length * LOG_TWO_PI);
    }
  }

  /** The step for the density proportional to x^-(shape + 1) exp(-scale / x). Returns the draw, or else the value given. */
  inverseGamma(value: f64, shape: f64, scale: f64): f64 {
    const stream = this.stream;
    if (stream) return scale / gamma(stream, shape);
    this.logDensity += shape * Math.log(scale) - logGamma(shape) - (shape + 1) * Math.log(value) - scale / value;
    return value;
  }

  /**
   * The step for an n x n matrix X whose inverse is Wishart, with nu degrees of freedom and the scale S^-1.
   * It overwrites S = C C' with C. Returns false if S, or the X whose density is wanted, is not positive definite.
   */
  inverseWishart(target: Matrix, degrees: f64, scale: Matrix): bool {
    const n = target.rows;
    const stream = this.stream;
    if (smallCholesky(scale, 0) === null) return false;
    if (stream) {
      // X = C (U U')^-1 C' = (U^-1 C')'(U^-1 C'), where U U' is a standard Wishart draw.
      const root = solveUpper(wishartRoot(stream, n, degrees), transpose(scale));
      target.copyFrom(gram(root));
      return true;
    }
    const lower = smallCholesky(target.clone(), 0);
    if (lower === null) return false;
    // log p(X) = (nu log det(S / 2) - (nu + n + 1) log det X - trace(X^-1 S)) / 2 - log Gamma_n(nu / 2).
    // With X = L L', the trace is the sum of the squares of L^-1 C.
    const ratio = solveLower(lower, scale.clone());
    this.logDensity +=
      0.5 *
      (degrees * (logDeterminant(scale) - <f64>n * Math.LN2) -
        (degrees + <f64>n + 1) * logDeterminant(lower) -
        innerProduct(ratio, ratio));
    // Gamma_n(nu / 2) is the product over j < n of pi^(j / 2) Gamma((nu - j) / 2).
    for (let j = 0; j < n; j++)
      this.logDensity -= logGamma(0.5 * (degrees - <f64>j)) + 0.5 * <f64>j * Math.log(Math.PI);
    return true;
  }
}

/** A Bernoulli draw, which is true with the probability odds / (1 + odds). The odds may be infinite. */
@inline
export function bernoulliByOdds(stream: Stream, odds: f64): bool {
  return stream.uniform() * (1 + odds) > 1;
}
