import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { apply } from "../../linalg/matrix-vector";
import { addScaled, dot, multiplyInto } from "../../linalg/vectors";
import { Weights } from "../../resampling/kinds";
import { KClass } from "./k-class";
import { IvStatistic, IvWorld } from "./kinds";
import { IvModel, IvSample } from "./sample";
import { IvTester } from "./statistics";
import { imposesNull, Population } from "./worlds";

export class IvProblem {
  model!: IvModel;
  statistic: IvStatistic;
  world: IvWorld;
  wild: bool;
  weights: Weights;
  /** The weights of the coefficients in the combination that is tested. */
  contrast!: Float64Array;
  /** A row for each null: the value of the combination or, with more columns, of every coefficient. */
  nulls!: Dense;
}

/** The sample, and what each null makes of it. */
@final
export class IvHypotheses {
  readonly sample: IvSample;
  readonly tester: IvTester;
  readonly estimate: KClass;

  constructor(readonly problem: IvProblem) {
    const sample = new IvSample(problem.model);
    const k = sample.units.length;
    const contrast = Vector.zeros(1 + k);
    multiplyInto(contrast.part(1, k), asVector(problem.contrast), sample.units);
    const tester = new IvTester(problem.model, problem.statistic, contrast, sample.system);
    this.sample = sample;
    this.tester = tester;
    this.estimate = tester.fit(sample.system);
  }

  get count(): i32 {
    return this.problem.nulls.rows;
  }

  /** The combination's value where y - X beta has the given weights. */
  valueAt(residual: Vector): f64 {
    return dot(asVector(this.problem.contrast), this.sample.origins) - dot(this.tester.contrast, residual);
  }

  /** The weights that give y - X beta0 and X. Coefficients that the null leaves free are estimated under it. */
  shiftTo(values: Vector): Matrix {
    const shift = Matrix.identity(this.tester.contrast.length);
    if (values.length > 1) {
      for (let j = 0; j < values.length; j++)
        shift.set(0, 1 + j, (this.sample.origins.get(j) - values.get(j)) / this.sample.units.get(j));
      return shift;
    }
    const direction = apply(this.estimate.inverse, this.tester.contrast);
    const step = (this.valueAt(this.estimate.residual) - values.get(0)) / dot(this.tester.contrast, direction);
    addScaled(shift.row(0).copyFrom(this.estimate.residual), step, direction);
    return shift;
  }

  shiftToEstimate(): Matrix {
    const shift = Matrix.identity(this.tester.contrast.length);
    shift.row(0).copyFrom(this.estimate.residual);
    return shift;
  }

  nullAt(i: i32): Vector {
    return asMatrix(this.problem.nulls).row(i);
  }

  /** The sample's statistic. */
  observed(values: Vector): f64 {
    return this.tester.of(this.sample.system.transformed(this.shiftTo(values)));
  }

  population(values: Vector): Population {
    const world = this.problem.world;
    const shift = imposesNull(world) ? this.shiftTo(values) : this.shiftToEstimate();
    return new Population(this.sample.system, shift, world, values.length === shift.rows - 1);
  }
}
