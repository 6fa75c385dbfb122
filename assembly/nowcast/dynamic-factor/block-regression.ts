// One block's term in the expected complete-data log-likelihood: its VAR, and the stationary
// density of the first month's lags.
import { Matrix } from "../../core/matrix";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, scaleMatrix, transpose } from "../../linalg/elementwise";
import { solveLyapunov } from "../../linalg/lyapunov";
import { addOuterProduct, addProduct, addSandwich, product, sandwich } from "../../linalg/products";
import { companion, stationaryCovariance } from "../../statistics/companion";
import { Block } from "./structure";

/** A pair like the block's parameters: the parameters themselves, or derivatives with respect to them. */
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
  /** Sums of E[f_t f_t'], E[f_t g_t'] and E[g_t g_t'], where g_t = (f_{t-1}, ..., f_{t-p}). */
  private readonly current: Matrix;
  private readonly cross: Matrix;
  readonly lagged: Matrix;
  /** E[g g'] for the lags before the first of those months. */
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

  /** The sum of E[w w'] for the given coefficients. */
  private squares(a: Matrix): Matrix {
    const squares = addOuterProduct(addOuterProduct(this.current.clone(), -1, a, this.cross), -1, this.cross, a);
    return addSandwich(squares, 1, a, this.lagged);
  }

  /**
   * Least squares, moved back toward the stable coefficients `from` until it is stable too.
   * It leaves out the first month's density, which has no closed-form maximum; the score has it.
   */
  best(from: Matrix): Autoregression {
    const factor = new Cholesky(this.lagged);
    const step = factor.ok ? addMatrix(transpose(factor.solve(transpose(this.cross))), -1, from) : from;
    for (let share: f64 = factor.ok ? 1 : 0; share > 1e-3; share *= 0.5) {
      const trial = this.withBestShocks(addMatrix(from.clone(), share, step));
      if (trial.isStable()) return trial;
    }
    return this.withBestShocks(from);
  }

  private withBestShocks(a: Matrix): Autoregression {
    return new Autoregression(a, scaleMatrix(this.squares(a), 1 / this.count));
  }

  /** The derivatives with respect to A and the symmetric Q; null where they cannot be computed. */
  score(at: Autoregression): Autoregression | null {
    const a = at.coefficients;
    const size = a.rows;
    const lags = a.cols / size;
    const stationary = stationaryCovariance(a, at.shocks, lags);
    if (stationary === null) return null;
    const shockFactor = new Cholesky(at.shocks);
    const startFactor = new Cholesky(stationary);
    if (!shockFactor.ok || !startFactor.ok) return null;
    // P = C P C' + Q passes the derivative G with respect to P back through X = C'X C + G.
    const transition = companion(a, lags);
    const adjoint = solveLyapunov(transpose(transition), covarianceScore(startFactor, stationary, this.initial, 1));
    if (adjoint === null) return null;
    const coefficients = shockFactor.solve(addProduct(this.cross.clone(), -1, a, this.lagged));
    addProduct(coefficients, 2, adjoint.rowRange(0, size), product(transition, stationary));
    const shocks = covarianceScore(shockFactor, at.shocks, this.squares(a), this.count);
    return new Autoregression(coefficients, addMatrix(shocks, 1, adjoint.block(0, 0, size, size)));
  }
}

/** The derivative of -(n log det V + trace V^-1 S) / 2 with respect to V, which is V^-1 (S - n V) V^-1 / 2. */
function covarianceScore(factor: Cholesky, v: Matrix, s: Matrix, n: f64): Matrix {
  return scaleMatrix(sandwich(factor.inverse(), addMatrix(s.clone(), -n, v)), 0.5);
}
