// Varimax and quartimin rotations (Despois and Doz 2021, section 2.3), by the gradient projection of Jennrich (2001, 2002).
//
// The principal components F (r x T) are uncorrelated with unit variance, and have the loadings A (r x N). The rotated factors are
// U F and their loadings L = (U')^-1 A, which are equations (9) and (10) with R = U^-1. Varimax keeps U orthogonal, so L = U A.
// Quartimin asks only that the rows of U have unit length. With Q the matrix of squared loadings, both minimize
//   f = (1 / 4) sum over k and i of Q_ki W_ki,
// where for varimax W_ki is the mean of row k of Q less Q_ki, and for quartimin it is the sum of Q_ji over the factors j other than k.
// So f is -N / 4 times the criterion of equation (11), or a quarter of that of equation (12).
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
import { describeFactors, InterpretableFactors } from "./decomposition";
import { Rotation } from "./kinds";

/** A step that has been halved this often has shrunk a billion times, and the search has stalled. */
const MAX_HALVINGS = 30;
/** Armijo's condition: a step must bring this share of the fall that the gradient predicts. */
const SUFFICIENT_DECREASE: f64 = 0.5;
/** Kaiser's normalization divides by no less than this share of the longest series' loadings, since a series may have none. */
const LEAST_LENGTH: f64 = 1e-12;
/** A random start must lower f by this share. A smaller gain is rounding error at the same optimum. */
const LEAST_GAIN: f64 = 1e-9;

export class RotationProblem {
  /** The principal axes P (r x N), their scores (r x T), and the eigenvalues D, which are the scores' variances. */
  axes!: Dense;
  scores!: Dense;
  eigenvalues!: Float64Array;
  /** The variances of the scaled series. */
  variances!: Float64Array;
  method: Rotation;
  /** Kaiser's normalization scales each series' loadings to unit length during the search. */
  normalize: bool;
  /** The number of random starts, besides the one from U = I. */
  starts: i32;
  seed: f64;
  tolerance: f64;
  maxIterations: i32;
}

export class RotationRecord {
  rotated!: InterpretableFactors;
  /** The least f. */
  criterion: f64;
  iterations: i32;
  stopReason: StopReason;
}

/** L = (U')^-1 A    (r x N) */
function rotatedLoadings(a: Matrix, u: Matrix, method: Rotation): Matrix {
  return method === Rotation.Quartimin ? new LU(transpose(u)).solve(a) : product(u, a);
}

/** W, from the squared loadings Q    (r x N) */
function criterionWeights(squares: Matrix, method: Rotation): Matrix {
  if (method === Rotation.Varimax) return scaleMatrix(centerRows(squares.clone()), -1);
  const weights = scaleMatrix(squares.clone(), -1);
  for (let k = 0; k < squares.rows; k++)
    for (let j = 0; j < squares.rows; j++) addScaled(weights.row(k), 1, squares.row(j));
  return weights;
}

/** The criterion f at one U, and its gradient projected on the directions that keep the constraint. */
@final
class Trial {
  readonly value: f64;
  readonly gradient: Matrix;

  constructor(
    a: Matrix,
    readonly u: Matrix,
    method: Rotation,
  ) {
    const l = rotatedLoadings(a, u, method);
    const squares = Matrix.over(multiply(l.flat(), l.flat()), l.rows, l.cols);
    const weights = criterionWeights(squares, method);
    const value = innerProduct(squares, weights) / 4;
    // The derivative of f in L is M = W L, element by element    (r x N)
    const m = Matrix.over(multiplyInto(weights.flat(), weights.flat(), l.flat()), l.rows, l.cols);
    let gradient: Matrix;
    if (method === Rotation.Quartimin) {
      // G = -L (U^-1 M)', projected to G - diag(G U') U    (r x r)
      gradient = scaleMatrix(rowProducts(l, new LU(u).solve(m)), -1);
      const alongU = rowProducts(gradient, u);
      for (let k = 0; k < u.rows; k++) addScaled(gradient.row(k), -alongU.get(k, k), u.row(k));
    } else {
      // G = M A', projected to G - (U G' + G U') U / 2    (r x r)
      gradient = rowProducts(m, a);
      const alongU = rowProducts(gradient, u);
      addProduct(gradient, -0.5, addMatrix(transpose(alongU), 1, alongU), u);
    }
    this.value = value;
    this.gradient = gradient;
  }
}

/** The nearest matrix that meets the constraint: the orthogonal polar factor, or the rows at unit length. May overwrite `u`. */
function retract(u: Matrix, method: Rotation): Matrix {
  if (method === Rotation.Varimax) {
    const svd = singularValues(u);
    return crossProduct(svd.left, svd.right);
  }
  for (let k = 0; k < u.rows; k++) scale(u.row(k), 1 / norm(u.row(k)));
  return u;
}

/** The descent from one starting U, which it overwrites. */
@final
class GradientProjection {
  value: f64 = NaN;
  iterations: i32 = 0;
  stopReason: StopReason = StopReason.IterationLimit;

  constructor(readonly u: Matrix) {}

  run(a: Matrix, problem: RotationProblem): GradientProjection {
    const start = mark();
    for (let step = 1.0; this.iterations <= problem.maxIterations; this.iterations++) {
      release(start);
      const current = new Trial(a, this.u, problem.method);
      const squaredGradient = innerProduct(current.gradient, current.gradient);
      this.value = current.value;
      // The tolerance grows with the root of |f|, since rounding in a large f hides the gain from a small gradient.
      if (sqrt(squaredGradient) < problem.tolerance * max(sqrt(abs(current.value)), 1))
        this.stopReason = StopReason.Tolerance;
      if (this.stopReason === StopReason.Tolerance || this.iterations === problem.maxIterations) return this;
      // U <- retract(U - step G), where the last step is doubled and then halved until f falls enough.
      step *= 2;
      for (let halvings = 0; ; halvings++, step /= 2) {
        const moved = addMatrix(this.u.clone(), -step, current.gradient);
        const next = new Trial(a, retract(moved, problem.method), problem.method);
        if (current.value - next.value > SUFFICIENT_DECREASE * step * squaredGradient) {
          this.u.copyFrom(next.u);
          break;
        }
        if (halvings < MAX_HALVINGS) continue;
        this.stopReason = StopReason.NoProgress;
        return this;
      }
    }
    return this;
  }
}

/** The best descent of those from the identity and from random orthogonal matrices. */
function bestDescent(a: Matrix, problem: RotationProblem): GradientProjection {
  const r = a.rows;
  let best = new GradientProjection(Matrix.identity(r)).run(a, problem);
  for (let i = 0; i < problem.starts; i++) {
    const gaussian = Matrix.over(normals(new Stream(<u64>problem.seed, i), r * r), r, r);
    const other = new GradientProjection(Basis.spanning(gaussian).rows).run(a, problem);
    if (other.value < best.value - LEAST_GAIN * abs(best.value)) best = other;
  }
  return best;
}

/** Signs each factor so that its largest loading is positive, and orders the factors by their loadings' sums of squares. */
function signedAndOrdered(a: Matrix, u: Matrix, method: Rotation): Matrix {
  const l = rotatedLoadings(a, u, method);
  const sumsOfSquares = Vector.uninitialized(l.rows);
  for (let k = 0; k < l.rows; k++) {
    sumsOfSquares.set(k, dot(l.row(k), l.row(k)));
    scale(u.row(k), dominantSign(l.row(k)));
  }
  return gatherRows(u, descendingOrder(sumsOfSquares));
}

export function rotateFactors(problem: RotationProblem): RotationRecord {
  // A = D^(1/2) P and F = D^(-1/2) P X, which are equations (7) and (8).
  const a = asMatrix(problem.axes);
  const factors = asMatrix(problem.scores);
  for (let k = 0; k < a.rows; k++) {
    const deviation = sqrt(problem.eigenvalues[k]);
    scale(a.row(k), deviation);
    for (let t = 0; t < factors.cols; t++) factors.set(k, t, factors.get(k, t) / deviation);
  }

  // The search runs on loadings of at most unit length, so that its steps and its tolerance do not depend on the data's units.
  const lengths = Vector.uninitialized(a.cols);
  for (let i = 0; i < a.cols; i++) lengths.set(i, norm(a.column(i)));
  const longest = largestMagnitude(lengths);
  const weights = Vector.uninitialized(a.cols);
  for (let i = 0; i < a.cols; i++)
    weights.set(i, 1 / (problem.normalize ? max(lengths.get(i), LEAST_LENGTH * longest) : longest));
  const best = bestDescent(weighColumns(a, weights), problem);

  // The rotated factors have the correlations U U', which is equation (13), and the covariances U A with the series.
  const u = signedAndOrdered(a, best.u, problem.method);
  const loadings = rotatedLoadings(a, u, problem.method);
  return {
    rotated: describeFactors(loadings, product(u, factors), rowGram(u), product(u, a), asVector(problem.variances)),
    // The criterion is of the fourth degree in the loadings.
    criterion: problem.normalize ? best.value : best.value * (longest * longest) * (longest * longest),
    iterations: best.iterations,
    stopReason: best.stopReason,
  };
}
