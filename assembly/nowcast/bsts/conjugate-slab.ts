// The spike and slab of Scott and Varian (2014). Each predictor is chosen with all coefficients and the variance integrated out.
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addRankOne, apply } from "../../linalg/matrix-vector";
import { dot, gather, scale, scatter } from "../../linalg/vectors";
import { Conditionals, chooses } from "../../mcmc/conditionals";
import { inverseGamma } from "../../random/gamma";
import { Stream } from "../../random/stream";
import { ShrinkagePrior, ShrunkRegression } from "./shrinkage";

/** Goodnight's sweep, which takes a variable in, or out again. The diagonal then holds what each variable would multiply the determinant by. */
function sweep(a: Matrix, j: i32): void {
  const pivot = a.get(j, j);
  const row = a.row(j).clone();
  addRankOne(a, -1 / pivot, row, row);
  a.setColumn(j, a.row(j).copyFrom(scale(row, 1 / abs(pivot))));
  a.set(j, j, -1 / pivot);
}

export class ConjugateSlab extends ShrunkRegression {
  private readonly included: Int32Array;
  /** Of the coefficients, over the errors' precision: before the data, and after. */
  private readonly before: Matrix;
  private readonly after: Matrix;

  constructor(x: Matrix, prior: ShrinkagePrior) {
    super(x, prior);
    const after = rowGram(x);
    const before = scaleMatrix(after.clone(), prior.slabWeight / <f64>(2 * x.cols));
    for (let j = 0; j < x.rows; j++) before.set(j, j, 2 * before.get(j, j));
    this.included = new Int32Array(x.rows);
    this.before = before;
    this.after = addMatrix(after, 1, before);
  }

  update(stream: Stream, y: Vector): bool {
    const k = this.x.rows;
    const included = this.included;
    const cross = apply(this.x, y);
    const before = this.before.clone();
    const after = Matrix.uninitialized(k + 1, k + 1);
    after.block(0, 0, k, k).copyFrom(this.after);
    after
      .row(k)
      .fill(2 * this.prior.scale + dot(y, y))
      .part(0, k)
      .copyFrom(cross);
    after.setColumn(k, after.row(k));
    const shape = this.prior.shape + 0.5 * <f64>y.length;
    const priorOdds = this.prior.inclusion / (1 - this.prior.inclusion);
    for (let j = 0; j < k; j++) {
      if (included[j]) sweep(before, j);
      if (included[j]) sweep(after, j);
    }
    for (let j = 0; j < k; j++) {
      const left = 1 - (after.get(j, k) * after.get(j, k)) / (after.get(j, j) * after.get(k, k));
      if (
        !chooses(
          stream,
          (included[j] ? 1 / priorOdds : priorOdds) * sqrt(before.get(j, j) / after.get(j, j)) * Math.pow(left, -shape),
        )
      )
        continue;
      included[j] = 1 - included[j];
      sweep(before, j);
      sweep(after, j);
    }
    this.variance = inverseGamma(stream, shape, 0.5 * after.get(k, k));
    const active = positionsOf(included);
    const drawn = Vector.uninitialized(active.length);
    if (
      !new Conditionals(stream).normal(
        drawn,
        scaleMatrix(this.after.select(active, active), 1 / this.variance),
        scale(gather(cross, active), 1 / this.variance),
      )
    )
      return false;
    scatter(this.coefficients.fill(0), active, drawn);
    return this.variance > 0;
  }

  selected(): Vector {
    return this.coefficients;
  }
}
