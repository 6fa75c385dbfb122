// The model dy(t) = alpha beta' Z1(t) + Psi Z2(t) + e(t). Z1 is y(t - 1) and the restricted terms. Z2 is the other terms and lagged changes.
import { asMatrix } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Basis } from "../linalg/basis";
import { addMatrix, addToDiagonal, scaleMatrix } from "../linalg/elementwise";
import { generalEigenvalues } from "../linalg/general-eigen";
import { rowGram } from "../linalg/long-rows";
import { addProduct, product } from "../linalg/products";
import { divideByLower } from "../linalg/triangular";
import { lagged, setChanges } from "../statistics/lags";
import { Dynamics, SystemData } from "../timeseries/dynamics";
import { ReducedRank } from "./reduced-rank";

export class VecmData {
  system!: SystemData;
  /** How many of the first terms enter only through the cointegrating relations. */
  restricted: i32;
}

export function shortRunCount(data: VecmData): i32 {
  return data.system.terms.rows - data.restricted + (data.system.lags - 1) * data.system.y.rows;
}

/** Z2, Z1 and the changes, for any series y of the data's shape. */
export function vecmDesign(data: VecmData, y: Matrix): Matrix {
  const p = y.rows;
  const lags = data.system.lags;
  const terms = lagged(asMatrix(data.system.terms), lags, 0);
  const free = terms.rows - data.restricted;
  const shortRun = shortRunCount(data);
  const design = Matrix.uninitialized(shortRun + data.restricted + 2 * p, terms.cols);
  design.rowRange(0, free).copyFrom(terms.rowRange(data.restricted, free));
  for (let lag = 1; lag < lags; lag++) setChanges(design.rowRange(free + (lag - 1) * p, p), y, lags, lag);
  design.rowRange(shortRun, p).copyFrom(lagged(y, lags, 1));
  design.rowRange(shortRun + p, data.restricted).copyFrom(terms.rowRange(0, data.restricted));
  setChanges(design.rowRange(design.rows - p, p), y, lags, 0);
  return design;
}

export function johansenOf(data: VecmData, y: Matrix, exact: bool): ReducedRank | null {
  return ReducedRank.of(vecmDesign(data, y), shortRunCount(data), y.rows, exact);
}

/** For data that the bindings have found regular. */
export function sampleJohansen(data: VecmData): ReducedRank {
  return <ReducedRank>johansenOf(data, asMatrix(data.system.y), true);
}

@final
export class ErrorCorrection {
  /** `vectors` is beta', with a row for each relation. */
  constructor(
    readonly loadings: Matrix,
    readonly vectors: Matrix,
    readonly shortRun: Matrix,
    readonly covariance: Matrix,
  ) {}

  /** The rest by least squares, given alpha and beta. */
  static given(core: ReducedRank, loadings: Matrix, vectors: Matrix, periods: f64): ErrorCorrection {
    const lower = core.lower;
    const remainder = lower.rowRange(lower.rows - core.outcomes, core.outcomes).clone();
    addProduct(remainder, -1, product(loadings, vectors), lower.rowRange(core.others, core.regressors));
    const covariance = scaleMatrix(
      rowGram(remainder.block(0, core.others, core.outcomes, lower.rows - core.others)),
      1 / periods,
    );
    return new ErrorCorrection(
      loadings,
      vectors,
      divideByLower(remainder.block(0, 0, core.outcomes, core.others), lower),
      covariance,
    );
  }

  /** All by least squares, given beta. */
  static givenVectors(core: ReducedRank, vectors: Matrix, periods: f64): ErrorCorrection {
    return ErrorCorrection.given(
      core,
      Basis.spanning(product(vectors, core.r1)).regressRows(core.r0.clone()),
      vectors,
      periods,
    );
  }

  static atRank(core: ReducedRank, rank: i32, periods: f64): ErrorCorrection {
    return ErrorCorrection.givenVectors(core, core.vectors(core.errors).rowRange(0, rank), periods);
  }

  /** [Gamma_1 ... Gamma_{lags - 1}] */
  gammas(lags: i32): Matrix {
    const p = this.loadings.rows;
    return this.shortRun.block(0, this.shortRun.cols - (lags - 1) * p, p, (lags - 1) * p);
  }

  inLevels(lags: i32): Dynamics {
    const p = this.loadings.rows;
    const pi = product(this.loadings, this.vectors);
    const gammas = this.gammas(lags);
    const slopes = Matrix.zeros(p, lags * p);
    addToDiagonal(slopes.block(0, 0, p, p).copyFrom(pi.block(0, 0, p, p)), 1);
    addMatrix(slopes.block(0, 0, p, gammas.cols), 1, gammas);
    addMatrix(slopes.block(0, p, p, gammas.cols), -1, gammas);
    const restricted = pi.cols - p;
    const free = this.shortRun.cols - gammas.cols;
    const terms = Matrix.uninitialized(p, restricted + free);
    terms.block(0, 0, p, restricted).copyFrom(pi.block(0, p, p, restricted));
    terms.block(0, restricted, p, free).copyFrom(this.shortRun.block(0, 0, p, free));
    return new Dynamics(slopes, terms, this.covariance);
  }

  /** How a shock enters the stationary state (beta'y(t), dy(t), ..., dy(t - lags + 2)). */
  stateImpact(lags: i32): Matrix {
    const p = this.loadings.rows;
    const rank = this.vectors.rows;
    const impact = Matrix.zeros(rank + (lags - 1) * p, p);
    impact.rowRange(0, rank).copyFrom(this.vectors.block(0, 0, rank, p));
    if (lags > 1) addToDiagonal(impact.rowRange(rank, p), 1);
    return impact;
  }

  stateTransition(lags: i32): Matrix {
    const p = this.loadings.rows;
    const rank = this.vectors.rows;
    const impact = this.stateImpact(lags);
    const change = Matrix.uninitialized(p, impact.rows);
    change.block(0, 0, p, rank).copyFrom(this.loadings);
    change.block(0, rank, p, impact.rows - rank).copyFrom(this.gammas(lags));
    const transition = product(impact, change);
    addToDiagonal(transition.block(0, 0, rank, rank), 1);
    for (let i = rank + p; i < transition.rows; i++) transition.set(i, i - p, 1);
    return transition;
  }

  /** The largest root besides the unit roots that the rank imposes. The model is I(1) if it is below one. */
  largestRoot(lags: i32): f64 {
    return generalEigenvalues(this.stateTransition(lags)).radius();
  }
}
