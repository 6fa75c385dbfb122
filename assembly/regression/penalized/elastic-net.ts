// The elastic net of Zou and Hastie (2005), in the form of Friedman, Hastie and Tibshirani (2010). For n observations
// and p regressors with penalty weights w, it minimizes over the constant a and the slopes b
//
//   |y - a - X b|^2 / 2n + lambda sum_j w_j (mixing |b_j| + (1 - mixing) b_j^2 / 2)
//
// along a path of lambdas. As in the later paper, the solution is not scaled up afterwards. Once X and y are centered,
// this is the problem of lasso.ts with
//
//   G = X'X / n + lambda (1 - mixing) diag(w),    c = X'y / n,    penalties = lambda mixing w.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { gatherColumnsInto, scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { demean, difference, dot, gather, multiply, norm, scale, shift } from "../../linalg/vectors";
import { PenaltyScale } from "./kinds";
import { Lasso } from "./lasso";

/** No lambda sets the slopes of a ridge regression to zero. Its path starts where that of this mixing would. */
const LEAST_MIXING: f64 = 1e-3;
/** A regressor whose variation is below this share of its level is constant but for rounding, and gets no slope. */
const ROUNDING: f64 = 1e-14;

export class ElasticNetProblem {
  /** X'    (p x n) */
  x!: Dense;
  y!: Float64Array;
  constant: bool;
  /** Whether the penalty applies to the slopes of regressors that are scaled, after any centering, to a mean square of one. */
  standardize: bool;
  mixing: f64;
  /** w    (p) */
  weights!: Float64Array;
}

export class PenalizedPath {
  lambdas!: Float64Array;
  /** The constant at each lambda, which is zero if the model has none. */
  constants!: Float64Array;
  /** A row of slopes for each lambda. */
  slopes!: Dense;
  converged: bool;
}

/** For each lambda: the mean over the folds of their mean squared errors, and the standard error of that mean. */
export class CrossValidation {
  errors!: Float64Array;
  standardErrors!: Float64Array;
}

class ElasticNet {
  private readonly means: Vector;
  private readonly outcomeMean: f64;
  /** What each regressor has been multiplied by. */
  private readonly inverseScales: Vector;
  private readonly g: Matrix;
  /** The diagonal of X'X / n, to which each lambda adds its ridge term. */
  private readonly variances: Vector;
  private readonly c: Vector;
  private readonly lasso: Lasso;
  converged: bool = true;

  /** The sample is x (p x n) and y, which may be a part of the problem's. Both are overwritten. */
  constructor(
    private readonly problem: ElasticNetProblem,
    x: Matrix,
    y: Vector,
  ) {
    const n = <f64>y.length;
    const means = Vector.zeros(x.rows);
    const inverseScales = Vector.uninitialized(x.rows).fill(1);
    for (let j = 0; j < x.rows; j++) {
      const level = norm(x.row(j));
      if (problem.constant) means.set(j, demean(x.row(j)));
      const length = norm(x.row(j));
      if (length <= ROUNDING * level) inverseScales.set(j, 0);
      else if (problem.standardize) inverseScales.set(j, sqrt(n) / length);
      scale(x.row(j), inverseScales.get(j));
    }
    const g = scaleMatrix(rowGram(x), 1 / n);
    this.outcomeMean = problem.constant ? demean(y) : 0;
    this.means = means;
    this.inverseScales = inverseScales;
    this.g = g;
    this.variances = g.diagonal();
    this.c = scale(apply(x, y), 1 / n);
    this.lasso = new Lasso(g);
  }

  /** The least lambda at which all penalized slopes are zero: the largest |c - G b|_j / (mixing w_j), where b fits the others. */
  largestPenalty(): f64 {
    const weights = asVector(this.problem.weights);
    const penalties = weights.clone();
    for (let j = 0; j < penalties.length; j++) if (penalties.get(j) > 0) penalties.set(j, Infinity);
    this.lasso.solve(this.c, penalties);
    const gradient = difference(this.c, apply(this.g, this.lasso.coefficients));
    let largest: f64 = 0;
    for (let j = 0; j < weights.length; j++)
      if (weights.get(j) > 0) largest = max(largest, abs(gradient.get(j)) / weights.get(j));
    return largest / max(this.problem.mixing, LEAST_MIXING);
  }

  /** Writes the slopes at lambda, in the data's units, and returns the constant. It starts from the last solution. */
  solve(slopes: Vector, lambda: f64): f64 {
    const start = mark();
    const weights = asVector(this.problem.weights);
    const mixing = this.problem.mixing;
    if (mixing < 1) {
      for (let j = 0; j < weights.length; j++)
        this.g.set(j, j, this.variances.get(j) + lambda * (1 - mixing) * weights.get(j));
      this.lasso.restart(this.lasso.coefficients);
    }
    if (!this.lasso.solve(this.c, scale(weights.clone(), lambda * mixing))) this.converged = false;
    slopes.copyFrom(multiply(this.lasso.coefficients, this.inverseScales));
    release(start);
    // a = mean(y) - mean(X) b
    return this.outcomeMean - dot(slopes, this.means);
  }
}

/** Solves at each penalty in turn. That is quickest if they fall. */
export function elasticNetPath(
  problem: ElasticNetProblem,
  penalties: Float64Array,
  penaltyScale: PenaltyScale,
): PenalizedPath {
  const net = new ElasticNet(problem, asMatrix(problem.x), asVector(problem.y));
  const lambdas = scale(asVector(penalties), penaltyScale === PenaltyScale.ShareOfLargest ? net.largestPenalty() : 1);
  const constants = Vector.uninitialized(lambdas.length);
  const slopes = Matrix.uninitialized(lambdas.length, problem.x.rows);
  for (let i = 0; i < lambdas.length; i++) constants.set(i, net.solve(slopes.row(i), lambdas.get(i)));
  return {
    lambdas: toArray(lambdas),
    constants: toArray(constants),
    slopes: toDense(slopes),
    converged: net.converged,
  };
}

/** Writes the mean squared error, at each lambda, of the `count` observations from `first` in a fit to all the others. */
function setFoldErrors(errors: Vector, problem: ElasticNetProblem, lambdas: Vector, first: i32, count: i32): void {
  const x = asMatrix(problem.x);
  const y = asVector(problem.y);
  const training = new Int32Array(x.cols - count);
  for (let t = 0; t < training.length; t++) training[t] = t < first ? t : t + count;
  const trainingX = gatherColumnsInto(Matrix.uninitialized(x.rows, training.length), x, training);
  const net = new ElasticNet(problem, trainingX, gather(y, training));
  const heldOutX = x.block(0, first, x.rows, count);
  const slopes = Vector.uninitialized(x.rows);
  for (let i = 0; i < lambdas.length; i++) {
    const constant = net.solve(slopes, lambdas.get(i));
    const residuals = shift(difference(y.part(first, count), applyTransposed(heldOutX, slopes)), -constant);
    errors.set(i, dot(residuals, residuals) / <f64>count);
  }
}

/** Cross-validation whose folds are runs of consecutive observations, so that it suits time series and needs no seed. */
export function crossValidateElasticNet(
  problem: ElasticNetProblem,
  lambdas: Float64Array,
  folds: i32,
): CrossValidation {
  const n = <i64>problem.y.length;
  const byFold = Matrix.uninitialized(folds, lambdas.length);
  const start = mark();
  for (let fold = 0; fold < folds; fold++) {
    const first = <i32>((<i64>fold * n) / folds);
    const end = <i32>((<i64>(fold + 1) * n) / folds);
    setFoldErrors(byFold.row(fold), problem, asVector(lambdas), first, end - first);
    release(start);
  }
  const errors = new Float64Array(lambdas.length);
  const standardErrors = new Float64Array(lambdas.length);
  for (let i = 0; i < lambdas.length; i++) {
    let total: f64 = 0;
    for (let fold = 0; fold < folds; fold++) total += byFold.get(fold, i);
    const mean = total / <f64>folds;
    let squares: f64 = 0;
    for (let fold = 0; fold < folds; fold++) squares += (byFold.get(fold, i) - mean) * (byFold.get(fold, i) - mean);
    errors[i] = mean;
    standardErrors[i] = sqrt(squares / <f64>(folds - 1) / <f64>folds);
  }
  return { errors, standardErrors };
}
