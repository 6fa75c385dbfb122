// The penalized likelihood of Wilms and Croux (2016): a lasso on beta, a ridge on Gamma and a graphical lasso on Omega, in turns.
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
import { chooseLassoPenalties, emptyingPenalty, halfPenalties, NEARLY_EMPTY, originsOf, ShortRunRidge } from "./tuning";

/** Penalties are chosen anew in this many cycles and then held, since the objective must be fixed for the cycles to converge. */
const TUNING_CYCLES = 5;
/** The ridge on beta in the start, and that on Gamma until it is chosen. */
const START_PENALTY: f64 = 0.1;
const START_CYCLES = 15;
/** Where the regressors could fit some combination of the series exactly, the likelihood has no bound. This share of each change's variance is then added to its errors'. */
const VARIANCE_FLOOR: f64 = 0.05;

/** A negative penalty is chosen from the data. */
export class SparseSettings {
  /** One for each vector; or one for all. */
  beta!: Float64Array;
  gamma: f64;
  precision: f64;
  adaptive: bool;
  tolerance: f64;
  maxIterations: i32;
}

/** The changes Y, lagged changes X and lagged levels Z, less their means if there is a constant. */
@final
export class SparseData {
  readonly ridge: ShortRunRidge;
  readonly origins: Int32Array;
  /** Z Z' / n */
  readonly levelMoments: Matrix;

  constructor(
    readonly y: Matrix,
    readonly x: Matrix,
    readonly z: Matrix,
    tunesRidge: bool,
  ) {
    const origins = originsOf(y.cols);
    this.origins = origins;
    this.ridge = new ShortRunRidge(x, origins, tunesRidge && x.rows > 0);
    this.levelMoments = scaleMatrix(rowGram(z), 1 / <f64>z.cols);
  }
}

@final
export class SparseEstimate {
  /** beta', with alpha' Omega alpha = I. */
  readonly vectors: Matrix;
  readonly loadings: Matrix;
  readonly gamma: Matrix;
  readonly precision: Matrix;
  readonly betaPenalties: Vector;
  gammaPenalty: f64;
  precisionPenalty: f64;
  iterations: i32 = 0;
  converged: bool = false;
  /** False if the residuals became collinear. */
  regular: bool = true;
  private readonly weights: Matrix;

  constructor(
    private readonly data: SparseData,
    private readonly settings: SparseSettings,
    rank: i32,
    private readonly reports: bool,
  ) {
    const q = data.y.rows;
    // The paper starts from vectors of ones, which are made independent here.
    const vectors = Matrix.uninitialized(rank, q);
    vectors.flat().fill(1);
    const gamma = Matrix.zeros(q, data.x.rows);
    for (let j = 0; j < gamma.cols; j++) gamma.set(j % q, j, 1);
    const betaPenalties = Vector.uninitialized(rank);
    for (let j = 0; j < rank; j++) betaPenalties.set(j, settings.beta[min(j, settings.beta.length - 1)]);
    const weights = Matrix.uninitialized(rank, q);
    weights.flat().fill(1);
    this.vectors = rank > 1 ? addToDiagonal(vectors, 1) : vectors;
    this.loadings = Matrix.zeros(q, rank);
    this.gamma = gamma;
    this.precision = Matrix.identity(q);
    this.betaPenalties = betaPenalties;
    this.gammaPenalty = settings.gamma < 0 ? START_PENALTY : settings.gamma;
    this.precisionPenalty = max(settings.precision, 0);
    this.weights = weights;
  }

  /** A ridge on beta, with Gamma held, gives the start. Then comes the lasso, and then if asked the adaptive lasso. */
  fit(): SparseEstimate {
    this.iterate(Stage.Ridge, min(START_CYCLES, this.settings.maxIterations));
    this.iterate(Stage.Lasso, this.settings.maxIterations);
    if (!this.settings.adaptive) return this;
    const weights = this.weights.flat();
    for (let i = 0; i < weights.length; i++) weights.set(i, 1 / abs(this.vectors.flat().get(i)));
    this.iterate(Stage.Lasso, this.settings.maxIterations);
    return this;
  }

  /** The loadings and the rest for given vectors. */
  fitGiven(vectors: Matrix): SparseEstimate {
    this.vectors.copyFrom(vectors);
    this.iterate(Stage.GivenVectors, this.settings.maxIterations);
    return this;
  }

  /** Y - Gamma X */
  longRunPart(): Matrix {
    return addProduct(this.data.y.clone(), -1, this.gamma, this.data.x);
  }

  residuals(): Matrix {
    return addProduct(this.longRunPart(), -1, this.loadings, product(this.vectors, this.data.z));
  }

  private iterate(stage: Stage, cycles: i32): void {
    const settings = this.settings;
    const tunesAny = settings.gamma < 0 || settings.precision < 0 || (stage === Stage.Lasso && settings.beta[0] < 0);
    const tuningCycles = tunesAny ? TUNING_CYCLES : 0;
    this.converged = false;
    const start = mark();
    for (let cycle = 0; cycle < cycles && this.regular && !this.converged; cycle++) {
      const vectors = this.vectors.clone();
      const earlier = this.residuals();
      this.cycle(stage, tuningCycles - cycle);
      const residuals = this.residuals();
      const moved = addMatrix(earlier, -1, residuals);
      // The span of beta alone says nothing at the ranks 0 and q, so the fit must have settled too.
      const change = max(
        largestMagnitude(principalAngles(vectors, this.vectors)),
        sqrt(innerProduct(moved, moved) / innerProduct(residuals, residuals)),
      );
      this.converged = cycle >= tuningCycles && change < settings.tolerance;
      this.iterations++;
      if (this.reports) progress(this.iterations, NaN);
      release(start);
    }
  }

  /** Gamma's penalty is chosen last. A heavy one hides the true relations, and is then chosen again for the false ones. */
  private cycle(stage: Stage, tuningsLeft: i32): void {
    const tunes = tuningsLeft > 0;
    const data = this.data;
    const settings = this.settings;
    const longRun = this.longRunPart();
    if (stage === Stage.GivenVectors)
      this.loadings.copyFrom(Basis.spanning(product(this.vectors, data.z)).regressRows(longRun));
    else if (this.vectors.rows > 0) {
      this.updateLoadings(longRun);
      this.updateVectors(
        product(crossProduct(this.loadings, this.precision), longRun),
        stage,
        tunes && settings.beta[0] < 0,
      );
    }
    if (data.x.rows > 0 && stage !== Stage.Ridge) {
      const u = addProduct(data.y.clone(), -1, this.loadings, product(this.vectors, data.z));
      const spectrum = symmetricEigen(this.precision);
      if (tuningsLeft === 1 && settings.gamma < 0) this.gammaPenalty = data.ridge.choosePenalty(u, spectrum);
      this.gamma.copyFrom(data.ridge.solve(u, spectrum, this.gammaPenalty));
    }
    const s = scaleMatrix(rowGram(this.residuals()), 1 / <f64>data.y.cols);
    if (settings.precision !== 0 && data.y.cols <= data.x.rows + 2 * s.rows) {
      for (let i = 0; i < s.rows; i++)
        s.add(i, i, (VARIANCE_FLOOR * dot(data.y.row(i), data.y.row(i))) / <f64>data.y.cols);
    }
    const tolerance = 0.1 * settings.tolerance;
    const found =
      tunes && settings.precision < 0
        ? SparsePrecision.byBic(s, data.y.cols, tolerance)
        : SparsePrecision.at(s, this.precisionPenalty, tolerance);
    this.precisionPenalty = found.penalty;
    this.regular =
      (found.converged || found.penalty > 0) &&
      new Cholesky(found.precision).ok &&
      isFinite(largestMagnitude(found.precision.clone().flat()));
    if (this.regular) this.precision.copyFrom(found.precision);
  }

  /** Procrustes: with Omega = C C', C'alpha is the orthonormal matrix nearest to C'Y Z'beta. */
  private updateLoadings(longRun: Matrix): void {
    const root = new Cholesky(this.precision).lower;
    const parts = singularValues(crossProduct(root, outerProduct(rowProducts(longRun, this.data.z), this.vectors)));
    this.loadings.copyFrom(solveLowerTransposed(root, crossProduct(parts.left, parts.right)));
  }

  /** Each vector is a penalized regression of its row of alpha'Omega Y on Z. */
  private updateVectors(targets: Matrix, stage: Stage, tunes: bool): void {
    const data = this.data;
    const cross = scaleMatrix(rowProducts(targets, data.z), 1 / <f64>targets.cols);
    if (stage === Stage.Ridge) {
      this.vectors.copyFrom(
        transpose(new Cholesky(addToDiagonal(data.levelMoments.clone(), START_PENALTY)).solve(transpose(cross))),
      );
      return;
    }
    if (tunes) this.betaPenalties.copyFrom(chooseLassoPenalties(data.z, targets, this.weights, data.origins));
    const lasso = new Lasso(data.levelMoments);
    for (let j = 0; j < cross.rows; j++) {
      // A penalty that was chosen, and not given, is never let empty its vector.
      const emptying = emptyingPenalty(cross.row(j), this.weights.row(j));
      if (this.settings.beta[0] < 0 && this.betaPenalties.get(j) >= emptying)
        this.betaPenalties.set(j, NEARLY_EMPTY * emptying);
      lasso.restart(this.vectors.row(j));
      lasso.solve(cross.row(j), halfPenalties(this.weights.row(j), this.betaPenalties.get(j)));
      this.vectors.row(j).copyFrom(lasso.coefficients);
    }
  }
}

enum Stage {
  Ridge,
  Lasso,
  GivenVectors,
}
