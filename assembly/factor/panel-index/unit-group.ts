// The model of index-model.ts (Zirogiannis and Tripodis 2013, equations 1 and 2) for a group of units that is
// independent of all others. Where the units are separable each is a group, and otherwise all form one.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { transpose } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { addScaled, gather, multiply, takeRoots } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { constantModel } from "../../statespace/constant-model";
import { FilterPass } from "../../statespace/filter";
import { Transition } from "../../statespace/model";
import { fullLoadings, IndexDynamics, IndexForm } from "./index-model";
import { indexStart } from "./index-smoother";

/** The number of rows of Y in each group. */
export function groupRows(form: IndexForm): i32 {
  return form.noiseSlots.length / (form.separable ? form.units : 1);
}

@final
export class UnitGroup {
  /** The group's parts of B, of the diagonal of D, and of T, Q and G. */
  readonly loadings: Matrix;
  readonly noise: Vector;
  readonly dynamics: IndexDynamics;

  /**
   * The group is the one whose rows of Y start at `first`. The parameters must be ones at which the likelihood is
   * defined.
   */
  constructor(
    private readonly form: IndexForm,
    parameters: Vector,
    first: i32,
  ) {
    const rows = groupRows(form);
    this.noise = gather(parameters, form.noiseSlots.subarray(first, first + rows));
    this.loadings = form.separable
      ? Matrix.over(gather(parameters, form.loadingSlots.subarray(first, first + rows)), rows, 1)
      : fullLoadings(form, parameters);
    this.dynamics = form.separable
      ? IndexDynamics.ofUnit(parameters.get(form.persistenceSlots[first / rows]))
      : <IndexDynamics>IndexDynamics.of(form, parameters);
  }

  /**
   * Writes the standardized innovations chol(F)^-1 v (equation 65) of the group's rows y. A filter that takes a
   * period's values one at a time gives just these. A diffuse start has none for the first period. The innovation of a
   * missing value is NaN.
   */
  setInnovations(target: Matrix, y: Matrix): void {
    const transition = new Transition(this.dynamics.transition, this.dynamics.shocks);
    const start = indexStart(this.form, this.dynamics, y);
    const pass = new FilterPass(constantModel(start, this.loadings, this.noise, transition, transpose(y)));
    const skipped = i32(this.form.diffuse);
    for (let t = skipped; t < y.cols; t++) {
      // The filter numbers a period's values without its gaps.
      for (let i = 0, k = 0; i < y.rows; i++) {
        if (isNaN(y.get(i, t))) target.set(i, t - skipped, NaN);
        else target.set(i, t - skipped, pass.innovations.get(t, k) * sqrt(pass.steps[t].precisions.get(k++)));
      }
    }
  }

  /**
   * Fills `target` with a simulated sample that has the gaps of the group's rows y. U(1) is N(0, G), even if the fit had
   * a diffuse start.
   */
  simulate(target: Matrix, y: Matrix, stream: Stream): void {
    const units = this.loadings.cols;
    const shockRoot = new Cholesky(this.dynamics.shocks).lower;
    const noiseDeviations = takeRoots(this.noise.clone());
    let index = apply(new Cholesky(this.dynamics.covariance).lower, normals(stream, units));
    for (let t = 0; t < target.cols; t++) {
      // Y(t) = B U(t) + e(t)
      const errors = multiply(noiseDeviations, normals(stream, target.rows));
      target.setColumn(t, addScaled(apply(this.loadings, index), 1, errors));
      for (let i = 0; i < y.rows; i++) if (isNaN(y.get(i, t))) target.set(i, t, NaN);
      // U(t + 1) = T U(t) + eta(t)
      const shocks = apply(shockRoot, normals(stream, units));
      index = addScaled(apply(this.dynamics.transition, index), 1, shocks);
    }
  }
}
