// The stability of autoregressions: a test of it, and a parametrization that ensures it.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { largestRoot } from "./companion";

/** Whether the VAR with the slopes [A_1 ... A_p] is stable. It is if each row's absolute sum is below one, which saves the eigenvalues. */
export function isStable(slopes: Matrix): bool {
  for (let i = 0; i < slopes.rows; i++) {
    let total: f64 = 0;
    for (let j = 0; j < slopes.cols; j++) total += abs(slopes.get(i, j));
    if (!(total < 1)) return largestRoot(slopes) < 1;
  }
  return true;
}

/**
 * Returns the slopes of the autoregression with the partial autocorrelations r_1, ..., r_p. It is stable exactly if they all lie
 * between -1 and 1 (Barndorff-Nielsen and Schou 1973). The Durbin-Levinson recursion gives the slopes of each order k as
 *
 *   phi(k, k) = r_k,    phi(k, j) = phi(k - 1, j) - r_k phi(k - 1, k - j).
 */
export function slopesOfPartials(partials: Vector): Vector {
  const slopes = partials.clone();
  for (let k = 1; k < slopes.length; k++) {
    const before = slopes.part(0, k).clone();
    for (let j = 0; j < k; j++) slopes.add(j, -partials.get(k) * before.get(k - 1 - j));
  }
  return slopes;
}

/** Inverts `slopesOfPartials`, by phi(k - 1, j) = (phi(k, j) + r_k phi(k, k - j)) / (1 - r_k^2). */
export function partialsOfSlopes(slopes: Vector): Vector {
  const partials = slopes.clone();
  for (let k = slopes.length - 1; k > 0; k--) {
    const last = partials.get(k);
    const before = partials.part(0, k).clone();
    for (let j = 0; j < k; j++) partials.set(j, (before.get(j) + last * before.get(k - 1 - j)) / (1 - last * last));
  }
  return partials;
}
