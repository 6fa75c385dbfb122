// The penalties of the step for beta in Wilms and Croux (2016), equation (12). Each vector b minimizes
//
//   |y - b'Z|^2 / n + lambda1 sum_i w_i |b_i|,
//
// where y is its row of alpha' Omega (Y - Gamma X). The weights w are one for the lasso, (4), and 1 / |b| from the
// lasso for the adaptive lasso, (5). Each vector has its own lambda1, so we choose it by the fit or the forecasts of its
// own y, where the paper's Appendix B forecasts Y - Gamma X.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { difference, dot } from "../../linalg/vectors";
import { Lasso } from "../../regression/penalized/lasso";
import { Origins, positionOfLeast } from "./cross-validation";

/** The paper gives no grid for lambda1. Ours has this many values, evenly spaced in logs. */
const GRID_SIZE = 20;
/** The grid starts at this share of the penalty that sets the whole vector to zero. */
export const NEARLY_EMPTY: f64 = 0.95;
/** The grid ends at this share of its start. */
const GRID_RANGE: f64 = 1e-3;

/** Returns max_i 2 |c_i| / w_i for c = Z y / n, which is the least lambda1 that gives b = 0. */
export function emptyingPenalty(c: Vector, weights: Vector): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < c.length; i++) largest = max(largest, (2 * abs(c.get(i))) / weights.get(i));
  return largest;
}

/**
 * Returns lambda1 w / 2, since `Lasso` minimizes half of the objective. An infinite weight stays infinite even where
 * lambda1 is zero, so that the adaptive lasso keeps the lasso's zeros.
 */
export function halfPenalties(weights: Vector, penalty: f64): Vector {
  const penalties = weights.clone();
  for (let i = 0; i < weights.length; i++)
    if (isFinite(weights.get(i))) penalties.set(i, 0.5 * penalty * weights.get(i));
  return penalties;
}

/** Returns a row of descending penalties for each vector. */
function penaltyGrid(z: Matrix, targets: Matrix, weights: Matrix): Matrix {
  const cross = scaleMatrix(rowProducts(targets, z), 1 / <f64>z.cols);
  const grid = Matrix.uninitialized(targets.rows, GRID_SIZE);
  for (let j = 0; j < targets.rows; j++) {
    const largest = NEARLY_EMPTY * emptyingPenalty(cross.row(j), weights.row(j));
    for (let step = 0; step < GRID_SIZE; step++)
      grid.set(j, step, largest * Math.pow(GRID_RANGE, <f64>step / (GRID_SIZE - 1)));
  }
  return grid;
}

/**
 * Returns the lambda1 for each vector that minimizes Schwarz's criterion, |y - b'Z|^2 + log(n) times the number of
 * nonzero weights. It needs no estimate of a variance, since alpha' Omega alpha = I gives the errors of y that of one.
 */
export function penaltiesByBic(z: Matrix, moments: Matrix, targets: Matrix, weights: Matrix): Vector {
  const n = <f64>z.cols;
  const grid = penaltyGrid(z, targets, weights);
  const cross = scaleMatrix(rowProducts(targets, z), 1 / n);
  const lasso = new Lasso(moments);
  const criteria = Vector.uninitialized(GRID_SIZE);
  const chosen = Vector.uninitialized(targets.rows);
  for (let j = 0; j < targets.rows; j++) {
    lasso.restart(Vector.zeros(z.rows));
    for (let step = 0; step < GRID_SIZE; step++) {
      lasso.solve(cross.row(j), halfPenalties(weights.row(j), grid.get(j, step)));
      const b = lasso.coefficients;
      // With c = Z y / n and G = Z Z' / n, the sum of squares is y'y - n b'(2c - G b), and the gradient is c - G b.
      const explained = n * (dot(b, cross.row(j)) + dot(b, lasso.gradient));
      criteria.set(step, Math.log(n) * <f64>countNonzero(b) - explained);
    }
    chosen.set(j, grid.get(j, positionOfLeast(criteria)));
  }
  return chosen;
}

function countNonzero(x: Vector): i32 {
  let count = 0;
  for (let i = 0; i < x.length; i++) count += i32(x.get(i) !== 0);
  return count;
}

/** Returns the lambda1 that forecasts best for each vector, whose y and w are its rows of `targets` and `weights`. */
export function penaltiesByForecasts(z: Matrix, targets: Matrix, weights: Matrix, origins: Origins): Vector {
  const rank = targets.rows;
  const grid = penaltyGrid(z, targets, weights);
  // Z Z' and y Z' are summed over the periods before the origin. They are not divided by n, so lambda1 is multiplied.
  const squares = Matrix.zeros(z.rows, z.rows);
  const cross = Matrix.zeros(rank, z.rows);
  const losses = Matrix.zeros(rank, GRID_SIZE);
  const lasso = new Lasso(squares);
  const zeros = Vector.zeros(z.rows);
  const start = mark();
  for (let i = 0; i < origins.count; i++) {
    const added = origins.added(z, i);
    addMatrix(squares, 1, rowGram(added));
    addMatrix(cross, 1, rowProducts(origins.added(targets, i), added));
    const n = <f64>origins.fitted(i);
    const regressors = transpose(origins.heldOut(z, i));
    const outcomes = origins.heldOut(targets, i);
    for (let j = 0; j < rank; j++) {
      // The first search starts from zero, and each later one from the solution before it.
      lasso.restart(zeros);
      for (let step = 0; step < GRID_SIZE; step++) {
        lasso.solve(cross.row(j), halfPenalties(weights.row(j), grid.get(j, step) * n));
        const errors = difference(outcomes.row(j), apply(regressors, lasso.coefficients));
        losses.add(j, step, dot(errors, errors));
      }
    }
    release(start);
  }
  const chosen = Vector.uninitialized(rank);
  for (let j = 0; j < rank; j++) chosen.set(j, grid.get(j, positionOfLeast(losses.row(j))));
  return chosen;
}
