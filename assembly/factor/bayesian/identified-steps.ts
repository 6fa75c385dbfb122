// The steps for the parameters given the factors, in the Gibbs sampler of Bai and Wang (2012, sections 4.2 and 6.1): Q
// and Phi, then the loadings, and then the errors. The symbols are those of gibbs-state.ts. Each step either draws, or
// adds the log density of a value that is in place, so one sweep also gives the ordinates of marginal-likelihood.ts.
//
// The paper draws R with the loadings integrated out, from the residuals of unrestricted least squares. That is exact
// only for a series with no restrictions, so here R is drawn given the loadings. As in the paper, Phi need not be
// stationary.
import { mark, release } from "../../core/arena";
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { logDeterminant } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, gatherRows, transpose } from "../../linalg/elementwise";
import { rowGram, rowSquares } from "../../linalg/long-rows";
import { addGram, product } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { smallCholesky } from "../../linalg/small";
import { solveLower } from "../../linalg/triangular";
import { addScaled, multiply, scatter } from "../../linalg/vectors";
import { Conditionals } from "../../mcmc/conditionals";
import { lagDesign } from "../../statistics/lags";
import { FilteredMoments, filteredTwice } from "./filtered-moments";
import { residualsOf, stepErrors, stepVariance } from "./gibbs-errors";
import { FactorState } from "./gibbs-state";
import { ErrorPrecision, IdentifiedDraw, IdentifiedModel } from "./identified-model";
import { priorDegrees } from "./identified-prior";
import { ShockForm } from "./kinds";
import { LoadingSpace } from "./restricted-loadings";
import { SharedRegressions } from "./shared-regressions";

/** Stands for a series where a log density belongs to Q and Phi. */
const DYNAMICS = -1;

@final
export class ParameterSteps {
  /** One for each of the model's groups of linked series. */
  readonly spaces: LoadingSpace[] = [];

  private readonly shared: SharedRegressions;
  /** x_i'x_i for each series. */
  private readonly squares: Vector;
  /** Where `logDensityByGroup` collects its terms while it runs. */
  private byGroup: Vector | null = null;

  constructor(private readonly model: IdentifiedModel) {
    this.shared = new SharedRegressions(model);
    this.squares = rowSquares(asMatrix(model.x));
    for (let g = 0; g < model.linked.length; g++) this.spaces.push(new LoadingSpace(model.linked[g]));
  }

  /**
   * Steps from the factors and the errors' parameters of `from` to the parameters of `to`. The two may be one draw.
   * Returns false if a conditional distribution is singular.
   */
  run(step: Conditionals, from: IdentifiedDraw, to: IdentifiedDraw): bool {
    const regressors = from.state.regressors();
    const twice = filteredTwice(asMatrix(this.model.x), from.state.errorSlopes);
    const moments = new FilteredMoments(regressors, twice, from.state.errorSlopes);
    if (!this.stepDynamics(step, from.state.factors, to)) return false;
    this.credit(step, DYNAMICS);
    if (!this.stepLoadings(step, moments, from, to)) return false;
    if (this.model.shape.errorLags > 0 || this.model.errorBlocks.length > 0)
      return this.stepDependentErrors(step, regressors, from, to);
    this.stepWhiteErrors(step, moments, to.state);
    return true;
  }

  /**
   * Returns the log density of a step from `from` to `to` in independent parts: one at the series that stands for each
   * group of linked series, zeros at the other series, and last that of Q and Phi. All are NaN if it does not exist.
   */
  logDensityByGroup(from: IdentifiedDraw, to: IdentifiedDraw): Vector {
    const parts = Vector.zeros(this.model.x.rows + 1);
    this.byGroup = parts;
    if (!this.run(new Conditionals(null), from, to)) parts.fill(NaN);
    this.byGroup = null;
    return parts;
  }

  /** Moves the log density so far to the group of a series, if the parts are being collected. */
  @inline
  private credit(step: Conditionals, series: i32): void {
    const parts = this.byGroup;
    if (parts) {
      parts.add(series === DYNAMICS ? parts.length - 1 : this.model.groupOf[series], step.logDensity);
      step.logDensity = 0;
    }
  }

  /** With diagonal dynamics each factor is an autoregression of its own. */
  private stepDynamics(step: Conditionals, factors: Matrix, to: IdentifiedDraw): bool {
    const k = factors.rows;
    const lags = this.model.shape.lags;
    if (!this.model.diagonalDynamics) return this.stepVar(step, factors, to.state.slopes, to.shocks, 0);
    for (let j = 0; j < k; j++) {
      const slopes = Matrix.uninitialized(1, lags);
      for (let lag = 0; lag < lags; lag++) slopes.set(0, lag, to.state.slopes.get(j, lag * k + j));
      if (!this.stepVar(step, factors.rowRange(j, 1), slopes, to.shocks.block(j, j, 1, 1), j)) return false;
      for (let lag = 0; lag < lags; lag++) to.state.slopes.set(j, lag * k + j, slopes.get(0, lag));
    }
    return true;
  }

  /**
   * The step for a VAR G = H A + eta in the given factors, where H holds their lags and A = Phi' (section 4.2.1):
   *
   *   Q ~ IW(Omega, v),    vec(A) | Q ~ N(vec(A^), Q kron (H'H + kappa I)^-1),    A^ = (H'H + kappa I)^-1 H'G
   *
   * `firstFactor` is the position of the first of these factors among all.
   */
  private stepVar(step: Conditionals, factors: Matrix, slopes: Matrix, shocks: Matrix, firstFactor: i32): bool {
    const model = this.model;
    const k = factors.rows;
    const size = slopes.cols;
    const lags = size / k;
    const noTerms = factors.rowRange(0, 0);
    // [H G]'[H G]    ((kp + k) x (kp + k))
    const moments = rowGram(lagDesign(factors, lags, noTerms, lags));
    // L L' = H'H + kappa I    (kp x kp)
    const lower = smallCholesky(addToDiagonal(moments.block(0, 0, size, size), model.slopePrecision), 0);
    if (lower === null) return false;
    // W = L^-1 H'G    (kp x k)
    const whitened = solveLower(lower, moments.block(0, size, size, k));
    // Omega = G'G - W'W + 2 diag(the prior's scales)    (k x k)
    const squares = addGram(moments.block(size, size, k, k), -1, whitened);
    for (let j = 0; j < k; j++) squares.add(j, j, 2 * model.shockScales[firstFactor + j]);
    // Integrating out slopes with a flat prior costs a degree of freedom for each regressor.
    const degrees = <f64>(factors.cols - lags - (model.slopePrecision > 0 ? 0 : size));
    if (!this.stepShocks(step, shocks, squares, degrees)) return false;

    // With Q = C C', the rows of C^-1 Phi are independent regressions with errors of unit variance.
    const root = smallCholesky(shocks.clone(), 0);
    if (root === null) return false;
    const standardizedSlopes = solveLower(root, slopes.clone());
    const whitenedMeans = solveLower(root, transpose(whitened));
    for (let j = 0; j < k; j++) step.factoredNormal(standardizedSlopes.row(j), lower, whitenedMeans.row(j));
    // A density needs the Jacobian of that change of variables, which is det(Q)^(-kp / 2).
    if (step.stream) slopes.copyFrom(product(root, standardizedSlopes));
    else step.logDensity -= 0.5 * <f64>size * logDeterminant(root);
    return true;
  }

  /** A full Q is inverse Wishart, a diagonal one has Q_jj ~ IG(shape + degrees / 2, Omega_jj / 2), and Q = I stays. */
  private stepShocks(step: Conditionals, shocks: Matrix, squares: Matrix, degrees: f64): bool {
    const shape = this.model.errorPrior.shape;
    if (this.model.shockForm === ShockForm.Full)
      return step.inverseWishart(shocks, degrees + priorDegrees(shape, shocks.rows), squares);
    for (let j = 0; this.model.shockForm === ShockForm.Diagonal && j < shocks.rows; j++)
      shocks.set(j, j, step.inverseGamma(shocks.get(j, j), shape + 0.5 * degrees, 0.5 * squares.get(j, j)));
    return true;
  }

  /** Returns the columns G_i'(y_i - G_i C_i) (r x N), where C_i holds the fixed loadings of series i. */
  private crossLessFixed(moments: FilteredMoments): Matrix {
    const fixed = asMatrix(this.model.fixed);
    const cross = moments.cross.clone();
    for (let d = 0; d < fixed.rows; d++) {
      for (let i = 0; i < fixed.cols; i++) {
        if (fixed.get(d, i) !== 0)
          for (let c = 0; c < fixed.rows; c++) cross.add(c, i, -moments.gram(i, c, d) * fixed.get(d, i));
      }
    }
    return cross;
  }

  /**
   * Before ties and signs, the loadings that are not fixed are N(K^-1 c, K^-1) (sections 4.2.3 and 6.1), where
   *
   *   K = R^-1 kron G'G + diag(the prior's precisions),    c = vec(G'(Y - G C) R^-1)
   *
   * K is block diagonal over the groups of linked series, so each group takes only its own rows and columns.
   */
  private stepLoadings(step: Conditionals, moments: FilteredMoments, from: IdentifiedDraw, to: IdentifiedDraw): bool {
    const model = this.model;
    const cross = this.crossLessFixed(moments);
    const errors = new ErrorPrecision(model, from);
    const scores = errors.weigh(cross).flat();
    const stream = step.stream;
    if (stream) this.shared.draw(stream, to.state, moments.commonGram(), cross);
    const start = mark();
    for (let g = 0; g < this.spaces.length; g++) {
      if (stream && this.shared.includes(g)) continue;
      const linked = model.linked[g];
      const cells = linked.cells;
      const precision = Matrix.uninitialized(cells.length, cells.length);
      const linear = Vector.uninitialized(cells.length);
      for (let a = 0; a < cells.length; a++) {
        const i = linked.series[a];
        const c = linked.regressors[a];
        for (let b = 0; b <= a; b++)
          precision.set(a, b, errors.between(i, linked.series[b]) * moments.gram(i, c, linked.regressors[b]));
        precision.add(a, a, model.regressorPrecisions[c] * model.seriesPrecisions[i]);
        linear.set(a, scores.get(cells[a]));
      }
      if (!this.spaces[g].step(step, to.state.loadings, precision, linear)) return false;
      this.credit(step, linked.series[0]);
      release(start);
    }
    return true;
  }

  /** With white errors, e_i'e_i = x_i'x_i + lambda_i'(F F' lambda_i - 2 F x_i) needs no pass over the data. */
  private stepWhiteErrors(step: Conditionals, moments: FilteredMoments, state: FactorState): void {
    // F F' Lambda' - 2 F x'    (r x N)
    const brackets = addMatrix(combineRows(moments.commonGram(), state.loadings), -2, moments.cross);
    const squares = this.squares.clone();
    for (let c = 0; c < brackets.rows; c++) addScaled(squares, 1, multiply(brackets.row(c), state.loadings.row(c)));
    for (let i = 0; i < squares.length; i++) {
      stepVariance(step, state, i, this.model.errorPrior, this.model.x.cols, squares.get(i));
      this.credit(step, i);
    }
  }

  /**
   * A block of R with the residuals E is IW(E E' + 2 diag(the prior's scales), T + the prior's degrees). Every other
   * series takes the step of gibbs-errors.ts.
   */
  private stepDependentErrors(step: Conditionals, regressors: Matrix, from: IdentifiedDraw, to: IdentifiedDraw): bool {
    const model = this.model;
    const residuals = residualsOf(asMatrix(model.x), to.state.loadings, regressors);
    const inBlock = new Int32Array(residuals.rows);
    for (let b = 0; b < model.errorBlocks.length; b++) {
      const members = model.errorBlocks[b].series;
      const squares = rowGram(gatherRows(residuals, members));
      for (let m = 0; m < members.length; m++) {
        squares.add(m, m, 2 * model.errorPrior.scales[members[m]]);
        inBlock[members[m]] = 1;
      }
      const degrees = <f64>residuals.cols + priorDegrees(model.errorPrior.shape, members.length);
      if (!step.inverseWishart(to.errorCovariances[b], degrees, squares)) return false;
      this.credit(step, members[0]);
      scatter(to.state.variances, members, to.errorCovariances[b].diagonal());
    }
    for (let i = 0; i < residuals.rows; i++) {
      if (!inBlock[i] && !stepErrors(step, from.state, to.state, residuals, i, model.errorPrior)) return false;
      this.credit(step, i);
    }
    return true;
  }
}
