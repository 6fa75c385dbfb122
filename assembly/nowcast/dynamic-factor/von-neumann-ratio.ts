// The ratio of von Neumann (1941), by which the bindings tell a series in levels from a stationary one:
//   sum (x_t - x_{t-1})^2 / sum (x_t - mean)^2.
// For an AR(1) with the coefficient rho it is about 2 (1 - rho).
import { asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { demean, difference, dot } from "../../linalg/vectors";
import { observedValues } from "../../statistics/scaling";

/** Gaps are skipped, so a change may span one. Returns NaN if the series has fewer than two values. */
export function vonNeumannRatio(values: Float64Array): f64 {
  const x = observedValues(Matrix.over(asVector(values), values.length, 1), 0);
  if (x.length < 2) return NaN;
  const changes = difference(x.part(1, x.length - 1), x.part(0, x.length - 1));
  demean(x);
  return dot(changes, changes) / dot(x, x);
}
