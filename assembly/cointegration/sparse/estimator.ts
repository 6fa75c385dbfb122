// The penalized maximum likelihood estimator of Wilms and Croux (2016, Sections 2 and 3). Here the q series are rows,
// so Y, X, Z and Gamma are the transposes of the paper's. Omega is the precision of the errors, not their covariance.
//
//   E = Y - Gamma X - alpha beta' Z                                                                     (2)
//   minimize  tr(E' Omega E) / n - log |Omega|
//             + lambda1 sum w_ij |beta_ij| + lambda2 sum Gamma_ij^2 + lambda3 sum_{i != j} |Omega_ij|   (3)
//   subject to alpha' Omega alpha = I
//
// Y holds the changes in n periods, X the lagged changes and Z the lagged levels. A cycle solves for alpha, beta, Gamma
// and Omega in turn, each given the others. We depart from the paper in these ways:
// - It divides by the T observations, and we divide by the n periods of the regression.
// - It starts each cycle with Gamma. We start with alpha, the only matrix that has no starting value.
// - It does not say how often penalties are chosen. We choose them in the first cycles only; see TUNING_CYCLES.
// - It stops when the span of beta has settled. That span cannot move at the ranks 0 and q, so we wait for E too.
// Unless `byForecasts` is set, we also depart from it in two ways where a penalty is chosen:
// - It chooses lambda1 by forecasts of the last fifth of the sample. A relation adds so little to such forecasts that
//   they often favor a vector with one weight. We use BIC.
// - Its ridge shrinks Gamma to zero. Each change's own lags then go into the errors, where false relations explain
//   them. Our ridge shrinks Gamma to the regressions on those own lags.
import { mark, release } from "../../core/arena";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { principalAngles } from "../../linalg/angles";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, innerProduct, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { addProduct, crossProduct, outerProduct, product } from "../../linalg/products";
import { singularValues } from "../../linalg/svd";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { solveLowerTransposed } from "../../linalg/triangular";
import { dot, largestMagnitude } from "../../linalg/vectors";
import { SparsePrecision } from "../../regression/penalized/graphical-lasso";
import { Lasso } from "../../regression/penalized/lasso";
import { Origins } from "./cross-validation";
import { emptyingPenalty, halfPenalties, NEARLY_EMPTY, penaltiesByBic, penaltiesByForecasts } from "./lasso-penalties";
import { ownLagCoefficients, ShortRunRidge } from "./short-run-ridge";

/** Penalties are chosen anew in this many cycles and then held, since the cycles converge only on a fixed objective. */
const TUNING_CYCLES = 5;
/** The ridge penalty on beta in the starting cycles, and with `byForecasts` the first one on Gamma. The paper gives none. */
const START_PENALTY: f64 = 0.1;
/** Until lambda2 is chosen, it is that of a prior by which other series' lags explain this share of a change's variance. */
const CROSS_LAG_SHARE: f64 = 0.25;
/** The starting cycles need not converge, so there are at most this many. */
const START_CYCLES = 15;
/**
 * Where the regressors could fit some combination of the series exactly, the likelihood has no bound. This share of
 * each change's mean square is then added to the variance of its errors.
 */
const VARIANCE_FLOOR: f64 = 0.05;
/** The graphical lasso is solved to this share of the cycles' tolerance, so that its error does not keep them going. */
const INNER_TOLERANCE_SHARE: f64 = 0.1;

export class SparseSettings {
  /** lambda1, either for each vector or one for all. Any penalty that is negative is chosen from the data. */
  beta!: Float64Array;
  /** lambda2 */
  gamma: f64;
  /** lambda3 */
  precision: f64;
  /** Follows the lasso by the adaptive lasso. */
  adaptive: bool;
  /** Chooses lambda1 and lambda2 as the paper does, in place of the rules in this file's header. */
  byForecasts: bool;
  tolerance: f64;
  maxIterations: i32;
}

export function isChosen(penalty: f64): bool {
  return penalty < 0;
}

function shrinksToOwnLags(settings: SparseSettings): bool {
  return isChosen(settings.gamma) && !settings.byForecasts;
}

/** Returns the lambda2 that serves until one is chosen. */
function startingGammaPenalty(settings: SparseSettings, x: Matrix): f64 {
  if (shrinksToOwnLags(settings)) return <f64>x.rows / (CROSS_LAG_SHARE * <f64>x.cols);
  return isChosen(settings.gamma) ? START_PENALTY : settings.gamma;
}

/** Whether each cycle is reported to the host. Those of a bootstrap draw are not. */
export enum Reporting {
  EachCycle,
  Silent,
}

/** What a cycle does with beta: it puts a ridge on it, puts a lasso on it, or holds it. */
enum Stage {
  Ridge,
  Lasso,
  GivenVectors,
}

/** Y, X and Z, which are less their means if there is a constant, and what the cycles need of them. */
@final
export class SparseData {
  readonly ridge: ShortRunRidge;
  readonly origins: Origins;
  /** Z Z' / n */
  readonly levelMoments: Matrix;

  readonly x: Matrix;
  readonly z: Matrix;
  readonly y: Matrix;

  /** `design` stacks X, Z and Y. */
  constructor(design: Matrix, q: i32, choosesGammaPenalty: bool) {
    const x = design.rowRange(0, design.rows - 2 * q);
    const z = design.rowRange(x.rows, q);
    const origins = new Origins(design.cols);
    this.x = x;
    this.z = z;
    this.y = design.rowRange(x.rows + q, q);
    this.origins = origins;
    this.ridge = new ShortRunRidge(x, origins, choosesGammaPenalty && x.rows > 0);
    this.levelMoments = scaleMatrix(rowGram(z), 1 / <f64>z.cols);
  }
}

@final
export class SparseEstimate {
  /** beta'    (r x q) */
  readonly vectors: Matrix;
  /** alpha    (q x r) */
  readonly loadings: Matrix;
  /** [Gamma_1 ... Gamma_{k-1}] */
  readonly gamma: Matrix;
  /** Omega */
  readonly precision: Matrix;
  readonly betaPenalties: Vector;
  gammaPenalty: f64;
  precisionPenalty: f64;
  iterations: i32 = 0;
  converged: bool = false;
  /** This turns false if the residuals become collinear, so that Omega does not exist. */
  regular: bool = true;
  /** The lasso's weights w, in the shape of beta'. */
  private readonly weights: Matrix;

  /** Sets the paper's starting values: Omega = I, each Gamma_j = I, and a beta of ones. */
  constructor(
    private readonly data: SparseData,
    private readonly settings: SparseSettings,
    rank: i32,
    private readonly reporting: Reporting,
  ) {
    const q = data.y.rows;
    const vectors = Matrix.uninitialized(rank, q);
    vectors.flat().fill(1);
    // Several vectors of ones would have the rank one, so vector j gets another 1 in its element j.
    if (rank > 1) addToDiagonal(vectors, 1);
    const gamma = Matrix.zeros(q, data.x.rows);
    for (let j = 0; j < gamma.cols; j++) gamma.set(j % q, j, 1);
    const betaPenalties = Vector.uninitialized(rank);
    for (let j = 0; j < rank; j++) betaPenalties.set(j, settings.beta[min(j, settings.beta.length - 1)]);
    const weights = Matrix.uninitialized(rank, q);
    weights.flat().fill(1);
    this.vectors = vectors;
    this.loadings = Matrix.zeros(q, rank);
    this.gamma = gamma;
    this.precision = Matrix.identity(q);
    this.betaPenalties = betaPenalties;
    this.gammaPenalty = startingGammaPenalty(settings, data.x);
    this.precisionPenalty = max(settings.precision, 0);
    this.weights = weights;
  }

  /** Starts with a ridge on beta, with Gamma held. Then it runs the lasso and, if asked, the adaptive lasso. */
  fit(): SparseEstimate {
    this.iterate(Stage.Ridge, min(START_CYCLES, this.settings.maxIterations));
    this.iterate(Stage.Lasso, this.settings.maxIterations);
    if (!this.settings.adaptive) return this;
    // w_ij = 1 / |beta_ij|    (5)
    const weights = this.weights.flat();
    for (let i = 0; i < weights.length; i++) weights.set(i, 1 / abs(this.vectors.flat().get(i)));
    this.iterate(Stage.Lasso, this.settings.maxIterations);
    return this;
  }

  /** Estimates alpha, Gamma and Omega for a given beta'. Its scale is fixed, so alpha' Omega alpha is free. */
  fitGiven(vectors: Matrix): SparseEstimate {
    this.vectors.copyFrom(vectors);
    this.iterate(Stage.GivenVectors, this.settings.maxIterations);
    return this;
  }

  /** Returns Y - Gamma X. */
  longRunPart(): Matrix {
    return addProduct(this.data.y.clone(), -1, this.gamma, this.data.x);
  }

  /** Returns E. */
  residuals(): Matrix {
    return addProduct(this.longRunPart(), -1, this.loadings, this.relations());
  }

  /** Returns beta'Z. */
  private relations(): Matrix {
    return product(this.vectors, this.data.z);
  }

  private iterate(stage: Stage, cycles: i32): void {
    const settings = this.settings;
    const choosesAny =
      isChosen(settings.gamma) || isChosen(settings.precision) || (stage === Stage.Lasso && isChosen(settings.beta[0]));
    const tuningCycles = choosesAny ? TUNING_CYCLES : 0;
    this.converged = false;
    const start = mark();
    for (let cycle = 0; cycle < cycles && this.regular && !this.converged; cycle++) {
      const earlierVectors = this.vectors.clone();
      const earlierResiduals = this.residuals();
      this.cycle(stage, tuningCycles - cycle);
      // The change is the larger of the angle between the two spans of beta and |E_before - E| / |E|.
      const residuals = this.residuals();
      const step = addMatrix(earlierResiduals, -1, residuals);
      const angle = largestMagnitude(principalAngles(earlierVectors, this.vectors));
      const change = max(angle, sqrt(innerProduct(step, step) / innerProduct(residuals, residuals)));
      this.converged = cycle >= tuningCycles && change < settings.tolerance;
      this.iterations++;
      if (this.reporting === Reporting.EachCycle) progress(this.iterations, NaN);
      release(start);
    }
  }

  /** `tuningsLeft` counts the cycles that still choose penalties, this one included. */
  private cycle(stage: Stage, tuningsLeft: i32): void {
    const settings = this.settings;
    const tuning = tuningsLeft > 0;
    const longRun = this.longRunPart();
    if (stage === Stage.GivenVectors) this.loadings.copyFrom(Basis.spanning(this.relations()).regressRows(longRun));
    else if (this.vectors.rows > 0) {
      this.updateLoadings(longRun);
      // Since alpha' Omega alpha = I, the problem for beta is the regression of these on Z.    (r x n)
      const targets = product(crossProduct(this.loadings, this.precision), longRun);
      if (stage === Stage.Ridge) this.updateVectorsByRidge(targets);
      else this.updateVectorsByLasso(targets, tuning && isChosen(settings.beta[0]));
    }
    // lambda2 is chosen only in the last tuning cycle. A heavy one that is chosen early hides the true relations, and
    // is then chosen again because it suits the false ones.
    if (this.data.x.rows > 0 && stage !== Stage.Ridge) this.updateGamma(tuningsLeft === 1 && isChosen(settings.gamma));
    this.updatePrecision(tuning && isChosen(settings.precision));
  }

  /** Solves the Procrustes problem (10). The Cholesky factor C of Omega = C C' serves as the paper's Omega^(1/2). */
  private updateLoadings(longRun: Matrix): void {
    const root = new Cholesky(this.precision).lower;
    // C' (Y - Gamma X) Z' beta = U D V'    (q x r)
    const cross = outerProduct(rowProducts(longRun, this.data.z), this.vectors);
    const svd = singularValues(crossProduct(root, cross));
    // alpha = C'^-1 U V'
    this.loadings.copyFrom(solveLowerTransposed(root, crossProduct(svd.left, svd.right)));
  }

  /** Returns targets Z' / n.    (r x q) */
  private momentsWithLevels(targets: Matrix): Matrix {
    return scaleMatrix(rowProducts(targets, this.data.z), 1 / <f64>targets.cols);
  }

  /** beta = (Z Z' / n + START_PENALTY I)^-1 Z targets' / n */
  private updateVectorsByRidge(targets: Matrix): void {
    const moments = new Cholesky(addToDiagonal(this.data.levelMoments.clone(), START_PENALTY));
    this.vectors.copyFrom(transpose(moments.solve(transpose(this.momentsWithLevels(targets)))));
  }

  /** Solves (12), which is one lasso for each vector. */
  private updateVectorsByLasso(targets: Matrix, choosesPenalties: bool): void {
    const data = this.data;
    const cross = this.momentsWithLevels(targets);
    if (choosesPenalties)
      this.betaPenalties.copyFrom(
        this.settings.byForecasts
          ? penaltiesByForecasts(data.z, targets, this.weights, data.origins)
          : penaltiesByBic(data.z, data.levelMoments, targets, this.weights),
      );
    const lasso = new Lasso(data.levelMoments);
    for (let j = 0; j < cross.rows; j++) {
      // A penalty that we chose in an earlier cycle is lowered if it would set the whole vector to zero.
      const emptying = emptyingPenalty(cross.row(j), this.weights.row(j));
      if (isChosen(this.settings.beta[0]) && this.betaPenalties.get(j) >= emptying)
        this.betaPenalties.set(j, NEARLY_EMPTY * emptying);
      lasso.restart(this.vectors.row(j));
      lasso.solve(cross.row(j), halfPenalties(this.weights.row(j), this.betaPenalties.get(j)));
      this.vectors.row(j).copyFrom(lasso.coefficients);
    }
  }

  /** Solves (8), the ridge regression of U = Y - alpha beta' Z on X, for Gamma less the center that it is shrunk to. */
  private updateGamma(choosesPenalty: bool): void {
    const data = this.data;
    const u = addProduct(data.y.clone(), -1, this.loadings, this.relations());
    const precision = symmetricEigen(this.precision);
    const center = shrinksToOwnLags(this.settings) ? ownLagCoefficients(u, data.x) : null;
    if (center !== null) addProduct(u, -1, center, data.x);
    if (choosesPenalty) this.gammaPenalty = data.ridge.choosePenalty(u, precision);
    this.gamma.copyFrom(data.ridge.solve(u, precision, this.gammaPenalty));
    if (center !== null) addMatrix(this.gamma, 1, center);
  }

  /** Solves (13), the graphical lasso on S = E E' / n. BIC chooses lambda3. */
  private updatePrecision(choosesPenalty: bool): void {
    const y = this.data.y;
    const n = y.cols;
    const s = scaleMatrix(rowGram(this.residuals()), 1 / <f64>n);
    // With so few periods, the rows of X, Z and Y can be linearly dependent. A lambda3 of zero gets no floor.
    if (this.settings.precision !== 0 && n <= this.data.x.rows + 2 * y.rows)
      for (let i = 0; i < y.rows; i++) s.add(i, i, (VARIANCE_FLOOR * dot(y.row(i), y.row(i))) / <f64>n);
    const tolerance = INNER_TOLERANCE_SHARE * this.settings.tolerance;
    const estimate = choosesPenalty
      ? SparsePrecision.byBic(s, n, tolerance)
      : SparsePrecision.at(s, this.precisionPenalty, tolerance);
    this.precisionPenalty = estimate.penalty;
    this.regular =
      (estimate.converged || estimate.penalty > 0) &&
      new Cholesky(estimate.precision).ok &&
      isFinite(largestMagnitude(estimate.precision.clone().flat()));
    if (this.regular) this.precision.copyFrom(estimate.precision);
  }
}
