// The identified dynamic factor model of Bai and Wang (2012): its description, a draw of it, and its likelihood.
import { asMatrix, Dense } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { Cursor } from "../../core/cursor";
import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { gatherRows, innerProduct, weighColumns } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { product } from "../../linalg/products";
import { dot, scale, shift } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { ErrorPrior } from "./gibbs-errors";
import { filteredTwice, pathPosterior } from "./gibbs-path";
import { FactorShape, FactorState } from "./gibbs-state";
import { ShockForm } from "./kinds";
import { LinkedSeries } from "./restricted-loadings";

/** Series whose errors are correlated. */
export class ErrorBlock {
  series!: Int32Array;
}

export class IdentifiedModel {
  /** A row for each series. */
  x!: Dense;
  shape!: FactorShape;
  /** The fixed loadings, and zeros for the others. */
  fixed!: Dense;
  linked!: LinkedSeries[];
  /** For each factor, the one loading whose sign alone sets the factor's: its cell plus one, times that sign. Zero if there is none. */
  flips!: Int32Array;
  shockForm: ShockForm;
  diagonalDynamics: bool;
  errorBlocks!: ErrorBlock[];
  errorPrior!: ErrorPrior;
  /** A loading's prior precision is its regressor's times its series'. Zero is flat. */
  regressorPrecisions!: Float64Array;
  seriesPrecisions!: Float64Array;
  /** Relative to the shocks' precision. */
  slopePrecision: f64;
  /** For each factor: the inverse gamma scale of its shock's variance, and the variance of the periods that start the VAR. */
  shockScales!: Float64Array;
  initialVariances!: Float64Array;
  start!: Dense;
}

@final
export class IdentifiedDraw {
  readonly state: FactorState;
  readonly shocks: Matrix;
  readonly errorCovariances: Matrix[] = [];

  constructor(
    readonly row: Vector,
    model: IdentifiedModel,
    periods: i32,
  ) {
    const cursor = new Cursor(row);
    this.state = new FactorState(cursor, model.shape, model.x.rows, periods);
    this.shocks = cursor.matrix(model.shape.factors, model.shape.factors);
    for (let b = 0; b < model.errorBlocks.length; b++)
      this.errorCovariances.push(cursor.matrix(model.errorBlocks[b].series.length, model.errorBlocks[b].series.length));
    assert(cursor.position === row.length);
  }

  flip(j: i32): void {
    this.state.flip(j);
    scale(this.shocks.row(j), -1);
    for (let i = 0; i < this.shocks.rows; i++) this.shocks.set(i, j, -this.shocks.get(i, j));
  }
}

/** R^-1, by blocks. */
@final
export class ErrorPrecision {
  /** Zero for the series in a block. */
  private readonly diagonal: Vector;
  private readonly blocks: Matrix[] = [];
  private readonly blockOf: Int32Array;
  private readonly placeOf: Int32Array;

  constructor(
    private readonly model: IdentifiedModel,
    private readonly draw: IdentifiedDraw,
  ) {
    const diagonal = draw.state.variances.clone();
    const blockOf = new Int32Array(diagonal.length);
    const placeOf = new Int32Array(diagonal.length);
    for (let i = 0; i < diagonal.length; i++) diagonal.set(i, 1 / diagonal.get(i));
    this.diagonal = diagonal;
    this.blockOf = blockOf;
    this.placeOf = placeOf;
    for (let b = 0; b < model.errorBlocks.length; b++) {
      const members = model.errorBlocks[b].series;
      this.blocks.push(new Cholesky(draw.errorCovariances[b]).inverse());
      for (let m = 0; m < members.length; m++) {
        diagonal.set(members[m], 0);
        blockOf[members[m]] = b + 1;
        placeOf[members[m]] = m;
      }
    }
  }

  @inline
  between(i: i32, j: i32): f64 {
    const b = this.blockOf[i];
    if (b === 0) return i === j ? this.diagonal.get(i) : 0;
    return b === this.blockOf[j] ? this.blocks[b - 1].get(this.placeOf[i], this.placeOf[j]) : 0;
  }

  /** Returns A R^-1. */
  weigh(a: Matrix): Matrix {
    const weighted = weighColumns(a, this.diagonal);
    for (let b = 0; b < this.blocks.length; b++) {
      const members = this.model.errorBlocks[b].series;
      weighted.place(range(a.rows), members, product(a.select(range(a.rows), members), this.blocks[b]));
    }
    return weighted;
  }

  /** Minus twice the log density of the filtered series, were they the errors themselves. */
  deviance(x: Matrix, twice: Matrix): f64 {
    const n = <f64>(x.cols - this.model.shape.errorLags);
    let total = n * <f64>x.rows * LOG_TWO_PI;
    for (let i = 0; i < x.rows; i++)
      if (this.blockOf[i] === 0)
        total += this.diagonal.get(i) * dot(x.row(i), twice.row(i)) - n * Math.log(this.diagonal.get(i));
    for (let b = 0; b < this.blocks.length; b++) {
      total += innerProduct(this.blocks[b], rowGram(gatherRows(x, this.model.errorBlocks[b].series)));
      total += n * logDeterminant(new Cholesky(this.draw.errorCovariances[b]).lower);
    }
    return total;
  }
}

function lessConstants(x: Matrix, state: FactorState): Matrix {
  if (!state.shape.constant) return x;
  const centered = x.clone();
  for (let i = 0; i < x.rows; i++) shift(centered.row(i), -state.loadings.get(state.loadings.rows - 1, i));
  return centered;
}

/** The factors' posterior given a draw's parameters. */
@final
export class FactorPosterior {
  readonly path: BandedNormal | null;
  private readonly x: Matrix;
  private readonly twice: Matrix;
  private readonly errors: ErrorPrecision;
  private readonly shocks: Cholesky;

  constructor(
    private readonly model: IdentifiedModel,
    private readonly draw: IdentifiedDraw,
  ) {
    const state = draw.state;
    const k = model.shape.factors;
    const x = lessConstants(asMatrix(model.x), state);
    const twice = filteredTwice(x, state.errorSlopes);
    const errors = new ErrorPrecision(model, draw);
    const shocks = new Cholesky(draw.shocks);
    const initial = Matrix.zeros(k * model.shape.lags, k * model.shape.lags);
    for (let c = 0; c < initial.rows; c++) initial.set(c, c, 1 / model.initialVariances[c % k]);
    this.path = shocks.ok ? pathPosterior(state, twice, errors.weigh(state.loadings), shocks.inverse(), initial) : null;
    this.x = x;
    this.twice = twice;
    this.errors = errors;
    this.shocks = shocks;
  }

  /** With the factors integrated out. */
  logLikelihood(): f64 {
    const path = this.path;
    if (path === null) return NaN;
    const shape = this.model.shape;
    let deviance =
      this.errors.deviance(this.x, this.twice) +
      <f64>(this.draw.state.factors.cols - shape.lags) * logDeterminant(this.shocks.lower);
    for (let j = 0; j < shape.factors; j++) deviance += <f64>shape.lags * Math.log(this.model.initialVariances[j]);
    return path.logIntegral() - 0.5 * deviance;
  }
}
