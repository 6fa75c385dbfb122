import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis } from "../linalg/basis";
import { multiplyAdd } from "../linalg/contiguous";
import { scaleMatrix, stack, weighColumns, weighColumnsInto } from "../linalg/elementwise";
import { rowGram } from "../linalg/long-rows";
import { apply } from "../linalg/matrix-vector";
import { smallInverse, smallSandwich } from "../linalg/small";
import { dot, sum } from "../linalg/vectors";

/** Normal equations lose the digits by which a pivot has shrunk. Past this share, QR takes over. */
const LEAST_PIVOT: f64 = 1e-6;

/** target <- y - constant - X'slopes. Eight sums stay in registers while the rows of X go past. */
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

/** A least-squares fit that is fast enough for every draw of a bootstrap. A constant's coefficient comes first. */
@final
export class Refit {
  private constructor(
    readonly coefficients: Vector,
    readonly residuals: Vector,
    /** The regressors other than the constant; after QR, the influence of all. */
    readonly rows: Matrix,
    /** (X X')^-1; null after QR. */
    private readonly inverse: Matrix | null,
  ) {}

  /** The rows of `variables` are the outcome and then the regressors. Null if those are collinear. */
  static of(variables: Matrix, constant: bool): Refit | null {
    const sums = Vector.uninitialized(variables.rows);
    for (let j = 0; constant && j < sums.length; j++) sums.set(j, sum(variables.row(j)));
    return Refit.fromMoments(variables, constant, rowGram(variables), sums);
  }

  /** Like `of`, given the variables' cross products and, if there is a constant, their sums. */
  static fromMoments(variables: Matrix, constant: bool, moments: Matrix, sums: Vector): Refit | null {
    const x = variables.rowRange(1, variables.rows - 1);
    // With a constant, it takes the outcome's place in the moments.
    const right = moments.row(0).clone();
    if (constant) {
      right.set(0, sums.get(0));
      moments.setColumn(0, sums);
      moments.set(0, 0, x.cols);
    }
    const first = i32(!constant);
    const k = variables.rows - first;
    const inverse = smallInverse(moments.block(first, first, k, k), LEAST_PIVOT);
    if (inverse === null) return Refit.byQR(variables, constant);
    const coefficients = apply(inverse, right.part(first, k));
    const residuals = Vector.uninitialized(x.cols);
    setResiduals(
      residuals,
      variables.row(0),
      constant ? coefficients.get(0) : 0,
      coefficients.part(1 - first, x.rows),
      x,
    );
    return new Refit(coefficients, residuals, x, inverse);
  }

  static byQR(variables: Matrix, constant: bool): Refit | null {
    const ones = Matrix.uninitialized(i32(constant), variables.cols);
    ones.flat().fill(1);
    const x = stack(ones, variables.rowRange(1, variables.rows - 1));
    const basis = Basis.spanning(x);
    if (basis.size < x.rows) return null;
    const residuals = variables.row(0).clone();
    return new Refit(basis.regress(residuals), residuals, basis.influence(x.rows), null);
  }

  /** The sum of squares over n - k. */
  get variance(): f64 {
    return dot(this.residuals, this.residuals) / <f64>(this.residuals.length - this.coefficients.length);
  }

  /** With no constant: the covariance whose scores are a linear map, over time, of `rows`. */
  sandwich(scores: Matrix): Matrix {
    const inverse = this.inverse;
    return inverse === null ? rowGram(scores) : smallSandwich(inverse, rowGram(scores));
  }

  /** HC0 if robust; otherwise the classical s^2 (X X')^-1. */
  covariance(robust: bool): Matrix {
    const inverse = this.inverse;
    const e = this.residuals;
    if (inverse === null)
      return robust ? rowGram(weighColumns(this.rows, e)) : scaleMatrix(rowGram(this.rows), this.variance);
    if (!robust) return scaleMatrix(inverse.clone(), this.variance);
    const scores = Matrix.uninitialized(inverse.rows, e.length);
    const fixed = inverse.rows - this.rows.rows;
    if (fixed > 0) scores.row(0).copyFrom(e);
    weighColumnsInto(scores.rowRange(fixed, this.rows.rows), this.rows, e);
    return smallSandwich(inverse, rowGram(scores));
  }
}
