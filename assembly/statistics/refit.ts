// The regression y = X'b + e by least squares, fast enough for every draw of a bootstrap. The k regressors are the rows
// of X, over n observations. It solves the normal equations b = (X X')^-1 X y, and turns to QR where they would lose digits.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis } from "../linalg/basis";
import { multiplyAdd } from "../linalg/contiguous";
import { scaleMatrix, stack, weighColumns, weighColumnsInto } from "../linalg/elementwise";
import { rowGram } from "../linalg/long-rows";
import { apply } from "../linalg/matrix-vector";
import { smallInverse, smallSandwich } from "../linalg/small";
import { dot, sum } from "../linalg/vectors";

/** The normal equations lose the digits by which a pivot has shrunk. Below this share of its diagonal element, QR takes over. */
const LEAST_PIVOT: f64 = 1e-6;

/** The value of `constant` by which a row of ones is put before the given regressors. */
export const WITH_CONSTANT = true;

/** target <- y - constant - X'slopes. The fitted values of eight observations stay in registers while the rows of X are added. */
function setResiduals(target: Vector, y: Vector, constant: f64, slopes: Vector, x: Matrix): void {
  const rowBytes = (<usize>x.stride) << 3;
  const lastSlope = slopes.at(slopes.length);
  const whole = y.length & ~7;
  for (let t = 0; t < whole; t += 8) {
    let sum0 = f64x2.splat(constant);
    let sum1 = sum0;
    let sum2 = sum0;
    let sum3 = sum0;
    for (let slope = slopes.data, at = x.at(0, t); slope < lastSlope; slope += 8, at += rowBytes) {
      const weight = v128.load64_splat(slope);
      sum0 = multiplyAdd(sum0, weight, v128.load(at));
      sum1 = multiplyAdd(sum1, weight, v128.load(at, 16));
      sum2 = multiplyAdd(sum2, weight, v128.load(at, 32));
      sum3 = multiplyAdd(sum3, weight, v128.load(at, 48));
    }
    const from = y.at(t);
    const to = target.at(t);
    v128.store(to, f64x2.sub(v128.load(from), sum0));
    v128.store(to, f64x2.sub(v128.load(from, 16), sum1), 16);
    v128.store(to, f64x2.sub(v128.load(from, 32), sum2), 32);
    v128.store(to, f64x2.sub(v128.load(from, 48), sum3), 48);
  }
  for (let t = whole; t < y.length; t++) {
    let fitted = constant;
    for (let j = 0; j < slopes.length; j++) fitted += slopes.get(j) * x.get(j, t);
    target.set(t, y.get(t) - fitted);
  }
}

@final
export class Refit {
  private constructor(
    /** b, in which a constant's coefficient comes first. */
    readonly coefficients: Vector,
    readonly residuals: Vector,
    /** The regressors other than the constant. After QR it is (X X')^-1 X instead, with the constant's row. */
    readonly rows: Matrix,
    /** (X X')^-1 (k x k), or null after QR. */
    private readonly inverse: Matrix | null,
  ) {}

  /** The rows of `variables` are the outcome and then the regressors. Returns null if the regressors are collinear. */
  static of(variables: Matrix, constant: bool): Refit | null {
    const sums = Vector.uninitialized(variables.rows);
    for (let j = 0; constant && j < sums.length; j++) sums.set(j, sum(variables.row(j)));
    return Refit.fromMoments(variables, constant, rowGram(variables), sums);
  }

  /** Like `of`, given the variables' sums and cross products. It reads the first row and lower triangle of those, and overwrites them. */
  static fromMoments(variables: Matrix, constant: bool, moments: Matrix, sums: Vector): Refit | null {
    const x = variables.rowRange(1, variables.rows - 1);
    // The outcome's row of the moments holds X y. A constant then takes the outcome's place, which leaves X X' in the matrix.
    const withOutcome = moments.row(0).clone();
    if (constant) {
      withOutcome.set(0, sums.get(0));
      moments.setColumn(0, sums);
      moments.set(0, 0, x.cols);
    }
    const first = i32(!constant);
    const k = variables.rows - first;
    const inverse = smallInverse(moments.block(first, first, k, k), LEAST_PIVOT);
    if (inverse === null) return Refit.byQR(variables, constant);
    // b = (X X')^-1 X y
    const coefficients = apply(inverse, withOutcome.part(first, k));
    const residuals = Vector.uninitialized(x.cols);
    const intercept = constant ? coefficients.get(0) : 0;
    const slopes = coefficients.part(i32(constant), x.rows);
    setResiduals(residuals, variables.row(0), intercept, slopes, x);
    return new Refit(coefficients, residuals, x, inverse);
  }

  /** Like `of`, but always by QR. */
  static byQR(variables: Matrix, constant: bool): Refit | null {
    const ones = Matrix.uninitialized(i32(constant), variables.cols);
    ones.flat().fill(1);
    const x = stack(ones, variables.rowRange(1, variables.rows - 1));
    const basis = Basis.spanning(x);
    if (basis.size < x.rows) return null;
    const residuals = variables.row(0).clone();
    return new Refit(basis.regress(residuals), residuals, basis.influence(x.rows), null);
  }

  /** s^2 = e'e / (n - k) */
  get variance(): f64 {
    return dot(this.residuals, this.residuals) / <f64>(this.residuals.length - this.coefficients.length);
  }

  /**
   * Returns (X X')^-1 X G G' X' (X X')^-1    (k x k), for a fit with no constant. The caller passes `rows` times G,
   * where G G' is the errors' covariance over time.
   */
  sandwich(scores: Matrix): Matrix {
    const inverse = this.inverse;
    return inverse === null ? rowGram(scores) : smallSandwich(inverse, rowGram(scores));
  }

  /** Returns s^2 (X X')^-1    (k x k). */
  classicalCovariance(): Matrix {
    const inverse = this.inverse;
    return scaleMatrix(inverse === null ? rowGram(this.rows) : inverse.clone(), this.variance);
  }

  /** Returns White's (1980) HC0, (X X')^-1 X diag(e^2) X' (X X')^-1    (k x k). */
  robustCovariance(): Matrix {
    const inverse = this.inverse;
    const e = this.residuals;
    if (inverse === null) return rowGram(weighColumns(this.rows, e));
    // The scores are X diag(e)    (k x n), so those of a constant are e itself.
    const scores = Matrix.uninitialized(inverse.rows, e.length);
    const constants = inverse.rows - this.rows.rows;
    if (constants > 0) scores.row(0).copyFrom(e);
    weighColumnsInto(scores.rowRange(constants, this.rows.rows), this.rows, e);
    return smallSandwich(inverse, rowGram(scores));
  }
}
