import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis } from "../linalg/basis";
import { Cholesky } from "../linalg/cholesky";
import { scaleMatrix, weighColumns } from "../linalg/elementwise";
import { rowGram } from "../linalg/long-rows";
import { applyTransposed } from "../linalg/matrix-vector";
import { sandwich } from "../linalg/products";
import { dot } from "../linalg/vectors";

/** Normal equations lose the digits by which a pivot has shrunk. Past this share, QR takes over. */
const LEAST_PIVOT: f64 = 1e-6;

/** A least-squares fit that is fast enough for every draw of a bootstrap. */
@final
export class Refit {
  private constructor(
    readonly coefficients: Vector,
    readonly residuals: Vector,
    /** The regressors, or after QR their influence. */
    private readonly rows: Matrix,
    /** Of the normal equations; null after QR. */
    private readonly root: Cholesky | null,
  ) {}

  /** The rows of `design` are the regressors and then the outcome. Null if the regressors are collinear. */
  static of(design: Matrix): Refit | null {
    const k = design.rows - 1;
    const moments = rowGram(design);
    const root = new Cholesky(moments.block(0, 0, k, k));
    if (!root.ok) return Refit.byQR(design);
    for (let j = 0; j < k; j++) {
      if (!(root.lower.get(j, j) * root.lower.get(j, j) > LEAST_PIVOT * moments.get(j, j))) return Refit.byQR(design);
    }
    const coefficients = root.solveVector(moments.row(k).part(0, k).clone());
    const weights = Vector.uninitialized(k + 1);
    for (let j = 0; j < k; j++) weights.set(j, -coefficients.get(j));
    weights.set(k, 1);
    return new Refit(coefficients, applyTransposed(design, weights), design.rowRange(0, k), root);
  }

  static byQR(design: Matrix): Refit | null {
    const k = design.rows - 1;
    const basis = Basis.spanning(design.rowRange(0, k));
    if (basis.size < k) return null;
    const residuals = design.row(k).clone();
    return new Refit(basis.regress(residuals), residuals, basis.influence(k), null);
  }

  /** The sum of squares over n - k. */
  get variance(): f64 {
    return dot(this.residuals, this.residuals) / <f64>(this.residuals.length - this.coefficients.length);
  }

  /** HC0 if robust; otherwise the classical s^2 (X'X)^-1. */
  covariance(robust: bool): Matrix {
    const root = this.root;
    if (!robust) return scaleMatrix(root === null ? rowGram(this.rows) : root.inverse(), this.variance);
    const meat = rowGram(weighColumns(this.rows, this.residuals));
    return root === null ? meat : sandwich(root.inverse(), meat);
  }
}
