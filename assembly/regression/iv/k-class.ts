// The estimators b = H^-1 X (P - mu M) y, where H = X (P - mu M) X' and mu is the usual kappa less one.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix } from "../../linalg/elementwise";
import { LU } from "../../linalg/lu";
import { apply, bilinearForm } from "../../linalg/matrix-vector";
import { generalizedEigen } from "../../linalg/symmetric-eigen";
import { IvEstimator } from "./kinds";
import { IvMoments } from "./system";

/** The least mu at which P - mu M is singular. M may be singular itself. */
export function smallestRoot(p: Matrix, m: Matrix): f64 {
  if (p.rows === 2) {
    const a = m.get(0, 0) * m.get(1, 1) - m.get(0, 1) * m.get(0, 1);
    const b = p.get(0, 0) * m.get(1, 1) + p.get(1, 1) * m.get(0, 0) - 2 * p.get(0, 1) * m.get(0, 1);
    const c = p.get(0, 0) * p.get(1, 1) - p.get(0, 1) * p.get(0, 1);
    return max((2 * c) / (b + sqrt(max(b * b - 4 * a * c, 0))), 0);
  }
  const total = new Cholesky(addMatrix(p.clone(), 1, m));
  if (!total.ok) return NaN;
  const share = min(max(generalizedEigen(p, total).values.get(p.rows - 1), 0), 1);
  return share / (1 - share);
}

export function kClassShift(moments: IvMoments, estimator: IvEstimator, fuller: f64): f64 {
  if (estimator === IvEstimator.TwoStage) return 0;
  const overidentified = moments.instruments.excluded.rows >= moments.p.rows;
  const liml = overidentified ? smallestRoot(moments.p, moments.m) : 0;
  return estimator === IvEstimator.Fuller ? liml - fuller / moments.instruments.degrees : liml;
}

@final
export class KClass {
  /** H^-1, bordered by zeros for y, so that its rows are weights on the system's variables. */
  readonly inverse: Matrix;
  /** The weights (1, -b) that give the residuals. */
  readonly residual: Vector;

  constructor(
    readonly moments: IvMoments,
    readonly mu: f64,
  ) {
    const k = moments.p.rows - 1;
    const h = addMatrix(moments.p.clone(), -mu, moments.m);
    const inverse = Matrix.zeros(1 + k, 1 + k);
    if (k === 1) inverse.set(1, 1, 1 / h.get(1, 1));
    else inverse.block(1, 1, k, k).copyFrom(new LU(h.block(1, 1, k, k)).solve(Matrix.identity(k)));
    const residual = apply(inverse, h.row(0));
    for (let j = 1; j <= k; j++) residual.set(j, -residual.get(j));
    residual.set(0, 1);
    this.inverse = inverse;
    this.residual = residual;
  }

  /** e'P e */
  get explained(): f64 {
    return max(bilinearForm(this.residual, this.moments.p, this.residual), 0);
  }

  /** e'e */
  get squares(): f64 {
    return this.explained + max(bilinearForm(this.residual, this.moments.m, this.residual), 0);
  }
}
