// The Gibbs sampler of Bai and Wang (2012).

import { mark, release } from "../../core/arena";
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { logDeterminant } from "../../linalg/cholesky";
import { addMatrix, addToDiagonal, gatherRows, transpose, transposeInto } from "../../linalg/elementwise";
import { rowGram, rowSquares } from "../../linalg/long-rows";
import { addGram, product } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { smallCholesky } from "../../linalg/small";
import { solveLower } from "../../linalg/triangular";
import { addScaled, dot, multiply, norm, scatter } from "../../linalg/vectors";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { Conditionals } from "../../mcmc/conditionals";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Span } from "../../resampling/replicate";
import { lagDesign } from "../../statistics/lags";
import { FilteredMoments, residualsOf, stepErrors } from "./gibbs-errors";
import { filteredTwice } from "./gibbs-path";
import { FactorState } from "./gibbs-state";
import { ErrorPrecision, FactorPosterior, IdentifiedDraw, IdentifiedModel } from "./identified-model";
import { ShockForm } from "./kinds";
import { LoadingSpace } from "./restricted-loadings";
import { SharedRegressions } from "./shared-regressions";

/** Chains start this far apart, in standard deviations of the factors. */
const SCATTER: f64 = 0.3;

/** The parameters given the factors, one block after another. */
@final
export class ParameterSteps {
  readonly spaces: LoadingSpace[] = [];

  private readonly shared: SharedRegressions;
  private readonly squares: Vector;

  constructor(private readonly model: IdentifiedModel) {
    this.shared = new SharedRegressions(model);
    this.squares = rowSquares(asMatrix(model.x));
    for (let g = 0; g < model.linked.length; g++) this.spaces.push(new LoadingSpace(model.linked[g]));
  }

  /** The factors are those of `from`. The two may be one draw. */
  run(step: Conditionals, from: IdentifiedDraw, to: IdentifiedDraw): bool {
    const regressors = from.state.regressors();
    const moments = new FilteredMoments(
      regressors,
      filteredTwice(asMatrix(this.model.x), from.state.errorSlopes),
      from.state.errorSlopes,
    );
    if (!this.stepDynamics(step, from.state.factors, to) || !this.stepLoadings(step, moments, from, to)) return false;
    if (this.model.shape.errorLags > 0 || this.model.errorBlocks.length > 0)
      return this.stepAllErrors(step, regressors, from, to);
    this.stepVariances(step, moments, to.state);
    return true;
  }

  private stepDynamics(step: Conditionals, factors: Matrix, to: IdentifiedDraw): bool {
    const model = this.model;
    const k = factors.rows;
    const lags = model.shape.lags;
    if (!model.diagonalDynamics) return this.stepVar(step, factors, to.state.slopes, to.shocks, 0);
    for (let j = 0; j < k; j++) {
      const own = Matrix.uninitialized(1, lags);
      for (let lag = 0; lag < lags; lag++) own.set(0, lag, to.state.slopes.get(j, lag * k + j));
      if (!this.stepVar(step, factors.rowRange(j, 1), own, to.shocks.block(j, j, 1, 1), j)) return false;
      for (let lag = 0; lag < lags; lag++) to.state.slopes.set(j, lag * k + j, own.get(0, lag));
    }
    return true;
  }

  /** Q with the slopes integrated out, and then the slopes given Q. `first` is the position of the first of these factors. */
  private stepVar(step: Conditionals, factors: Matrix, slopes: Matrix, shocks: Matrix, first: i32): bool {
    const model = this.model;
    const k = factors.rows;
    const size = slopes.cols;
    const moments = rowGram(lagDesign(factors, size / k, factors.rowRange(0, 0), size / k));
    const lower = smallCholesky(addToDiagonal(moments.block(0, 0, size, size), model.slopePrecision), 0);
    if (lower === null) return false;
    const whitened = solveLower(lower, moments.block(0, size, size, k));
    const squares = addGram(moments.block(size, size, k, k), -1, whitened);
    const degrees = <f64>(factors.cols - size / k - (model.slopePrecision > 0 ? 0 : size));
    const shape = model.errorPrior.shape;
    for (let j = 0; j < k; j++) squares.add(j, j, 2 * model.shockScales[first + j]);
    if (model.shockForm === ShockForm.Full && !step.inverseWishart(shocks, degrees + priorDegrees(shape, k), squares))
      return false;
    for (let j = 0; model.shockForm === ShockForm.Diagonal && j < k; j++)
      shocks.set(j, j, step.inverseGamma(shocks.get(j, j), shape + 0.5 * degrees, 0.5 * squares.get(j, j)));

    // With Q = C C', the rows of C^-1 Phi are independent regressions of unit variance.
    const root = smallCholesky(shocks.clone(), 0);
    if (root === null) return false;
    const rows = solveLower(root, slopes.clone());
    const means = solveLower(root, transpose(whitened));
    for (let j = 0; j < k; j++) step.factoredNormal(rows.row(j), lower, means.row(j));
    if (step.stream) slopes.copyFrom(product(root, rows));
    else step.logDensity -= 0.5 * <f64>size * logDeterminant(root);
    return true;
  }

  private stepLoadings(step: Conditionals, moments: FilteredMoments, from: IdentifiedDraw, to: IdentifiedDraw): bool {
    const model = this.model;
    const series = model.x.rows;
    const fixed = asMatrix(model.fixed);
    const cross = moments.cross.clone();
    for (let d = 0; d < fixed.rows; d++) {
      for (let i = 0; i < series; i++) {
        if (fixed.get(d, i) !== 0)
          for (let c = 0; c < fixed.rows; c++) cross.add(c, i, -moments.gram(i, c, d) * fixed.get(d, i));
      }
    }
    const errors = new ErrorPrecision(model, from);
    const scores = errors.weigh(cross).flat();
    const stream = step.stream;
    if (stream) this.shared.draw(stream, to.state, moments.commonGram(), cross);
    const start = mark();
    for (let g = 0; g < this.spaces.length; g++) {
      if (stream && this.shared.patternOf[g] > 0) continue;
      const linked = model.linked[g];
      const cells = linked.cells;
      const precision = Matrix.uninitialized(cells.length, cells.length);
      const linear = Vector.uninitialized(cells.length);
      for (let a = 0; a < cells.length; a++) {
        const i = linked.owners[a];
        for (let b = 0; b <= a; b++)
          precision.set(
            a,
            b,
            errors.between(i, linked.owners[b]) * moments.gram(i, linked.regressors[a], linked.regressors[b]),
          );
        precision.add(a, a, model.regressorPrecisions[linked.regressors[a]] * model.seriesPrecisions[i]);
        linear.set(a, scores.get(cells[a]));
      }
      if (!this.spaces[g].step(step, to.state.loadings, precision, linear)) return false;
      release(start);
    }
    return true;
  }

  /** With white errors the residuals' squares are x'x + l'(G l - 2 c), and need no pass over the data. */
  private stepVariances(step: Conditionals, moments: FilteredMoments, state: FactorState): void {
    const prior = this.model.errorPrior;
    const halves = addMatrix(combineRows(moments.commonGram(), state.loadings), -2, moments.cross);
    const squares = this.squares.clone();
    for (let c = 0; c < halves.rows; c++) addScaled(squares, 1, multiply(halves.row(c), state.loadings.row(c)));
    for (let i = 0; i < squares.length; i++)
      state.variances.set(
        i,
        step.inverseGamma(
          state.variances.get(i),
          prior.shape + 0.5 * <f64>this.model.x.cols,
          prior.scales[i] + 0.5 * max(squares.get(i), 0),
        ),
      );
  }

  private stepAllErrors(step: Conditionals, regressors: Matrix, from: IdentifiedDraw, to: IdentifiedDraw): bool {
    const model = this.model;
    const residuals = residualsOf(asMatrix(model.x), to.state.loadings, regressors);
    const done = new Int32Array(residuals.rows);
    for (let b = 0; b < model.errorBlocks.length; b++) {
      const members = model.errorBlocks[b].series;
      const squares = rowGram(gatherRows(residuals, members));
      for (let m = 0; m < members.length; m++) {
        squares.add(m, m, 2 * model.errorPrior.scales[members[m]]);
        done[members[m]] = 1;
      }
      if (
        !step.inverseWishart(
          to.errorCovariances[b],
          <f64>residuals.cols + priorDegrees(model.errorPrior.shape, members.length),
          squares,
        )
      )
        return false;
      scatter(to.state.variances, members, to.errorCovariances[b].diagonal());
    }
    for (let i = 0; i < residuals.rows; i++)
      if (!done[i] && !stepErrors(step, from.state, to.state, residuals, i, model.errorPrior)) return false;
    return true;
  }
}

/** Those of the inverse Wishart whose variances are each inverse gamma with the shape; none under Jeffreys' prior. */
function priorDegrees(shape: f64, size: i32): f64 {
  return shape > 0 ? 2 * shape + <f64>(size - 1) : 0;
}

@final
class IdentifiedSampler extends Sampler {
  private readonly now: IdentifiedDraw;
  private readonly steps: ParameterSteps;

  constructor(
    private readonly model: IdentifiedModel,
    width: i32,
    stream: Stream,
  ) {
    super();
    const x = asMatrix(model.x);
    const now = new IdentifiedDraw(Vector.zeros(width), model, x.cols);
    const steps = new ParameterSteps(model);
    const state = now.state;
    for (let j = 0; j < state.factors.rows; j++) {
      const start = asMatrix(model.start).row(j).part(0, x.cols);
      state.factors.row(j).part(model.shape.presample, x.cols).copyFrom(start);
      addScaled(state.factors.row(j), (SCATTER * norm(start)) / sqrt(<f64>x.cols), normals(stream, state.factors.cols));
    }
    state.loadings.copyFrom(asMatrix(model.fixed));
    for (let g = 0; g < steps.spaces.length; g++) steps.spaces[g].placeFeasible(state.loadings);
    for (let i = 0; i < x.rows; i++) state.variances.set(i, (0.5 * dot(x.row(i), x.row(i))) / <f64>x.cols);
    for (let b = 0; b < model.errorBlocks.length; b++) {
      const members = model.errorBlocks[b].series;
      for (let m = 0; m < members.length; m++) now.errorCovariances[b].set(m, m, state.variances.get(members[m]));
    }
    now.shocks.copyFrom(Matrix.identity(state.factors.rows));
    this.now = now;
    this.steps = steps;
  }

  sweep(stream: Stream): bool {
    const now = this.now;
    const factors = now.state.factors;
    if (!this.steps.run(new Conditionals(stream), now, now)) return false;
    for (let j = 0; j < factors.rows; j++) {
      const flip = this.model.flips[j];
      if (flip !== 0 && <f64>flip * now.state.loadings.flat().get(abs(flip) - 1) < 0) now.flip(j);
    }
    const path = new FactorPosterior(this.model, now).path;
    if (path === null) return false;
    transposeInto(factors, Matrix.over(path.draw(stream), factors.cols, factors.rows));
    return true;
  }

  record(_stream: Stream, row: Vector): void {
    row.copyFrom(this.now.row);
  }
}

export class IdentifiedProblem {
  model!: IdentifiedModel;
  schedule!: Schedule;
}

export function identifiedFactorChains(problem: IdentifiedProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next()) chains.run(new IdentifiedSampler(problem.model, problem.schedule.width, chains.stream));
  return chains.toBlock();
}
