// Wald's (1943) test of the linear restrictions R b = r, for estimates b with the covariance V.
import { asMatrix, asVector, Dense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Cholesky } from "../linalg/cholesky";
import { apply } from "../linalg/matrix-vector";
import { sandwich } from "../linalg/products";
import { solveLowerVector } from "../linalg/triangular";
import { difference, dot } from "../linalg/vectors";

/** A pivot that has shrunk to this share of its variance is rounding error, so the covariance is singular. */
const LEAST_PIVOT: f64 = 1e-13;

/** Returns x' V^-1 x, or NaN if V is singular. */
export function inverseForm(x: Vector, v: Matrix): f64 {
  const root = new Cholesky(v);
  if (!root.ok) return NaN;
  for (let j = 0; j < v.rows; j++)
    if (root.lower.get(j, j) * root.lower.get(j, j) < LEAST_PIVOT * v.get(j, j)) return NaN;
  // z = L^-1 x, where L L' = V
  const z = solveLowerVector(root.lower, x.clone());
  return dot(z, z);
}

/** Returns W = (R b - r)' (R V R')^-1 (R b - r), which is chi-squared under the null. `values` is r. */
export function waldStatistic(
  estimates: Float64Array,
  covariance: Dense,
  restrictions: Dense,
  values: Float64Array,
): f64 {
  const r = asMatrix(restrictions);
  const discrepancy = difference(apply(r, asVector(estimates)), asVector(values));
  return inverseForm(discrepancy, sandwich(r, asMatrix(covariance)));
}
