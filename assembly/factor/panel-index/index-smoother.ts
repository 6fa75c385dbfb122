// The likelihood and the smoothed indices of a panel of units, for given loadings and noise.

import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaledAt, dotAt } from "../../linalg/contiguous";
import { transpose } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { gather } from "../../linalg/vectors";
import { CollapsedPanel, startAround } from "../../statespace/constant-model";
import { FilterPass, filterLikelihood } from "../../statespace/filter";
import { InitialState, StateSpace, Transition } from "../../statespace/model";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { fullLoadings, IndexDynamics, IndexForm } from "./index-model";

@final
export class IndexMoments {
  constructor(
    readonly logLikelihood: f64,
    /** A row for each unit. */
    readonly means: Matrix,
    readonly variances: Matrix,
    /** The sum of E[U U']: whole, or where the units are separable its diagonal as one row. */
    readonly squares: Matrix,
  ) {}
}

/** A diffuse start leaves the first period out of the likelihood. */
export abstract class IndexSmoother {
  /** At the dynamics in x; -Infinity if they are not allowed. */
  abstract logLikelihood(x: Vector): f64;
  /** Unless `dynamic`, the periods count as independent. */
  abstract smooth(x: Vector, dynamic: bool): IndexMoments | null;

  static of(form: IndexForm, y: Matrix, x: Vector): IndexSmoother {
    if (form.separable) return new SeparateUnits(form, y, x);
    return new CoupledUnits(form, y, x);
  }
}

/** A unit's data speak of its index through s = sum b y / d, with the information h = sum b^2 / d. */
export class SeparateUnits extends IndexSmoother {
  private readonly scores: Matrix;
  private readonly information: Vector;
  /** Minus twice the log density of noise alone: in the first period, and in all. */
  private firstDeviance: f64 = 0;
  private deviance: f64 = 0;

  constructor(
    private readonly form: IndexForm,
    y: Matrix,
    x: Vector,
  ) {
    super();
    this.scores = Matrix.zeros(form.units, y.cols);
    this.information = Vector.zeros(form.units);
    const p = y.rows / form.units;
    const logs = x.clone();
    for (let slot = form.noiseSlots[0]; slot <= form.noiseSlots[y.rows - 1]; slot++)
      logs.set(slot, LOG_TWO_PI + Math.log(x.get(slot)));
    for (let row = 0; row < y.rows; row++) {
      const b = x.get(form.loadingSlots[row]);
      const precision = 1 / x.get(form.noiseSlots[row]);
      addScaledAt(y.cols, this.scores.at(row / p), b * precision, y.at(row));
      this.information.add(row / p, b * b * precision);
      this.firstDeviance += logs.get(form.noiseSlots[row]) + precision * y.get(row, 0) * y.get(row, 0);
      this.deviance += <f64>y.cols * logs.get(form.noiseSlots[row]) + precision * dotAt(y.cols, y.at(row), y.at(row));
    }
  }

  /** Unit j's part of the log-likelihood. The filtered means and variances go to the two rows of `path`. */
  filter(j: i32, phi: f64, diffuse: bool, path: Matrix): f64 {
    const h = this.information.get(j);
    let a: f64 = 0;
    let variance: f64 = 1;
    let total: f64 = 0;
    let determinant: f64 = 1;
    for (let t = 0; t < path.cols; t++) {
      const s = this.scores.get(j, t);
      const filtered = diffuse && t === 0 ? 1 / h : variance / (1 + variance * h);
      if (!diffuse || t > 0) {
        total += 2 * a * s - h * a * a + filtered * (s - h * a) * (s - h * a);
        determinant *= 1 + variance * h;
      }
      if (determinant > 1e100) {
        total -= Math.log(determinant);
        determinant = 1;
      }
      path.set(0, t, a + filtered * (s - h * a));
      path.set(1, t, filtered);
      a = phi * path.get(0, t);
      variance = 1 + phi * phi * (filtered - 1);
    }
    return 0.5 * (total - Math.log(determinant));
  }

  newPath(): Matrix {
    return Matrix.uninitialized(2, this.scores.cols);
  }

  private noiseAlone(diffuse: bool): f64 {
    return -0.5 * (this.deviance - (diffuse ? this.firstDeviance : 0));
  }

  logLikelihood(x: Vector): f64 {
    const path = this.newPath();
    let total = this.noiseAlone(this.form.diffuse);
    for (let j = 0; j < this.form.units; j++) {
      const phi = x.get(this.form.persistenceSlots[j]);
      total += abs(phi) < 1 ? this.filter(j, phi, this.form.diffuse, path) : -Infinity;
    }
    return total;
  }

  smooth(x: Vector, dynamic: bool): IndexMoments | null {
    const form = this.form;
    const path = this.newPath();
    const means = Matrix.uninitialized(form.units, path.cols);
    const variances = Matrix.uninitialized(form.units, path.cols);
    const squares = Matrix.zeros(1, form.units);
    let total = this.noiseAlone(dynamic && form.diffuse);
    for (let j = 0; j < form.units; j++) {
      const phi = dynamic ? x.get(form.persistenceSlots[j]) : 0;
      if (!(abs(phi) < 1)) return null;
      total += this.filter(j, phi, dynamic && form.diffuse, path);
      for (let t = path.cols - 1; t >= 0; t--) {
        const predicted = 1 + phi * phi * (path.get(1, t) - 1);
        const gain = (phi * path.get(1, t)) / predicted;
        const later = t + 1 < path.cols;
        means.set(j, t, path.get(0, t) + (later ? gain * (means.get(j, t + 1) - phi * path.get(0, t)) : 0));
        variances.set(j, t, path.get(1, t) + (later ? gain * gain * (variances.get(j, t + 1) - predicted) : 0));
        squares.add(0, j, means.get(j, t) * means.get(j, t) + variances.get(j, t));
      }
    }
    return isFinite(total) ? new IndexMoments(total, means, variances, squares) : null;
  }
}

export function indexStart(dynamics: IndexDynamics, diffuse: bool): InitialState {
  const n = dynamics.covariance.rows;
  return diffuse
    ? new InitialState(Vector.zeros(n), Matrix.zeros(n, n), Matrix.identity(n))
    : startAround(dynamics.covariance);
}

class CoupledUnits extends IndexSmoother {
  private readonly panel: CollapsedPanel;
  private readonly firstRemainder: f64;

  constructor(
    private readonly form: IndexForm,
    y: Matrix,
    x: Vector,
  ) {
    super();
    const loadings = transpose(fullLoadings(form, x));
    const noise = gather(x, form.noiseSlots);
    const first = y.block(0, 0, y.rows, 1);
    this.panel = new CollapsedPanel(y, rowSquares(y), loadings, noise);
    this.firstRemainder = form.diffuse ? new CollapsedPanel(first, rowSquares(first), loadings, noise).remainder : 0;
  }

  private modelAt(x: Vector, dynamic: bool): StateSpace | null {
    const found = IndexDynamics.of(this.form, x);
    if (found === null) return null;
    const transition = dynamic
      ? new Transition(found.transition, found.shocks)
      : new Transition(found.transition.clear(), found.covariance);
    return this.panel.toModel(indexStart(found, dynamic && this.form.diffuse), transition);
  }

  /** What the filter's value lacks. */
  private remainderOf(model: StateSpace): f64 {
    if (model.initial.diffuse.rows === 0) return this.panel.remainder;
    return (
      this.panel.remainder -
      this.firstRemainder -
      filterLikelihood(model.withData(model.y.rowRange(0, 1))).logLikelihood
    );
  }

  logLikelihood(x: Vector): f64 {
    const model = this.modelAt(x, true);
    return model ? filterLikelihood(model).logLikelihood + this.remainderOf(model) : -Infinity;
  }

  smooth(x: Vector, dynamic: bool): IndexMoments | null {
    const model = this.modelAt(x, dynamic);
    if (model === null || !isFinite(this.panel.remainder)) return null;
    const pass = new FilterPass(model);
    const found = new SmoothedMoments(pass, 0);
    return new IndexMoments(
      pass.means.logLikelihood + this.remainderOf(model),
      found.means,
      found.variances,
      found.all,
    );
  }
}
