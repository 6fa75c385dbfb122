import { asMatrix, Dense, toArray, toDense } from "../core/boundary";
import { EPSILON } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Status } from "../core/status";
import { scaleToUnit, transpose } from "../linalg/elementwise";
import { leadingEigen } from "../linalg/leading-eigen";
import { gram, outerGram, outerProduct, product } from "../linalg/products";
import { Eigenpairs } from "../linalg/symmetric-eigen";
import { norm, scale } from "../linalg/vectors";
import { Scaling } from "../timeseries/scaling";

/**
 * The `count` leading eigenpairs of X'X, found from X X' when that is smaller.
 * Eigenvalues that are rounding error become zero; their vectors mean nothing.
 */
export function principalAxes(x: Matrix, count: i32): Eigenpairs {
  const wide = x.cols > x.rows;
  const moments = wide ? outerGram(x) : gram(x);
  const pairs = leadingEigen(moments, count, Matrix.zeros(0, moments.cols));
  const negligible = 8 * EPSILON * <f64>moments.rows * pairs.values.get(0);
  for (let k = 0; k < count; k++) if (pairs.values.get(k) <= negligible) pairs.values.set(k, 0);
  if (!wide) return pairs;
  const axes = product(pairs.vectors, x);
  for (let k = 0; k < count; k++) if (pairs.values.get(k) > 0) scale(axes.row(k), 1 / norm(axes.row(k)));
  return new Eigenpairs(pairs.values, axes, pairs.converged);
}

class ComponentsRecord {
  status: Status;
  means!: Float64Array;
  scales!: Float64Array;
  /** All min(rows, cols) eigenvalues of the covariance or correlation matrix. */
  eigenvalues!: Float64Array;
  /** A row for each series. */
  loadings!: Dense;
  /** A row for each component. */
  scores!: Dense;
}

export function principalComponents(data: Dense, count: i32, standardize: bool): ComponentsRecord {
  const y = asMatrix(data);
  const scaling = Scaling.of(y);
  if (!standardize) scaling.deviations.fill(1);
  const x = scaling.standardize(y);
  const scaled = x.clone();
  const unit = scaleToUnit(scaled);
  const pairs = principalAxes(scaled, min(x.rows, x.cols));
  const axes = pairs.vectors.rowRange(0, count);
  const eigenvalues = scale(pairs.values, (unit * unit) / <f64>(x.rows - 1));
  let status = pairs.converged ? Status.Ok : Status.NoConvergence;
  if (!isFinite(eigenvalues.get(0))) status = Status.Overflow;
  return {
    status,
    means: toArray(scaling.means),
    scales: toArray(scaling.deviations),
    eigenvalues: toArray(eigenvalues),
    loadings: toDense(transpose(axes)),
    scores: toDense(outerProduct(axes, x)),
  };
}
