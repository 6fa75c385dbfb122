// One block's term in the expected log-likelihood of the complete data (expectation.ts). With g_t = (f_{t-1}, ..., f_{t-p})
// for the block's k factors, A = [A_1 ... A_p], and the n months after the first,
//   q = -(n log det Q + trace(Q^-1 S)) / 2 - (log det P + trace(P^-1 E[g g'])) / 2,
//   S = sum E[(f_t - A g_t)(f_t - A g_t)']    (k x k).
// The second term is the density of the factors that the first of those months starts from. Their stationary
// covariance P (k p x k p) depends on A and Q.
import { Matrix } from "../../core/matrix";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, scaleMatrix, transpose } from "../../linalg/elementwise";
import { solveLyapunov } from "../../linalg/lyapunov";
import { addOuterProduct, addProduct, addSandwich, product, sandwich } from "../../linalg/products";
import { companion, stationaryCovariance } from "../../statistics/companion";
import { Block } from "./structure";

/** The M-step halves its step toward least squares until the VAR is stable, and gives up below this share of it. */
const MIN_STEP_SHARE: f64 = 1e-3;

/** A block's A and Q, or the derivatives with respect to them. */
export class Autoregression {
  constructor(
    readonly coefficients: Matrix,
    readonly shocks: Matrix,
  ) {}

  isStable(): bool {
    return stationaryCovariance(this.coefficients, this.shocks, this.coefficients.cols / this.shocks.rows) !== null;
  }
}

@final
export class BlockRegression {
  /** The sums S_ff, S_fg and S_gg of E[f_t f_t'], E[f_t g_t'] and E[g_t g_t']. */
  private readonly current: Matrix;
  private readonly cross: Matrix;
  readonly lagged: Matrix;
  /** E[g g'] in the first of the n months. */
  private readonly initial: Matrix;

  /** `later` is the sum of E[a a'] for the states of `count` months, and `first` is that for the month before. */
  constructor(
    block: Block,
    factors: i32,
    first: Matrix,
    later: Matrix,
    readonly count: f64,
  ) {
    const shifted = block.lagged.slice();
    for (let k = 0; k < shifted.length; k++) shifted[k] += factors;
    this.current = later.select(block.current, block.current);
    this.cross = later.select(block.current, shifted);
    this.lagged = later.select(shifted, shifted);
    this.initial = first.select(block.lagged, block.lagged);
  }

  /** S = S_ff - A S_fg' - S_fg A' + A S_gg A' */
  private squares(a: Matrix): Matrix {
    const squares = this.current.clone();
    addOuterProduct(squares, -1, a, this.cross);
    addOuterProduct(squares, -1, this.cross, a);
    return addSandwich(squares, 1, a, this.lagged);
  }

  /**
   * The M-step: A = S_fg S_gg^-1, moved back toward the stable coefficients `from` until it is stable too, and Q = S / n.
   * It leaves out the second term of q, which has no closed-form maximum. The score includes that term.
   */
  best(from: Matrix): Autoregression {
    const factor = new Cholesky(this.lagged);
    if (!factor.ok) return this.withBestShocks(from);
    const leastSquares = transpose(factor.solve(transpose(this.cross)));
    const step = addMatrix(leastSquares, -1, from);
    for (let share: f64 = 1; share > MIN_STEP_SHARE; share *= 0.5) {
      const trial = this.withBestShocks(addMatrix(from.clone(), share, step));
      if (trial.isStable()) return trial;
    }
    return this.withBestShocks(from);
  }

  private withBestShocks(a: Matrix): Autoregression {
    return new Autoregression(a, scaleMatrix(this.squares(a), 1 / this.count));
  }

  /** The derivatives of q with respect to A and the symmetric Q. Returns null where they cannot be computed. */
  score(at: Autoregression): Autoregression | null {
    const a = at.coefficients;
    const size = a.rows;
    const lags = a.cols / size;
    const stationary = stationaryCovariance(a, at.shocks, lags);
    if (stationary === null) return null;
    const shockFactor = new Cholesky(at.shocks);
    const startFactor = new Cholesky(stationary);
    if (!shockFactor.ok || !startFactor.ok) return null;
    // P solves P = C P C' + Q for the companion matrix C, with Q padded by zeros. So the derivative G of the second
    // term with respect to P reaches C and Q through the adjoint equation X = C'X C + G.    (k p x k p)
    const transition = companion(a, lags);
    const startScore = covarianceScore(startFactor, stationary, this.initial, 1);
    const adjoint = solveLyapunov(transpose(transition), startScore);
    if (adjoint === null) return null;
    // dq / dA = Q^-1 (S_fg - A S_gg) + the first k rows of 2 X C P    (k x k p)
    const coefficients = shockFactor.solve(addProduct(this.cross.clone(), -1, a, this.lagged));
    addProduct(coefficients, 2, adjoint.rowRange(0, size), product(transition, stationary));
    // dq / dQ = Q^-1 (S - n Q) Q^-1 / 2 + the leading block of X    (k x k)
    const shocks = covarianceScore(shockFactor, at.shocks, this.squares(a), this.count);
    return new Autoregression(coefficients, addMatrix(shocks, 1, adjoint.block(0, 0, size, size)));
  }
}

/** The derivative of -(n log det V + trace V^-1 S) / 2 with respect to V, which is V^-1 (S - n V) V^-1 / 2. */
function covarianceScore(factor: Cholesky, v: Matrix, s: Matrix, n: f64): Matrix {
  return scaleMatrix(sandwich(factor.inverse(), addMatrix(s.clone(), -n, v)), 0.5);
}
