// The identified dynamic factor model of Bai and Wang (2012, equations 1 and 2): its restrictions and priors, one draw
// of it, and its likelihood. The symbols are those of gibbs-state.ts. The model is identified by restrictions on Q and
// on the loadings, such as DFM1 (Q = I, and a lower triangle with a positive diagonal at the top of Lambda_0) or DFM2
// (an identity matrix there) of their section 2.1.
//
// The paper has Jeffreys' priors throughout. Here they are the limit of conjugate priors as the precisions, shapes and
// scales go to zero. The paper also drops the first s periods, whereas here the factors start s periods before the
// data.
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
import { filteredTwice } from "./filtered-moments";
import { ErrorPrior } from "./gibbs-errors";
import { pathDensity } from "./gibbs-path";
import { FactorShape, FactorState } from "./gibbs-state";
import { StartBlock } from "./identified-start";
import { ShockForm } from "./kinds";
import { LinkedSeries } from "./restricted-loadings";

/** Series whose errors are correlated, and so form a block of R (section 4.2.4). */
export class ErrorBlock {
  series!: Int32Array;
}

/**
 * The sign restriction of a factor whose sign nothing else sets. A draw that breaks it is mended by changing the
 * factor's sign, so it needs no truncated distribution.
 */
export class SignNormalization {
  /** The loading's position in Lambda'. */
  cell: i32;
  /** The sign that it must have, or zero if other restrictions set the factor's sign. */
  sign: i32;
}

export class IdentifiedModel {
  /** The series (N x T). */
  x!: Dense;
  shape!: FactorShape;
  /** Lambda' (r x N) with the fixed loadings, and zeros for the others. */
  fixed!: Dense;
  /** The other loadings, in groups that are independent given the factors and R. */
  linked!: LinkedSeries[];
  /** One for each factor. */
  normalizations!: SignNormalization[];
  shockForm: ShockForm;
  /** Whether each Phi is diagonal, as in equation (5), so that no factor moves another. */
  diagonalDynamics: bool;
  errorBlocks!: ErrorBlock[];
  /** The prior of the errors. The variances of the factors' shocks have its shape too. */
  errorPrior!: ErrorPrior;
  /** The prior precision of a free loading is its regressor's (r) times its series' (N). Zero is a flat prior. */
  regressorPrecisions!: Float64Array;
  seriesPrecisions!: Float64Array;
  /** kappa, where each column of [Phi_1 ... Phi_p] has the prior N(0, Q / kappa). Zero is a flat prior. */
  slopePrecision: f64;
  /** For each factor, the scale of the inverse gamma prior of its shock's variance. */
  shockScales!: Float64Array;
  /** For each factor, its prior variance in the p periods that start the VAR (section 4.2.6). */
  initialVariances!: Float64Array;
  /** The factors around which the chains start (k x T). */
  start!: Dense;
  /** Draws around which they start instead, if there are any. */
  peaks!: Dense;
  /** Whether a sweep has the moves of identified-moves.ts and collapsed-variances.ts. */
  moves: bool;
  /** The series and the anchors of each block of factors, in the order of the factors. */
  blocks!: StartBlock[];
  /** For each series, the one that stands for its group of linked series. */
  groupOf!: Int32Array;
}

/** The fields are views of one row of numbers, in their order. The bindings name the same groups. */
@final
export class IdentifiedDraw {
  readonly state: FactorState;
  /** Q (k x k). */
  readonly shocks: Matrix;
  /** The blocks of R, one for each of the model's error blocks. */
  readonly errorCovariances: Matrix[] = [];

  constructor(
    readonly row: Vector,
    model: IdentifiedModel,
    periods: i32,
  ) {
    const cursor = new Cursor(row);
    this.state = new FactorState(cursor, model.shape, model.x.rows, periods);
    this.shocks = cursor.matrix(model.shape.factors, model.shape.factors);
    for (let b = 0; b < model.errorBlocks.length; b++) {
      const size = model.errorBlocks[b].series.length;
      this.errorCovariances.push(cursor.matrix(size, size));
    }
    assert(cursor.position === row.length);
  }

  /** Changes the sign of factor j, and with it that of row and column j of Q. */
  flip(j: i32): void {
    this.state.flip(j);
    scale(this.shocks.row(j), -1);
    for (let i = 0; i < this.shocks.rows; i++) this.shocks.set(i, j, -this.shocks.get(i, j));
  }
}

const NO_BLOCK = -1;

/** R^-1, kept as a diagonal and a few blocks, so that no N x N matrix is formed. */
@final
export class ErrorPrecision {
  /** 1 / sigma_i^2, or zero for a series in a block. */
  private readonly diagonal: Vector;
  private readonly blocks: Matrix[] = [];
  /** Each series' block, or NO_BLOCK, and its position within that block. */
  private readonly blockOf: Int32Array;
  private readonly positionOf: Int32Array;

  constructor(
    private readonly model: IdentifiedModel,
    private readonly draw: IdentifiedDraw,
  ) {
    const diagonal = draw.state.errorPrecisions();
    const blockOf = new Int32Array(diagonal.length).fill(NO_BLOCK);
    const positionOf = new Int32Array(diagonal.length);
    this.diagonal = diagonal;
    this.blockOf = blockOf;
    this.positionOf = positionOf;
    for (let b = 0; b < model.errorBlocks.length; b++) {
      const members = model.errorBlocks[b].series;
      this.blocks.push(new Cholesky(draw.errorCovariances[b]).inverse());
      for (let m = 0; m < members.length; m++) {
        diagonal.set(members[m], 0);
        blockOf[members[m]] = b;
        positionOf[members[m]] = m;
      }
    }
  }

  /** Returns element (i, j) of R^-1. */
  @inline
  between(i: i32, j: i32): f64 {
    const b = this.blockOf[i];
    if (b === NO_BLOCK) return i === j ? this.diagonal.get(i) : 0;
    return b === this.blockOf[j] ? this.blocks[b].get(this.positionOf[i], this.positionOf[j]) : 0;
  }

  /** Returns the series whose errors may be correlated with those of series i, which is among them. */
  correlatedWith(i: i32): Int32Array {
    return this.blockOf[i] === NO_BLOCK ? range(1, i) : this.model.errorBlocks[this.blockOf[i]].series;
  }

  /** Returns A R^-1. */
  weigh(a: Matrix): Matrix {
    const weighted = weighColumns(a, this.diagonal);
    for (let b = 0; b < this.blocks.length; b++) {
      const members = this.model.errorBlocks[b].series;
      const rows = range(a.rows);
      weighted.place(rows, members, product(a.select(rows, members), this.blocks[b]));
    }
    return weighted;
  }

  /**
   * Returns n (N log 2 pi + log det R) + sum_t y(t)' R^-1 y(t), over the n = T - q filtered periods y(t) = psi(L) x(t).
   * That is minus twice the log density of the series if the factors were zero. `twice` is the result of filteredTwice.
   */
  deviance(x: Matrix, twice: Matrix): f64 {
    const n = <f64>(x.cols - this.model.shape.errorLags);
    let total = n * <f64>x.rows * LOG_TWO_PI;
    for (let i = 0; i < x.rows; i++)
      if (this.blockOf[i] === NO_BLOCK)
        total += this.diagonal.get(i) * dot(x.row(i), twice.row(i)) - n * Math.log(this.diagonal.get(i));
    // A model with correlated errors has no error lags, so here y is x.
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

/**
 * The density of the series and the factors given a draw's parameters. With the K and c of gibbs-path.ts, and n factors
 * in all periods together,
 *
 *   log p(x, f | theta) = c'f - f'K f / 2 - (n log 2 pi + deviance + log det S) / 2
 *
 * where the deviance is that of zero factors, and S holds the initial variances for p periods and Q for the others.
 */
@final
export class JointDensity {
  /** K and c, not yet factored. Null if Q is not positive definite. */
  readonly path: BandedNormal | null;
  /** The series less any constants, and the result of filteredTwice for them. */
  readonly x: Matrix;
  readonly twice: Matrix;
  readonly errors: ErrorPrecision;
  private readonly shocks: Cholesky;

  /** Any `change` in the series takes their place. */
  constructor(
    private readonly model: IdentifiedModel,
    private readonly draw: IdentifiedDraw,
    change: Matrix | null = null,
  ) {
    const state = draw.state;
    const k = model.shape.factors;
    const x = change ? change : lessConstants(asMatrix(model.x), state);
    const twice = filteredTwice(x, state.errorSlopes);
    const errors = new ErrorPrecision(model, draw);
    const shocks = new Cholesky(draw.shocks);
    const initialPrecision = Matrix.zeros(k * model.shape.lags, k * model.shape.lags);
    for (let c = 0; c < initialPrecision.rows; c++) initialPrecision.set(c, c, 1 / model.initialVariances[c % k]);
    this.path = shocks.ok
      ? pathDensity(state, twice, errors.weigh(state.loadings), shocks.inverse(), initialPrecision)
      : null;
    this.x = x;
    this.twice = twice;
    this.errors = errors;
    this.shocks = shocks;
  }

  /** Returns -(deviance + log det S) / 2. */
  logConstant(): f64 {
    const shape = this.model.shape;
    const shockPeriods = <f64>(this.draw.state.factors.cols - shape.lags);
    let deviance = this.errors.deviance(this.x, this.twice) + shockPeriods * logDeterminant(this.shocks.lower);
    for (let j = 0; j < shape.factors; j++) deviance += <f64>shape.lags * Math.log(this.model.initialVariances[j]);
    return -0.5 * deviance;
  }
}

/** The posterior of the factors given a draw's parameters, which is N(K^-1 c, K^-1). */
@final
export class FactorPosterior {
  /** Null if Q or K is not positive definite. */
  readonly path: BandedNormal | null;
  private readonly joint: JointDensity;

  constructor(model: IdentifiedModel, draw: IdentifiedDraw) {
    const joint = new JointDensity(model, draw);
    const path = joint.path;
    this.path = path !== null && path.factor() ? path : null;
    this.joint = joint;
  }

  /**
   * Returns the log-likelihood with the factors integrated out, which section 5 takes from the Kalman filter:
   *
   *   log p(x | theta) = (c'K^-1 c - log det K) / 2 - (deviance + log det S) / 2
   */
  logLikelihood(): f64 {
    const path = this.path;
    return path ? path.logIntegral() + this.joint.logConstant() : NaN;
  }
}
