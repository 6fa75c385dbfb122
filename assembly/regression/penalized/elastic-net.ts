// Minimizes RSS / 2n + lambda sum w (mixing |b| + (1 - mixing) b^2 / 2) along a path of lambdas (Zou and Hastie 2005).
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { gatherColumnsInto, scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { demean, difference, dot, gather, multiply, norm, scale } from "../../linalg/vectors";
import { Lasso } from "./lasso";

/** For a ridge path, which no penalty makes zero, the largest is that of this mixing. */
const LEAST_MIXING: f64 = 1e-3;

export class ElasticNetProblem {
  x!: Dense;
  y!: Float64Array;
  constant: bool;
  /** Penalizes the coefficients of regressors that are scaled to a mean square of one. */
  standardize: bool;
  mixing: f64;
  weights!: Float64Array;
}

class ElasticNet {
  readonly means: Vector;
  readonly outcomeMean: f64;
  private readonly inverseScales: Vector;
  private readonly g: Matrix;
  private readonly variances: Vector;
  private readonly c: Vector;
  private readonly lasso: Lasso;
  converged: bool = true;

  /** It overwrites x and y. */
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
      if (length <= 1e-14 * level) inverseScales.set(j, 0);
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

  /** The least lambda at which all penalized coefficients are zero. */
  largestPenalty(): f64 {
    const weights = asVector(this.problem.weights);
    const barred = weights.clone();
    for (let j = 0; j < barred.length; j++) if (barred.get(j) > 0) barred.set(j, Infinity);
    this.lasso.solve(this.c, barred);
    const gradient = difference(this.c, apply(this.g, this.lasso.coefficients));
    let largest: f64 = 0;
    for (let j = 0; j < weights.length; j++)
      if (weights.get(j) > 0) largest = max(largest, abs(gradient.get(j)) / weights.get(j));
    return largest / max(this.problem.mixing, LEAST_MIXING);
  }

  /** target <- the constant and the slopes, in the data's units. */
  solve(target: Vector, lambda: f64): void {
    const start = mark();
    const weights = asVector(this.problem.weights);
    const mixing = this.problem.mixing;
    if (mixing < 1) {
      for (let j = 0; j < weights.length; j++)
        this.g.set(j, j, this.variances.get(j) + lambda * (1 - mixing) * weights.get(j));
      this.lasso.restart(this.lasso.coefficients);
    }
    if (!this.lasso.solve(this.c, scale(weights.clone(), lambda * mixing))) this.converged = false;
    const slopes = target.part(1, weights.length).copyFrom(multiply(this.lasso.coefficients, this.inverseScales));
    target.set(0, this.outcomeMean - dot(slopes, this.means));
    release(start);
  }
}

export class PenalizedPath {
  lambdas!: Float64Array;
  /** A row for each lambda: the constant, then the slopes. */
  coefficients!: Dense;
  converged: bool;
}

/** If `relative`, the lambdas are shares of the largest that matters. */
export function elasticNetPath(problem: ElasticNetProblem, lambdaValues: Float64Array, relative: bool): PenalizedPath {
  const net = new ElasticNet(problem, asMatrix(problem.x), asVector(problem.y));
  const lambdas = scale(asVector(lambdaValues), relative ? net.largestPenalty() : 1);
  const coefficients = Matrix.uninitialized(lambdas.length, 1 + problem.x.rows);
  for (let i = 0; i < lambdas.length; i++) net.solve(coefficients.row(i), lambdas.get(i));
  return { lambdas: toArray(lambdas), coefficients: toDense(coefficients), converged: net.converged };
}

/** The mean squared error at each lambda, of each of `folds` runs of rows from a fit on the others; a row for each fold. */
export function elasticNetErrors(problem: ElasticNetProblem, lambdas: Float64Array, folds: i32): Dense {
  const x = asMatrix(problem.x);
  const y = asVector(problem.y);
  const errors = Matrix.uninitialized(folds, lambdas.length);
  const start = mark();
  for (let fold = 0; fold < folds; fold++) {
    const first = <i32>((<i64>fold * x.cols) / folds);
    const count = <i32>((<i64>(fold + 1) * x.cols) / folds) - first;
    const others = new Int32Array(x.cols - count);
    for (let t = 0; t < others.length; t++) others[t] = t < first ? t : t + count;
    const net = new ElasticNet(
      problem,
      gatherColumnsInto(Matrix.uninitialized(x.rows, others.length), x, others),
      gather(y, others),
    );
    const coefficients = Vector.uninitialized(1 + x.rows);
    for (let i = 0; i < lambdas.length; i++) {
      net.solve(coefficients, lambdas[i]);
      const misses = difference(
        y.part(first, count),
        applyTransposed(x.block(0, first, x.rows, count), coefficients.part(1, x.rows)),
      );
      for (let t = 0; t < count; t++) misses.add(t, -coefficients.get(0));
      errors.set(fold, i, dot(misses, misses) / <f64>count);
    }
    release(start);
  }
  return toDense(errors);
}
