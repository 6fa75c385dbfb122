// The two penalized regressions of the sparse model, and the choice of their penalties by forecasts of the last fifth of the sample.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, centerRows, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { crossProduct, outerProduct, product } from "../../linalg/products";
import { Eigenpairs, symmetricEigen } from "../../linalg/symmetric-eigen";
import { difference, dot, norm, scale } from "../../linalg/vectors";
import { Lasso } from "../../regression/penalized/lasso";

/** In a long sample the fits are renewed only this often, and each forecasts the periods up to the next. */
const MOST_ORIGINS = 60;
const LASSO_GRID = 20;
const RIDGE_GRID = 9;
/** The largest lasso penalty, as a share of the one that leaves no coefficient. */
export const NEARLY_EMPTY: f64 = 0.95;

function columnsOf(a: Matrix, first: i32, end: i32): Matrix {
  return a.block(0, first, a.rows, end - first);
}

/** The first period that each fit forecasts, and last the number of periods. */
export function originsOf(periods: i32): Int32Array {
  const first = (4 * periods) / 5;
  const count = min(periods - first, MOST_ORIGINS);
  const origins = new Int32Array(count + 1);
  for (let i = 0; i <= count; i++) origins[i] = first + (i * (periods - first)) / count;
  return origins;
}

function positionOfLeast(x: Vector): i32 {
  let least = 0;
  for (let i = 1; i < x.length; i++) if (x.get(i) < x.get(least)) least = i;
  return least;
}

/** Minimizes tr(E'Omega E) / n + penalty |Gamma|^2 for E = U - Gamma X, in the eigenvectors of X X' and of Omega. */
@final
export class ShortRunRidge {
  /** Of X X' / n at each origin, if penalties are to be chosen. */
  private readonly spectra: Eigenpairs[] = [];
  private readonly whole: Eigenpairs;

  constructor(
    private readonly x: Matrix,
    private readonly origins: Int32Array,
    tunes: bool,
  ) {
    this.whole = symmetricEigen(scaleMatrix(rowGram(x), 1 / <f64>x.cols));
    const squares = Matrix.zeros(x.rows, x.rows);
    for (let i = 0; tunes && i + 1 < origins.length; i++) {
      addMatrix(squares, 1, rowGram(columnsOf(x, i > 0 ? origins[i - 1] : 0, origins[i])));
      this.spectra.push(symmetricEigen(scaleMatrix(squares.clone(), 1 / <f64>origins[i])));
    }
  }

  solve(u: Matrix, precision: Eigenpairs, penalty: f64): Matrix {
    const rotated = scaleMatrix(
      outerProduct(product(precision.vectors, rowProducts(u, this.x)), this.whole.vectors),
      1 / <f64>u.cols,
    );
    return product(
      crossProduct(precision.vectors, shrink(rotated, precision, this.whole, penalty)),
      this.whole.vectors,
    );
  }

  /** From 10 down to 0.001. */
  choosePenalty(u: Matrix, precision: Eigenpairs): f64 {
    const origins = this.origins;
    const turned = product(precision.vectors, u);
    const deviations = centerRows(u.clone());
    const toErrors = transpose(precision.vectors);
    for (let i = 0; i < u.rows; i++) scale(toErrors.row(i), 1 / norm(deviations.row(i)));
    const cross = Matrix.zeros(u.rows, this.x.rows);
    const losses = Vector.zeros(RIDGE_GRID);
    const start = mark();
    for (let i = 0; i + 1 < origins.length; i++) {
      const from = i > 0 ? origins[i - 1] : 0;
      addMatrix(cross, 1, rowProducts(columnsOf(turned, from, origins[i]), columnsOf(this.x, from, origins[i])));
      const spectrum = this.spectra[i];
      const rotated = scaleMatrix(outerProduct(cross, spectrum.vectors), 1 / <f64>origins[i]);
      const next = product(spectrum.vectors, columnsOf(this.x, origins[i], origins[i + 1]));
      for (let step = 0; step < RIDGE_GRID; step++) {
        const forecasts = product(shrink(rotated, precision, spectrum, ridgePenalty(step)), next);
        const errors = product(
          toErrors,
          addMatrix(forecasts, -1, columnsOf(turned, origins[i], origins[i + 1])),
        ).flat();
        losses.add(step, dot(errors, errors));
      }
      release(start);
    }
    return ridgePenalty(positionOfLeast(losses));
  }
}

function ridgePenalty(step: i32): f64 {
  return Math.pow(10, 1 - 0.5 * <f64>step);
}

/** With no penalty, directions in which X does not vary get no weight. */
function shrink(rotated: Matrix, precision: Eigenpairs, spectrum: Eigenpairs, penalty: f64): Matrix {
  const shrunk = Matrix.uninitialized(rotated.rows, rotated.cols);
  for (let j = 0; j < rotated.rows; j++) {
    const ridge = penalty / precision.values.get(j);
    for (let i = 0; i < rotated.cols; i++) {
      const total = spectrum.values.get(i) + ridge;
      shrunk.set(j, i, total > 1e-13 * spectrum.values.get(0) ? rotated.get(j, i) / total : 0);
    }
  }
  return shrunk;
}

/** The least lambda at which |y - b Z|^2 / n + lambda sum w |b| has b = 0, given c = Z y / n. */
export function emptyingPenalty(c: Vector, weights: Vector): f64 {
  let largest: f64 = 0;
  for (let i = 0; i < c.length; i++) largest = max(largest, (2 * abs(c.get(i))) / weights.get(i));
  return largest;
}

/** Half the penalty times the weights, where an infinite weight stays infinite. */
export function halfPenalties(weights: Vector, penalty: f64): Vector {
  const penalties = weights.clone();
  for (let i = 0; i < weights.length; i++)
    if (isFinite(weights.get(i))) penalties.set(i, 0.5 * penalty * weights.get(i));
  return penalties;
}

/** A penalty for each row of `targets`, from nearly the emptying one down to a thousandth of it. */
export function chooseLassoPenalties(z: Matrix, targets: Matrix, weights: Matrix, origins: Int32Array): Vector {
  const rank = targets.rows;
  const whole = scaleMatrix(rowProducts(targets, z), 1 / <f64>z.cols);
  const grid = Matrix.uninitialized(rank, LASSO_GRID);
  for (let j = 0; j < rank; j++) {
    const largest = NEARLY_EMPTY * emptyingPenalty(whole.row(j), weights.row(j));
    for (let step = 0; step < LASSO_GRID; step++)
      grid.set(j, step, largest * Math.pow(1e-3, <f64>step / (LASSO_GRID - 1)));
  }
  const squares = Matrix.zeros(z.rows, z.rows);
  const cross = Matrix.zeros(rank, z.rows);
  const losses = Matrix.zeros(rank, LASSO_GRID);
  const lasso = new Lasso(squares);
  const none = Vector.zeros(z.rows);
  const start = mark();
  for (let i = 0; i + 1 < origins.length; i++) {
    const from = i > 0 ? origins[i - 1] : 0;
    const added = columnsOf(z, from, origins[i]);
    addMatrix(squares, 1, rowGram(added));
    addMatrix(cross, 1, rowProducts(columnsOf(targets, from, origins[i]), added));
    const next = transpose(columnsOf(z, origins[i], origins[i + 1]));
    for (let j = 0; j < rank; j++) {
      lasso.restart(none);
      for (let step = 0; step < LASSO_GRID; step++) {
        lasso.solve(cross.row(j), halfPenalties(weights.row(j), grid.get(j, step) * <f64>origins[i]));
        const errors = difference(targets.row(j).part(origins[i], next.rows), apply(next, lasso.coefficients));
        losses.add(j, step, dot(errors, errors));
      }
    }
    release(start);
  }
  const chosen = Vector.uninitialized(rank);
  for (let j = 0; j < rank; j++) chosen.set(j, grid.get(j, positionOfLeast(losses.row(j))));
  return chosen;
}
