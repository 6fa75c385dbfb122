// A state-space model of a complete panel and a target with gaps, whose errors may be autoregressive (Ng and Scanlan 2023). The panel is
// quasi-differenced and collapsed, so the filter's cost does not grow with it. The state is the factors' lags, and last the target's error and its lag.

import { Cursor } from "../../core/cursor";
import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, mirrorLower, scaleMatrix, stack, transpose, weighColumns } from "../../linalg/elementwise";
import { rowGram, rowProducts, rowSquares } from "../../linalg/long-rows";
import { solveLyapunov } from "../../linalg/lyapunov";
import { addOuterProduct, sandwich } from "../../linalg/products";
import { addScaled } from "../../linalg/vectors";
import { LinkMoments, SeriesRegression } from "../../nowcast/dynamic-factor/series-regression";
import { EmSteps } from "../../optimize/squarem";
import { CollapsedPanel, constantModel, startAround } from "../../statespace/constant-model";
import { FilterPass } from "../../statespace/filter";
import { Measurement, StateSpace, Transition } from "../../statespace/model";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { companion } from "../../statistics/companion";
import { lagged, withLags } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";

/** Views of one vector. The target is the last series. */
@final
export class JointParameters {
  readonly loadings: Matrix;
  readonly persistence: Vector;
  readonly variances: Vector;
  readonly slopes: Matrix;
  readonly shocks: Matrix;

  constructor(
    readonly all: Vector,
    series: i32,
    factors: i32,
    lags: i32,
  ) {
    const cursor = new Cursor(all);
    this.loadings = cursor.matrix(factors, series);
    this.persistence = cursor.vector(series);
    this.variances = cursor.vector(series);
    this.slopes = cursor.matrix(factors, factors * lags);
    this.shocks = cursor.matrix(factors, factors);
  }

  get factorStates(): i32 {
    return max(this.slopes.cols, 2 * this.slopes.rows);
  }

  /** With a state for each of the last `errors` series' errors, and `spare` more. */
  transition(errors: i32, spare: i32): Transition {
    const first = this.factorStates;
    const r = this.slopes.rows;
    const matrix = Matrix.zeros(first + errors + spare, first + errors + spare);
    const noise = Matrix.zeros(matrix.rows, matrix.rows);
    matrix.block(0, 0, first, first).copyFrom(companion(this.slopes, first / r));
    noise.block(0, 0, r, r).copyFrom(this.shocks);
    for (let j = 0; j < errors; j++) {
      matrix.set(first + j, first + j, this.persistence.get(this.variances.length - errors + j));
      noise.set(first + j, first + j, this.variances.get(this.variances.length - errors + j));
    }
    if (spare > 0) matrix.set(matrix.rows - 1, matrix.rows - 2, 1);
    return new Transition(matrix, noise);
  }

  /** The target, `lag` periods ago, as weights on the state. */
  setTargetRow(row: Vector, lag: i32): Vector {
    const r = this.slopes.rows;
    row
      .fill(0)
      .part(lag * r, r)
      .copyFrom(this.loadings.column(this.loadings.cols - 1));
    row.set(row.length - 2 + lag, 1);
    return row;
  }
}

export class JointSteps extends EmSteps {
  /** Of the last model: what its filter's log-likelihood lacks. */
  private remainder: f64 = 0;

  constructor(
    readonly x: Matrix,
    readonly target: Vector,
    private readonly factors: i32,
    private readonly lags: i32,
    private readonly autoregressive: bool,
  ) {
    super();
  }

  parametersOf(all: Vector): JointParameters {
    return new JointParameters(all, this.x.rows + 1, this.factors, this.lags);
  }

  /** Estimation takes the panel's first period as given; `whole` uses it too. With `differenced` the target's consecutive values alone count. */
  modelAt(now: JointParameters, whole: bool, differenced: bool): StateSpace | null {
    const x = this.x;
    const r = this.factors;
    const transition = now.transition(1, 1);
    const initial =
      new Cholesky(now.shocks).ok && now.variances.get(x.rows) > 0
        ? solveLyapunov(transition.forward.dense, transition.noise)
        : null;
    if (initial === null) return null;
    const loadings = now.loadings.block(0, 0, r, x.rows);
    const variances = now.variances.part(0, x.rows);
    const filtered = lagged(x, 1, 0).clone();
    for (let i = 0; i < x.rows; i++)
      addScaled(filtered.row(i), -now.persistence.get(i), x.row(i).part(0, filtered.cols));
    const panel = new CollapsedPanel(
      filtered,
      rowSquares(filtered),
      stack(loadings, scaleMatrix(weighColumns(loadings, now.persistence.part(0, x.rows)), -1)),
      variances,
    );
    const rank = panel.design.rows;
    this.remainder = panel.remainder;

    const design = Matrix.zeros(1 + rank, initial.rows);
    const noise = Vector.uninitialized(1 + rank).fill(1);
    const y = Matrix.uninitialized(x.cols, 1 + rank);
    noise.set(0, 0);
    design.block(1, 0, rank, 2 * r).copyFrom(panel.design);
    now.setTargetRow(design.row(0), 0);
    y.row(0).fill(NaN);
    y.block(1, 1, x.cols - 1, rank).copyFrom(panel.y);
    y.setColumn(0, this.target);
    if (differenced) {
      addScaled(design.row(0), -now.persistence.get(x.rows), now.setTargetRow(Vector.zeros(initial.rows), 1));
      for (let t = 0; t < x.cols; t++) y.add(t, 0, t > 0 ? -now.persistence.get(x.rows) * this.target.get(t - 1) : NaN);
    }
    const model = constantModel(startAround(initial), design, noise, transition, y, cycleOf(this.target));
    if (whole) this.addFirstPeriod(model, now);
    return isFinite(this.remainder) ? model : null;
  }

  private addFirstPeriod(model: StateSpace, now: JointParameters): void {
    const first = this.x.block(0, 0, this.x.rows, 1);
    const variances = Vector.uninitialized(first.rows);
    for (let i = 0; i < first.rows; i++)
      variances.set(i, now.variances.get(i) / (1 - now.persistence.get(i) * now.persistence.get(i)));
    const panel = new CollapsedPanel(
      first,
      rowSquares(first),
      now.loadings.block(0, 0, this.factors, first.rows),
      variances,
    );
    const seen = model.measurements[0].design;
    const design = stack(seen, Matrix.zeros(panel.design.rows, seen.cols));
    design.block(seen.rows, 0, panel.design.rows, this.factors).copyFrom(panel.design);
    const noise = Vector.zeros(design.rows);
    noise.part(seen.rows, panel.design.rows).fill(1);
    model.measurements[0] = new Measurement(design, noise);
    model.y.row(0).part(seen.rows, panel.design.rows).copyFrom(panel.y.row(0));
  }

  step(all: Vector, next: Vector): f64 {
    const now = this.parametersOf(all);
    const model = this.modelAt(now, false, false);
    if (model === null) return -Infinity;
    const pass = new FilterPass(model);
    const r = this.factors;
    const found = new SmoothedMoments(pass, r);
    const later = addMatrix(found.all.clone(), -1, found.first);
    const best = this.parametersOf(next.copyFrom(all));
    const means = lagged(found.means.rowRange(0, 2 * r), 1, 0);
    // The order of a regression's moments: f(t), x(t), f(t - 1), x(t - 1).
    const factors = range(2 * r).map((j: i32, _: i32, whole: Int32Array) => j + j / (whole.length >> 1));
    const own = range(2);
    own[0] = r;
    own[1] = 2 * r + 1;
    const moments = Matrix.uninitialized(2 * r + 2, 2 * r + 2);
    moments.place(factors, factors, later.block(0, 0, 2 * r, 2 * r));
    for (let i = 0; i < this.x.rows; i++) {
      const series = withLags(this.x.row(i), 1);
      const cross = rowProducts(series, means);
      moments.place(own, own, rowGram(series));
      moments.place(own, factors, cross);
      moments.place(factors, own, transpose(cross));
      this.updateSeries(best, i, moments);
    }
    // The target's latent values are the complete data, or EM could never move its loadings.
    const fromStates = Matrix.zeros(2 * r + 2, later.rows);
    for (let j = 0; j < 2 * r; j++) fromStates.set(factors[j], j, 1);
    for (let lag = 0; lag < 2; lag++) now.setTargetRow(fromStates.row(own[lag]), lag);
    this.updateSeries(best, this.x.rows, sandwich(fromStates, later));

    const size = best.slopes.cols;
    const cross = found.lagged.block(0, 0, r, size);
    const slopes = transpose(
      new Cholesky(addMatrix(found.all.clone(), -1, found.last).block(0, 0, size, size)).solve(transpose(cross)),
    );
    if (isStable(slopes))
      scaleMatrix(
        addOuterProduct(best.shocks.copyFrom(later.block(0, 0, r, r)), -1, best.slopes.copyFrom(slopes), cross),
        1 / <f64>means.cols,
      );
    mirrorLower(best.shocks);
    return pass.means.logLikelihood + this.remainder;
  }

  private updateSeries(best: JointParameters, i: i32, moments: Matrix): void {
    const links = new StaticArray<LinkMoments>(1);
    links[0] = new LinkMoments(1, this.x.cols - 1, moments);
    const regression = new SeriesRegression(links);
    const loadings = regression.bestLoadings(best.persistence.get(i), range(this.factors));
    regression.setLoadings(loadings);
    best.loadings.setColumn(i, loadings);
    if (this.autoregressive) best.persistence.set(i, regression.bestPersistence(best.persistence.get(i)));
    best.variances.set(i, regression.bestVariance(best.persistence.get(i)));
  }

  /** The same model with every series' error in the state. Its cost grows with the cube of the series. */
  expandedModelAt(now: JointParameters): StateSpace {
    const n = now.variances.length;
    const transition = now.transition(n, 0);
    const design = Matrix.zeros(n, now.factorStates + n);
    design.block(0, 0, n, this.factors).copyFrom(transpose(now.loadings));
    design.block(0, now.factorStates, n, n).copyFrom(Matrix.identity(n));
    return constantModel(
      startAround(<Matrix>solveLyapunov(transition.forward.dense, transition.noise)),
      design,
      Vector.zeros(n),
      transition,
      transpose(stack(this.x, Matrix.ofRow(this.target))),
      cycleOf(this.target),
    );
  }
}

/** The distance between the first two values that are seen, if it is short. */
function cycleOf(y: Vector): i32 {
  for (let t = 0, first = -1; t < y.length; t++) {
    if (isNaN(y.get(t))) continue;
    if (first >= 0) return t - first <= 12 ? t - first : 1;
    first = t;
  }
  return 1;
}
