// Null hypotheses about beta, in the symbols of system.ts. A null fixes a combination c'beta, or all of beta.
// Each is imposed by a change of variables, from Y to Y T' = M_Z [y1 - Y2 beta0, Y2], after which it says that
// the coefficients are zero. Davidson and MacKinnon (2008) make the same move before their equation (14).
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { apply } from "../../linalg/matrix-vector";
import { addScaled, dot, multiplyInto } from "../../linalg/vectors";
import { Weights } from "../../resampling/kinds";
import { BootstrapDgp, imposesNull, ResidualKind } from "./bootstrap-dgp";
import { KClass } from "./k-class";
import { IvDgp, IvStatistic } from "./kinds";
import { IvModel, IvSample } from "./sample";
import { TestStatistic } from "./statistics";

export class IvProblem {
  model!: IvModel;
  statistic: IvStatistic;
  dgp: IvDgp;
  /** Whether the residuals are multiplied by random weights, as in equation (19), instead of being resampled. */
  wild: bool;
  weights: Weights;
  /** c, in the data's units    (g) */
  contrast!: Float64Array;
  /** A row for each null. With one column it holds the value of c'beta, and with g columns all of beta0. */
  nulls!: Dense;
}

/** The sample, with its statistic and its bootstrap DGP under any null. A null is given as a row of `nulls` is. */
@final
export class IvHypotheses {
  readonly sample: IvSample;
  readonly statistic: TestStatistic;
  /** The unrestricted fit. */
  readonly estimate: KClass;

  constructor(readonly problem: IvProblem) {
    const sample = new IvSample(problem.model);
    const g = sample.units.length;
    const contrast = Vector.zeros(1 + g);
    multiplyInto(contrast.part(1, g), asVector(problem.contrast), sample.units);
    this.sample = sample;
    this.statistic = new TestStatistic(problem.model, problem.statistic, contrast, sample.system);
    this.estimate = KClass.of(sample.system, problem.model);
  }

  /** The number of nulls. */
  get count(): i32 {
    return this.problem.nulls.rows;
  }

  nullAt(i: i32): Vector {
    return asMatrix(this.problem.nulls).row(i);
  }

  /** c'beta at the OLS estimate. */
  get leastSquaresValue(): f64 {
    return dot(asVector(this.problem.contrast), this.sample.leastSquares);
  }

  /** c'beta, in the data's units, at the coefficients whose residuals have the weights (1, -b). */
  valueAt(residualWeights: Vector): f64 {
    return this.leastSquaresValue - dot(this.statistic.contrast, residualWeights);
  }

  /** T ((1 + g) x (1 + g)) for a null: the identity, with the weights (1, -b0) as its first row. */
  restrictedTransform(values: Vector): Matrix {
    const transform = Matrix.identity(this.statistic.contrast.length);
    if (values.length > 1) {
      for (let j = 0; j < values.length; j++)
        transform.set(0, 1 + j, (this.sample.leastSquares.get(j) - values.get(j)) / this.sample.units.get(j));
      return transform;
    }
    // The coefficients that the null leaves free are estimated under it: b0 = b - H^-1 c (c'beta - value) / c'H^-1 c.
    // For 2SLS that is the fit of equation (34). LIML and Fuller's estimator keep the mu of the unrestricted fit.
    const contrast = this.statistic.contrast;
    const direction = apply(this.estimate.inverse, contrast);
    const step = (this.valueAt(this.estimate.residualWeights) - values.get(0)) / dot(contrast, direction);
    addScaled(transform.row(0).copyFrom(this.estimate.residualWeights), step, direction);
    return transform;
  }

  /** T with the estimate in place of beta0. Draws from it test the estimate, which is true of them, as in equation (10). */
  unrestrictedTransform(): Matrix {
    const transform = Matrix.identity(this.statistic.contrast.length);
    transform.row(0).copyFrom(this.estimate.residualWeights);
    return transform;
  }

  /** The sample's statistic under a null. */
  observed(values: Vector): f64 {
    return this.statistic.of(this.sample.system.transformed(this.restrictedTransform(values)));
  }

  /** The bootstrap DGP for a null. The unrestricted DGPs are the same for all nulls. */
  dgpAt(values: Vector): BootstrapDgp {
    const system = this.sample.system;
    const dgp = this.problem.dgp;
    if (!imposesNull(dgp)) return new BootstrapDgp(system, this.unrestrictedTransform(), dgp, ResidualKind.Iv);
    const residuals = values.length === this.sample.units.length ? ResidualKind.LeastSquares : ResidualKind.Iv;
    return new BootstrapDgp(system, this.restrictedTransform(values), dgp, residuals);
  }
}
