// Varimax and quartimin rotations by gradient projection (Jennrich 2001, 2002). Loadings have a row for each factor.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import {
  addMatrix,
  centerRows,
  gatherRows,
  innerProduct,
  scaleMatrix,
  transpose,
  weighColumns,
} from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { LU } from "../../linalg/lu";
import { addProduct, crossProduct, product } from "../../linalg/products";
import { singularValues } from "../../linalg/svd";
import {
  addScaled,
  dominantSign,
  dot,
  largestMagnitude,
  multiply,
  multiplyInto,
  norm,
  scale,
} from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { describeFactors, NamedFactors } from "./decomposition";

const MOST_HALVINGS = 30;

export class RotationProblem {
  /** Of uncorrelated factors with unit variance. */
  loadings!: Dense;
  factors!: Dense;
  variances!: Float64Array;
  oblique: bool;
  /** Kaiser's: each series' loadings count as a unit vector. */
  normalize: bool;
  /** Random ones, besides the identity. */
  starts: i32;
  seed: f64;
  tolerance: f64;
  maxIterations: i32;
}

export class RotationRecord {
  rotated!: NamedFactors;
  criterion: f64;
  iterations: i32;
  stopReason: StopReason;
}

/** The loadings of the factors U F, where the rows of U have unit length. */
function rotated(loadings: Matrix, turn: Matrix, oblique: bool): Matrix {
  return oblique ? new LU(transpose(turn)).solve(loadings) : product(turn, loadings);
}

/** The criterion at one U, and its gradient along the U that are allowed. */
@final
class Trial {
  readonly value: f64;
  readonly gradient: Matrix;

  constructor(
    loadings: Matrix,
    readonly turn: Matrix,
    oblique: bool,
  ) {
    const now = rotated(loadings, turn, oblique);
    const squares = Matrix.over(multiply(now.flat(), now.flat()), now.rows, now.cols);
    // Quartimin weighs each square by the series' other squares, and varimax by minus its excess over the factor's mean.
    const weights = scaleMatrix(oblique ? squares.clone() : centerRows(squares.clone()), -1);
    for (let k = 0; oblique && k < now.rows; k++)
      for (let other = 0; other < now.rows; other++) addScaled(weights.row(k), 1, squares.row(other));
    const value = innerProduct(squares, weights) / 4;
    multiplyInto(weights.flat(), weights.flat(), now.flat());
    const gradient = oblique
      ? scaleMatrix(rowProducts(now, new LU(turn).solve(weights)), -1)
      : rowProducts(weights, loadings);
    const along = rowProducts(gradient, turn);
    if (oblique) for (let k = 0; k < turn.rows; k++) addScaled(gradient.row(k), -along.get(k, k), turn.row(k));
    else addProduct(gradient, -0.5, addMatrix(transpose(along), 1, along), turn);
    this.value = value;
    this.gradient = gradient;
  }
}

/** The nearest allowed U. */
function retract(turn: Matrix, oblique: bool): Matrix {
  if (!oblique) {
    const parts = singularValues(turn);
    return crossProduct(parts.left, parts.right);
  }
  for (let k = 0; k < turn.rows; k++) scale(turn.row(k), 1 / norm(turn.row(k)));
  return turn;
}

@final
class Search {
  value: f64 = NaN;
  iterations: i32 = 0;
  stopReason: StopReason = StopReason.IterationLimit;

  constructor(readonly turn: Matrix) {}

  run(loadings: Matrix, problem: RotationProblem): Search {
    const start = mark();
    for (let step = 1.0; this.iterations <= problem.maxIterations; this.iterations++) {
      release(start);
      const now = new Trial(loadings, this.turn, problem.oblique);
      const slope = innerProduct(now.gradient, now.gradient);
      this.value = now.value;
      if (sqrt(slope) < problem.tolerance * max(sqrt(abs(now.value)), 1)) this.stopReason = StopReason.Tolerance;
      if (this.stopReason === StopReason.Tolerance || this.iterations === problem.maxIterations) return this;
      step *= 2;
      for (let halvings = 0; ; halvings++, step /= 2) {
        const next = new Trial(
          loadings,
          retract(addMatrix(this.turn.clone(), -step, now.gradient), problem.oblique),
          problem.oblique,
        );
        if (now.value - next.value > 0.5 * step * slope) {
          this.turn.copyFrom(next.turn);
          break;
        }
        if (halvings < MOST_HALVINGS) continue;
        this.stopReason = StopReason.NoProgress;
        return this;
      }
    }
    return this;
  }
}

export function rotateFactors(problem: RotationProblem): RotationRecord {
  const loadings = asMatrix(problem.loadings);
  const r = loadings.rows;
  const weights = Vector.uninitialized(loadings.cols);
  for (let i = 0; i < weights.length; i++) weights.set(i, norm(loadings.column(i)));
  const unit = largestMagnitude(weights);
  for (let i = 0; i < weights.length; i++)
    weights.set(i, 1 / (problem.normalize ? max(weights.get(i), 1e-12 * unit) : unit));
  const scaled = weighColumns(loadings, weights);
  let best = new Search(Matrix.identity(r)).run(scaled, problem);
  for (let i = 0; i < problem.starts; i++) {
    const other = new Search(
      Basis.spanning(Matrix.over(normals(new Stream(<u64>problem.seed, i), r * r), r, r)).rows,
    ).run(scaled, problem);
    if (other.value < best.value - 1e-9 * abs(best.value)) best = other;
  }
  const unsorted = rotated(loadings, best.turn, problem.oblique);
  const sizes = Vector.uninitialized(r);
  for (let k = 0; k < r; k++) {
    sizes.set(k, dot(unsorted.row(k), unsorted.row(k)));
    scale(best.turn.row(k), dominantSign(unsorted.row(k)));
  }
  const turn = gatherRows(best.turn, descendingOrder(sizes));
  return {
    rotated: describeFactors(
      rotated(loadings, turn, problem.oblique),
      product(turn, asMatrix(problem.factors)),
      rowGram(turn),
      product(turn, loadings),
      asVector(problem.variances),
    ),
    criterion: problem.normalize ? best.value : best.value * (unit * unit) * (unit * unit),
    iterations: best.iterations,
    stopReason: best.stopReason,
  };
}
