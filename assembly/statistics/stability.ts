import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { largestRoot } from "./companion";

/** Whether a VAR with the slopes [A_1 ... A_p] is stable. Small slopes need no eigenvalues. */
export function isStable(slopes: Matrix): bool {
  for (let i = 0; i < slopes.rows; i++) {
    let total: f64 = 0;
    for (let j = 0; j < slopes.cols; j++) total += abs(slopes.get(i, j));
    if (!(total < 1)) return largestRoot(slopes) < 1;
  }
  return true;
}

/** An autoregression's slopes from its partial autocorrelations (Durbin and Levinson). It is stable if they lie within -1 and 1. */
export function slopesOfPartials(partials: Vector): Vector {
  const slopes = partials.clone();
  for (let k = 1; k < slopes.length; k++) {
    const before = slopes.part(0, k).clone();
    for (let j = 0; j < k; j++) slopes.add(j, -partials.get(k) * before.get(k - 1 - j));
  }
  return slopes;
}

/** The reverse. */
export function partialsOfSlopes(slopes: Vector): Vector {
  const partials = slopes.clone();
  for (let k = slopes.length - 1; k > 0; k--) {
    const last = partials.get(k);
    const before = partials.part(0, k).clone();
    for (let j = 0; j < k; j++) partials.set(j, (before.get(j) + last * before.get(k - 1 - j)) / (1 - last * last));
  }
  return partials;
}
