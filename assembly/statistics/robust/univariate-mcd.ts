// The minimum covariance determinant of one variable (Rousseeuw and Leroy 1987): the mean and variance of the h values
// with the least variance. Those values are consecutive once sorted, so trying every window of h finds them exactly.
import { Vector } from "../../core/vector";
import { sort } from "../quantile";
import { coveredCount } from "./mcd";

/**
 * Returns |x - center| / scale for each value, or null if the scale is zero. The scale has no consistency factor,
 * which would be the same for every variable of this length and so would not change the order of the distances.
 */
export function univariateOutlyingness(x: Vector): Vector | null {
  const n = x.length;
  const h = coveredCount(n, 1);
  const sorted = sort(x.clone());
  const middle = sorted.get(n >> 1);
  // The window from a up to b has the total sums[b] - sums[a] of deviations from the middle value, and likewise for their
  // squares. Every window holds the middle, so sums that run outward from it keep far values from swamping near ones.
  const sums = Vector.zeros(n + 1);
  const squares = Vector.zeros(n + 1);
  for (let t = n >> 1; t < n; t++) {
    const deviation = sorted.get(t) - middle;
    sums.set(t + 1, sums.get(t) + deviation);
    squares.set(t + 1, squares.get(t) + deviation * deviation);
  }
  for (let t = (n >> 1) - 1; t >= 0; t--) {
    const deviation = sorted.get(t) - middle;
    sums.set(t, sums.get(t + 1) - deviation);
    squares.set(t, squares.get(t + 1) - deviation * deviation);
  }
  let leastVariance = Infinity;
  let center = middle;
  for (let t = 0; t + h <= n; t++) {
    const mean = (sums.get(t + h) - sums.get(t)) / <f64>h;
    const variance = (squares.get(t + h) - squares.get(t)) / <f64>h - mean * mean;
    if (variance >= leastVariance) continue;
    leastVariance = variance;
    center = middle + mean;
  }
  if (!(leastVariance > 0)) return null;
  const distances = Vector.uninitialized(n);
  const inverseScale = 1 / sqrt(leastVariance);
  for (let t = 0; t < n; t++) distances.set(t, abs(x.get(t) - center) * inverseScale);
  return distances;
}
