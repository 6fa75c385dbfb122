// The Gibbs step for one series' autoregressive errors, given the factors and the loadings (Kaufmann and Schumacher
// 2013, appendix A; Bai and Wang 2012, section 6.1). Let e be the series' errors in the n = T - q periods after the
// first q, and Z (n x q) their lags. Under the priors psi ~ N(0, I / kappa) and sigma^2 ~ IG(u_0, U_0),
//
//   psi | sigma^2 ~ N(V Z'e / sigma^2, V),    V = (Z'Z / sigma^2 + kappa I)^-1
//   sigma^2 | psi ~ IG(u_0 + n / 2, U_0 + (e - Z psi)'(e - Z psi) / 2)
//
// Kaufmann and Schumacher print Z'Z in place of Z'e in the mean. Bai and Wang draw sigma^2 with psi integrated out; two
// conditional draws have the same posterior, and also serve a proper prior. Where the prior is truncated to stationary
// errors, a draw outside that region is rejected and psi keeps its value.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { dotAt, subtractAt } from "../../linalg/contiguous";
import { transpose } from "../../linalg/elementwise";
import { combineRows } from "../../linalg/row-combinations";
import { Conditionals } from "../../mcmc/conditionals";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { isStable } from "../../statistics/stability";
import { FactorState } from "./gibbs-state";

export class ErrorPrior {
  /** u_0, the shape of every series' inverse gamma variance. */
  shape: f64;
  /** U_0, the scale of that variance, for each series. */
  scales!: Float64Array;
  /** kappa, the precision of each slope. Zero is a flat prior. */
  slopePrecision: f64;
  /** Whether the prior of the slopes is truncated to stationary errors. */
  stable: bool;
}

/** Returns x - Lambda F (N x T), where `loadings` is Lambda' and `regressors` is F. */
export function residualsOf(x: Matrix, loadings: Matrix, regressors: Matrix): Matrix {
  const fitted = combineRows(transpose(loadings), regressors);
  subtractAt(x.rows * x.cols, fitted.data, x.data, fitted.data);
  return fitted;
}

/**
 * Takes the step for the slopes of series i, given its variance in `from`, and then the step for its variance given
 * those slopes. Both go to `to`, which may be `from`. Returns false if V does not exist.
 */
export function stepErrors(
  step: Conditionals,
  from: FactorState,
  to: FactorState,
  residuals: Matrix,
  i: i32,
  prior: ErrorPrior,
): bool {
  const q = to.errorSlopes.rows;
  const n = residuals.cols - q;
  const e = residuals.at(i, q);
  const errorPrecision = 1 / from.variances.get(i);
  // This starts as e'e, and becomes (e - Z psi)'(e - Z psi) = e'e + psi'Z'Z psi - 2 psi'Z'e.
  let squares = dotAt(n, e, e);
  if (q === 1 && step.stream) {
    // The usual order of one needs no matrices. Z'Z differs from e'e only by the first and the last period.
    const products = dotAt(n, e, residuals.at(i));
    const lagSquares = squares + residuals.get(i, 0) * residuals.get(i, 0) - residuals.get(i, n) * residuals.get(i, n);
    const variance = 1 / (errorPrecision * lagSquares + prior.slopePrecision);
    const slope = variance * errorPrecision * products + sqrt(variance) * normal(changetype<Stream>(step.stream));
    if (!prior.stable || abs(slope) < 1) to.errorSlopes.set(0, i, slope);
    squares += to.errorSlopes.get(0, i) * (to.errorSlopes.get(0, i) * lagSquares - 2 * products);
  } else if (q > 0) {
    const start = mark();
    // Z'Z and V^-1 (q x q, lower triangles only), and Z'e and Z'e / sigma^2 (q)
    const lagMoments = Matrix.uninitialized(q, q);
    const precision = Matrix.uninitialized(q, q);
    const products = Vector.uninitialized(q);
    const linear = Vector.uninitialized(q);
    for (let a = 0; a < q; a++) {
      const lag = residuals.at(i, q - 1 - a);
      for (let b = 0; b <= a; b++) {
        lagMoments.set(a, b, dotAt(n, lag, residuals.at(i, q - 1 - b)));
        precision.set(a, b, errorPrecision * lagMoments.get(a, b) + (a === b ? prior.slopePrecision : 0));
      }
      products.set(a, dotAt(n, lag, e));
      linear.set(a, errorPrecision * products.get(a));
    }
    const slopes = to.errorSlopes.column(i);
    if (!step.normal(slopes, precision, linear)) return false;
    if (!prior.stable || isStable(Matrix.ofRow(slopes))) to.errorSlopes.setColumn(i, slopes);
    for (let a = 0; a < q; a++) {
      // Row a of the lower triangle of Z'Z, with half its diagonal, times psi; less element a of Z'e.
      let halfRow = 0.5 * to.errorSlopes.get(a, i) * lagMoments.get(a, a) - products.get(a);
      for (let b = 0; b < a; b++) halfRow += to.errorSlopes.get(b, i) * lagMoments.get(a, b);
      squares += 2 * to.errorSlopes.get(a, i) * halfRow;
    }
    release(start);
  }
  stepVariance(step, to, i, prior, n, squares);
  return true;
}

/** sigma_i^2 ~ IG(u_0 + n / 2, U_0 + squares / 2). Rounding can leave the sum of squares of an exact fit below zero. */
@inline
export function stepVariance(
  step: Conditionals,
  to: FactorState,
  i: i32,
  prior: ErrorPrior,
  n: i32,
  squares: f64,
): void {
  const shape = prior.shape + 0.5 * <f64>n;
  const scale = prior.scales[i] + 0.5 * max(squares, 0);
  to.variances.set(i, step.inverseGamma(to.variances.get(i), shape, scale));
}
