import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { addMatrix, largestElement } from "./elementwise";
import { product, sandwich } from "./products";

/** 2^42 terms are enough unless a root is within about 1e-11 of the unit circle. */
const MAX_DOUBLINGS = 42;
/** Once the power of A is this small, the remaining terms are lost in rounding, even for states of very different scales. */
const VANISHED: f64 = 1e-24;

/**
 * Solves X = A X A' + Q for a symmetric Q, by doubling the number of terms in sum A^k Q A'^k (Smith 1968).
 * Returns null unless every eigenvalue of A lies inside the unit circle.
 */
export function solveLyapunov(a: Matrix, q: Matrix): Matrix | null {
  const x = q.clone();
  const power = a.clone();
  const start = mark();
  for (let doubling = 0; doubling <= MAX_DOUBLINGS; doubling++) {
    const size = largestElement(power);
    if (size <= VANISHED) return x;
    if (!isFinite(size)) break;
    // X <- X + A^n X A'^n, and A^n <- A^2n
    addMatrix(x, 1, sandwich(power, x));
    power.copyFrom(product(power, power));
    release(start);
  }
  return null;
}
