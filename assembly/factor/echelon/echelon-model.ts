// x(t) = d(L) z(t) + noise, with c(L) z(t) = shocks, in echelon form; and its restricted EM (Koistinen and Funovits 2022).

import { asMatrix, Dense } from "../../core/boundary";
import { Cursor } from "../../core/cursor";
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, gatherRows, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowProducts, rowSquares } from "../../linalg/long-rows";
import { addProduct, addSandwich, product } from "../../linalg/products";
import { addScaled, gather, multiply, scatter, sum } from "../../linalg/vectors";
import { EmSteps } from "../../optimize/squarem";
import { CollapsedPanel, startAround } from "../../statespace/constant-model";
import { FilterPass } from "../../statespace/filter";
import { Transition } from "../../statespace/model";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { companion, stationaryCovariance } from "../../statistics/companion";
import { isStable } from "../../statistics/stability";

/** Of a standardized series' noise. */
export const LEAST_VARIANCE: f64 = 1e-6;
const MOST_HALVINGS = 30;

export class EchelonTemplate {
  /** The Kronecker indices. */
  indices!: Int32Array;
  /** Flags the free entries of [c_0 c_1 ... c_p]. */
  free!: Dense;
  loadingLags: i32;
}

/** Views of one vector. */
@final
export class EchelonParameters {
  /** [d_0 ... d_s]', with the anchors as its first columns. */
  readonly loadings: Matrix;
  readonly slopes: Matrix;
  readonly shocks: Matrix;
  readonly variances: Vector;

  constructor(
    readonly all: Vector,
    template: EchelonTemplate,
    series: i32,
  ) {
    const q = template.indices.length;
    const cursor = new Cursor(all);
    this.loadings = cursor.matrix(q * (template.loadingLags + 1), series);
    this.slopes = cursor.matrix(q, template.free.cols - q);
    this.shocks = cursor.matrix(q, q);
    this.variances = cursor.vector(series);
  }

  static zeros(template: EchelonTemplate, series: i32): EchelonParameters {
    const q = template.indices.length;
    return new EchelonParameters(
      Vector.zeros(q * ((template.loadingLags + 1) * series + template.free.cols) + series),
      template,
      series,
    );
  }
}

/** The sums of the second moments that the M-step needs. */
@final
export class EchelonMoments {
  constructor(
    /** Of the state with itself, and with each series. */
    readonly states: Matrix,
    readonly series: Matrix,
    /** Of z with itself, of z with its lags, and of those lags. */
    readonly present: Matrix,
    readonly cross: Matrix,
    readonly past: Matrix,
    readonly periods: f64,
  ) {}
}

export class EchelonSteps extends EmSteps {
  /** Of the last step. */
  smoothed: SmoothedMoments | null = null;
  private readonly squares: Vector;

  constructor(
    readonly x: Matrix,
    readonly template: EchelonTemplate,
    private readonly commonNoise: bool,
  ) {
    super();
    this.squares = rowSquares(x);
  }

  parametersOf(all: Vector): EchelonParameters {
    return new EchelonParameters(all, this.template, this.x.rows);
  }

  step(all: Vector, next: Vector): f64 {
    const now = this.parametersOf(all);
    const q = now.shocks.rows;
    const lags = max(now.slopes.cols, now.loadings.rows) / q;
    const initial = new Cholesky(now.shocks).ok ? stationaryCovariance(now.slopes, now.shocks, lags) : null;
    if (initial === null) return -Infinity;
    const panel = new CollapsedPanel(this.x, this.squares, now.loadings, now.variances);
    if (!isFinite(panel.remainder)) return -Infinity;
    const pass = new FilterPass(
      panel.toModel(startAround(initial), new Transition(companion(now.slopes, lags), now.shocks)),
    );
    const found = new SmoothedMoments(pass, q);
    const past = now.slopes.cols;
    const moments = new EchelonMoments(
      found.all,
      rowProducts(found.means.rowRange(0, now.loadings.rows), this.x),
      addMatrix(found.all.clone(), -1, found.first).block(0, 0, q, q),
      found.lagged.block(0, 0, q, past),
      addMatrix(found.all.clone(), -1, found.last).block(0, 0, past, past),
      this.x.cols,
    );
    this.smoothed = found;
    return this.maximize(moments, this.parametersOf(next.copyFrom(all)))
      ? pass.means.logLikelihood + panel.remainder
      : -Infinity;
  }

  /** Replaces the parameters. Returns false if the moments are singular. */
  maximize(moments: EchelonMoments, parameters: EchelonParameters): bool {
    const q = parameters.shocks.rows;
    const loadings = parameters.loadings.clear();
    const flags = new Int32Array(loadings.rows);
    for (let c = 0; c < flags.length; c++) flags[c] = i32(c / q <= this.template.indices[c % q]);
    const free = positionsOf(flags);
    const states = moments.states.block(0, 0, loadings.rows, loadings.rows);
    // An anchor has d_0 = I, so its own z comes off first.
    const anchors = addMatrix(
      moments.series.block(0, 0, loadings.rows, q).clone(),
      -1,
      states.block(0, 0, loadings.rows, q),
    );
    loadings.block(0, 0, q, q).copyFrom(Matrix.identity(q));
    if (!regressOn(free.subarray(q), states, anchors, loadings.block(0, 0, loadings.rows, q))) return false;
    if (
      !regressOn(
        free,
        states,
        moments.series.block(0, q, loadings.rows, loadings.cols - q),
        loadings.block(0, q, loadings.rows, loadings.cols - q),
      )
    )
      return false;

    const halves = addProduct(scaleMatrix(moments.series.clone(), -2), 1, states, loadings);
    const variances = parameters.variances.copyFrom(this.squares);
    for (let c = 0; c < loadings.rows; c++) addScaled(variances, 1, multiply(halves.row(c), loadings.row(c)));
    if (this.commonNoise) variances.fill(sum(variances) / <f64>variances.length);
    for (let i = 0; i < variances.length; i++)
      variances.set(i, max(variances.get(i) / moments.periods, LEAST_VARIANCE));
    return this.maximizeDynamics(moments, parameters);
  }

  /** With zeros in c the equations have different regressors, so the shocks' covariance weighs them. */
  private maximizeDynamics(moments: EchelonMoments, parameters: EchelonParameters): bool {
    const slopes = parameters.slopes;
    const q = slopes.rows;
    const weights = new Cholesky(parameters.shocks).inverse();
    const flags = new Int32Array(q * slopes.cols);
    for (let c = 0; c < flags.length; c++)
      flags[c] = <i32>asMatrix(this.template.free).get(c / slopes.cols, q + (c % slopes.cols));
    const free = positionsOf(flags);
    const system = Matrix.uninitialized(free.length, free.length);
    for (let a = 0; a < free.length; a++) {
      for (let b = 0; b <= a; b++)
        system.set(
          a,
          b,
          weights.get(free[a] / slopes.cols, free[b] / slopes.cols) *
            moments.past.get(free[a] % slopes.cols, free[b] % slopes.cols),
        );
    }
    const root = new Cholesky(system);
    if (!root.ok) return false;
    const before = slopes.clone();
    scatter(slopes.flat(), free, root.solveVector(gather(product(weights, moments.cross).flat(), free)));
    for (let halvings = 0; halvings < MOST_HALVINGS && !isStable(slopes); halvings++)
      scaleMatrix(addMatrix(slopes, 1, before), 0.5);
    const explained = rowProducts(slopes, moments.cross);
    const shocks = addMatrix(
      parameters.shocks.copyFrom(moments.present),
      -1,
      addMatrix(transpose(explained), 1, explained),
    );
    scaleMatrix(addSandwich(shocks, 1, slopes, moments.past), 1 / (moments.periods - 1));
    return true;
  }
}

function regressOn(rows: Int32Array, moments: Matrix, products: Matrix, target: Matrix): bool {
  const root = new Cholesky(moments.select(rows, rows));
  if (root.ok) target.place(rows, range(target.cols), root.solve(gatherRows(products, rows)));
  return root.ok;
}
