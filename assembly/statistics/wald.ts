import { asMatrix, asVector, Dense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Cholesky } from "../linalg/cholesky";
import { apply } from "../linalg/matrix-vector";
import { sandwich } from "../linalg/products";
import { solveLowerVector } from "../linalg/triangular";
import { difference, dot } from "../linalg/vectors";

/** A pivot that has shrunk to this share is rounding error: the covariance is singular. */
const LEAST_PIVOT: f64 = 1e-13;

/** x' V^-1 x; NaN if V is singular. */
export function inverseForm(x: Vector, v: Matrix): f64 {
  const root = new Cholesky(v);
  if (!root.ok) return NaN;
  for (let j = 0; j < v.rows; j++)
    if (root.lower.get(j, j) * root.lower.get(j, j) < LEAST_PIVOT * v.get(j, j)) return NaN;
  const z = solveLowerVector(root.lower, x.clone());
  return dot(z, z);
}

/** The chi-squared form of the test that R b = values. */
export function waldStatistic(
  estimates: Float64Array,
  covariance: Dense,
  restrictions: Dense,
  values: Float64Array,
): f64 {
  const r = asMatrix(restrictions);
  return inverseForm(difference(apply(r, asVector(estimates)), asVector(values)), sandwich(r, asMatrix(covariance)));
}
