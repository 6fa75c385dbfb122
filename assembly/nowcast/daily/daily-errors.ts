// The covariance of one day's release errors, of which few are ever seen together.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addScaledAt } from "../../linalg/contiguous";
import { transpose } from "../../linalg/elementwise";
import { addGram, gram, product } from "../../linalg/products";
import { smallCholesky } from "../../linalg/small";
import { solveLowerVector, solveUpper } from "../../linalg/triangular";
import { dot, scale } from "../../linalg/vectors";
import { Conditionals, chooses } from "../../mcmc/conditionals";
import { gamma } from "../../random/gamma";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { DailyModel, DailyPrior } from "./daily-model";

/** Days are completed this many at a time, to stay in the cache. */
const CHUNK = 128;

/** Odds that x came from the wider of two normals. */
export function slabOdds(x: f64, slab: f64, spike: f64): f64 {
  return sqrt(spike / slab) * Math.exp(0.5 * x * x * (1 / spike - 1 / slab));
}

/**
 * The cross products of all days' errors, with the unseen ones drawn: a free draw is moved along its covariance until it has the seen ones.
 * For each pattern, `precisions` are those of its series, and `residuals` have a row for each day.
 */
export function completedSquares(
  stream: Stream,
  model: DailyModel,
  covariance: Matrix,
  precisions: Matrix[],
  residuals: Matrix[],
): Matrix {
  const n = covariance.rows;
  const root = transpose(new Cholesky(covariance).lower);
  const squares = Matrix.zeros(n, n);
  const gaps = Vector.uninitialized(n);
  let left = 0;
  for (let p = 0; p < residuals.length; p++) left += residuals[p].rows;
  const start = mark();
  for (let p = 0, day = 0; left > 0; left -= CHUNK, release(start)) {
    const errors = product(Matrix.over(normals(stream, min(left, CHUNK) * n), min(left, CHUNK), n), root);
    for (let row = 0; row < errors.rows; row++, day++) {
      if (day === residuals[p].rows) {
        p++;
        day = 0;
      }
      const series = model.patterns[p].series;
      for (let a = 0; a < series.length; a++) gaps.set(a, residuals[p].get(day, a) - errors.get(row, series[a]));
      for (let a = 0; a < series.length; a++) {
        let weight: f64 = 0;
        for (let b = 0; b < series.length; b++) weight += precisions[p].get(a, b) * gaps.get(b);
        addScaledAt(n, errors.at(row), weight, covariance.at(series[a]));
      }
    }
    addGram(squares, 1, errors);
  }
  return squares;
}

/** George, Sun and Ni (2008): the precision is Psi Psi' for an upper triangular Psi, and `links` flags its elements that are in the slab. */
export function searchLinks(
  stream: Stream,
  prior: DailyPrior,
  squares: Matrix,
  days: f64,
  links: Matrix,
  covariance: Matrix,
): bool {
  const n = squares.rows;
  const psi = Matrix.zeros(n, n);
  const step = new Conditionals(stream);
  const start = mark();
  for (let j = 0; j < n; j++, release(start)) {
    const precision = squares.block(0, 0, j, j).clone();
    for (let i = 0; i < j; i++) precision.add(i, i, 1 / (links.get(i, j) ? prior.linkSlab : prior.linkSpike));
    if (smallCholesky(precision, 0) === null) return false;
    const whitened = solveLowerVector(precision, squares.row(j).part(0, j).clone());
    psi.set(
      j,
      j,
      sqrt(
        gamma(stream, prior.linkShape + 0.5 * days) /
          (prior.linkRate + 0.5 * (squares.get(j, j) - dot(whitened, whitened))),
      ),
    );
    const column = Vector.uninitialized(j);
    step.factoredNormal(column, precision, scale(whitened, -psi.get(j, j)));
    for (let i = 0; i < j; i++) {
      psi.set(i, j, column.get(i));
      links.set(i, j, f64(chooses(stream, slabOdds(column.get(i), prior.linkSlab, prior.linkSpike))));
    }
  }
  covariance.copyFrom(gram(solveUpper(psi, Matrix.identity(n))));
  return true;
}
