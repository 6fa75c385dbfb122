// The coefficients of an error-correction model, and its other forms (Cavaliere, Rahbek and Taylor 2010, equation (2)):
//
//   dy_t = alpha beta' Z1_t + Psi Z2_t + e_t,    Var(e_t) = Omega,    Psi = [Phi  Gamma_1 ... Gamma_{k-1}]
//
// There are p series and r relations, and Phi holds the coefficients of the free terms. Z1 and Z2 are defined in
// design.ts, and the blocks of the triangular factor L in reduced-rank.ts.
import { Matrix } from "../core/matrix";
import { Basis } from "../linalg/basis";
import { addMatrix, addToDiagonal, scaleMatrix } from "../linalg/elementwise";
import { generalEigenvalues } from "../linalg/general-eigen";
import { rowGram } from "../linalg/long-rows";
import { addProduct, product } from "../linalg/products";
import { divideByLower } from "../linalg/triangular";
import { Dynamics, RecursiveProcess, ResamplingChoice, SystemData } from "../timeseries/dynamics";
import { ReducedRank } from "./reduced-rank";

@final
export class ErrorCorrection {
  constructor(
    /** alpha    (p x r) */
    readonly loadings: Matrix,
    /** beta', with a column for each variable of Z1    (r x p1) */
    readonly vectors: Matrix,
    /** Psi, with a column for each variable of Z2 */
    readonly shortRun: Matrix,
    /** Omega    (p x p) */
    readonly covariance: Matrix,
  ) {}

  /** Estimates Psi and Omega by least squares, given alpha and beta. */
  static given(regression: ReducedRank, loadings: Matrix, vectors: Matrix, periods: f64): ErrorCorrection {
    const lower = regression.lower;
    const p = regression.outcomes;
    const others = regression.others;
    // Z0 - alpha beta' Z1 has the coordinates [A B] = [L02 L01 L00] - alpha beta' [L12 L11 0], with A on Q2.
    const remainder = lower.rowRange(lower.rows - p, p).clone();
    addProduct(remainder, -1, product(loadings, vectors), lower.rowRange(others, regression.regressors));
    // Omega = B B' / T
    const covariance = scaleMatrix(rowGram(remainder.block(0, others, p, lower.rows - others)), 1 / periods);
    // Psi = A L22^-1
    const shortRun = divideByLower(remainder.block(0, 0, p, others), lower);
    return new ErrorCorrection(loadings, vectors, shortRun, covariance);
  }

  /** Estimates alpha, Psi and Omega by least squares, given beta. */
  static givenVectors(regression: ReducedRank, vectors: Matrix, periods: f64): ErrorCorrection {
    // alpha = S01 beta (beta' S11 beta)^-1
    const loadings = Basis.spanning(product(vectors, regression.r1)).regressRows(regression.r0.clone());
    return ErrorCorrection.given(regression, loadings, vectors, periods);
  }

  /** Returns the maximum likelihood estimate at a rank. */
  static atRank(regression: ReducedRank, rank: i32, periods: f64): ErrorCorrection {
    return ErrorCorrection.givenVectors(regression, regression.canonicalVectors().rowRange(0, rank), periods);
  }

  /** [Gamma_1 ... Gamma_{k-1}]    (p x (k - 1) p) */
  gammas(lags: i32): Matrix {
    const p = this.loadings.rows;
    return this.shortRun.block(0, this.shortRun.cols - (lags - 1) * p, p, (lags - 1) * p);
  }

  /** Returns the same model as a VAR in levels, y_t = C terms_t + A_1 y_{t-1} + ... + A_k y_{t-k} + e_t. */
  inLevels(lags: i32): Dynamics {
    const p = this.loadings.rows;
    // alpha beta' = [Pi  Pi_terms], where Pi (p x p) multiplies y_{t-1}.
    const pi = product(this.loadings, this.vectors);
    // A_1 = I + Pi + Gamma_1,    A_j = Gamma_j - Gamma_{j-1},    A_k = -Gamma_{k-1}
    const gammas = this.gammas(lags);
    const slopes = Matrix.zeros(p, lags * p);
    addToDiagonal(slopes.block(0, 0, p, p).copyFrom(pi.block(0, 0, p, p)), 1);
    addMatrix(slopes.block(0, 0, p, gammas.cols), 1, gammas);
    addMatrix(slopes.block(0, p, p, gammas.cols), -1, gammas);
    // C = [Pi_terms  Phi]
    const restricted = pi.cols - p;
    const free = this.shortRun.cols - gammas.cols;
    const terms = Matrix.uninitialized(p, restricted + free);
    terms.block(0, 0, p, restricted).copyFrom(pi.block(0, p, p, restricted));
    terms.block(0, restricted, p, free).copyFrom(this.shortRun.block(0, 0, p, free));
    return new Dynamics(slopes, terms, this.covariance);
  }

  /**
   * Without its terms, the model is Y_t = P Y_{t-1} + Q e_t in the stationary state Y_t = (beta'y_t, dy_t, ...,
   * dy_{t-k+2}), of length m = r + (k - 1) p. This returns Q = [beta'; I; 0].    (m x p)
   */
  stateImpact(lags: i32): Matrix {
    const p = this.loadings.rows;
    const rank = this.vectors.rows;
    const impact = Matrix.zeros(rank + (lags - 1) * p, p);
    impact.rowRange(0, rank).copyFrom(this.vectors.block(0, 0, rank, p));
    if (lags > 1) addToDiagonal(impact.rowRange(rank, p), 1);
    return impact;
  }

  /** Returns the transition P of that state.    (m x m) */
  stateTransition(lags: i32): Matrix {
    const p = this.loadings.rows;
    const rank = this.vectors.rows;
    const impact = this.stateImpact(lags);
    // dy_t = [alpha Gamma_1 ... Gamma_{k-1}] Y_{t-1} + e_t, and Q carries dy_t into the state.
    const change = Matrix.uninitialized(p, impact.rows);
    change.block(0, 0, p, rank).copyFrom(this.loadings);
    change.block(0, rank, p, impact.rows - rank).copyFrom(this.gammas(lags));
    const transition = product(impact, change);
    // The relations keep their last values, and each earlier change moves down by one lag.
    addToDiagonal(transition.block(0, 0, rank, rank), 1);
    for (let i = rank + p; i < transition.rows; i++) transition.set(i, i - p, 1);
    return transition;
  }

  /** Returns the modulus of the largest root besides the p - r unit roots. The model is I(1) if it is below one. */
  largestRoot(lags: i32): f64 {
    return generalEigenvalues(this.stateTransition(lags)).radius();
  }

  /** Returns the bootstrap that runs this model on its own resampled residuals, from the observed start. */
  bootstrapProcess(system: SystemData, resampling: ResamplingChoice): RecursiveProcess {
    const dynamics = this.inLevels(system.lags);
    const fromZero = false;
    return new RecursiveProcess(system, dynamics, dynamics.residuals(system), resampling, fromZero);
  }
}
