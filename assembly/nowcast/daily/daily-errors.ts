// Sigma, the covariance of one day's release errors u_t in the model of daily-model.ts. A day shows only a few of its n
// errors, so Hautsch and Yang (2014, appendix A) impute the others, after which Sigma has a standard conditional.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaledAt } from "../../linalg/contiguous";
import { transpose, transposeInto } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addGram, gram, product } from "../../linalg/products";
import { SemidefiniteRoot } from "../../linalg/semidefinite";
import { smallCholesky } from "../../linalg/small";
import { solveLowerVector, solveUpper } from "../../linalg/triangular";
import { dot, scale } from "../../linalg/vectors";
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { gamma, wishartRoot } from "../../random/gamma";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { DailyPrior, degreesOf } from "./daily-model";
import { ReleaseDays } from "./release-days";

/** Errors are imputed for about this many rows at a time, so that they stay in the cache. */
const ROWS_PER_BATCH = 128;

/** N(x; 0, slab) / N(x; 0, spike): the odds that x came from the slab, where the prior odds are even. */
export function slabOdds(x: f64, slab: f64, spike: f64): f64 {
  return sqrt(spike / slab) * Math.exp(0.5 * x * x * (1 / spike - 1 / slab));
}

/** Turns each row w' of `errors` into u' = (w + Sigma_.o P (u_o - w_o))'. `seen` has the u_o' of the first rows, and the rest are zero. */
function conditionErrors(errors: Matrix, seen: Matrix, days: ReleaseDays, covariance: Matrix, group: Int32Array): void {
  const series = new Int32Array(days.series.length);
  for (let a = 0; a < series.length; a++) series[a] = group.indexOf(days.series[a]);
  const gaps = Vector.uninitialized(series.length);
  for (let row = 0; row < errors.rows; row++) {
    for (let a = 0; a < series.length; a++)
      gaps.set(a, (row < seen.rows ? seen.get(row, a) : 0) - errors.get(row, series[a]));
    for (let a = 0; a < series.length; a++) {
      let weight: f64 = 0;
      for (let b = 0; b < series.length; b++) weight += days.precision.get(a, b) * gaps.get(b);
      addScaledAt(errors.cols, errors.at(row), weight, covariance.at(series[a]));
    }
  }
}

/**
 * Returns R, the sum of u_t u_t' for a group of n series over its days, with the unseen errors imputed (n x n).
 * The group's Sigma is root'root.
 *
 * The paper draws the unseen errors from their conditional normal. Drawing a whole w ~ N(0, Sigma) and taking
 *   u = w + Sigma_.o Sigma_oo^-1 (u_o - w_o)
 * gives the same distribution, and needs only one large Cholesky factor for all the patterns.
 *
 * Rotating a pattern's days leaves R as it is. So where they are many, a root of the sum of u_o u_o' stands for the first
 * few, and the others have u_o = 0. Their sum of w w' is Wishart, and the n rows of its root stand for them all.
 */
function completedSquares(stream: Stream, group: Int32Array, root: Matrix, patterns: ReleaseDays[]): Matrix {
  const n = root.rows;
  const covariance = gram(root);
  const squares = Matrix.zeros(n, n);
  const batch = Matrix.uninitialized(ROWS_PER_BATCH + 2 * n, n);
  const start = mark();
  for (let end = 0; end < patterns.length; release(start)) {
    const first = end;
    const seen: Matrix[] = [];
    const firstRows: i32[] = [0];
    let rows = 0;
    for (; end < patterns.length && rows < ROWS_PER_BATCH; end++) {
      const residuals = patterns[end].residuals;
      const isRotated = residuals.cols > residuals.rows + n;
      const shown = isRotated ? new SemidefiniteRoot(rowGram(residuals)).root : transpose(residuals);
      batch
        .rowRange(rows, shown.rows)
        .flat()
        .copyFrom(normals(stream, shown.rows * n));
      rows += shown.rows;
      if (isRotated) {
        transposeInto(batch.rowRange(rows, n), wishartRoot(stream, n, residuals.cols - shown.rows));
        rows += n;
      }
      seen.push(shown);
      firstRows.push(rows);
    }
    const errors = product(batch.rowRange(0, rows), root);
    for (let k = 0; k < seen.length; k++) {
      const own = errors.rowRange(firstRows[k], firstRows[k + 1] - firstRows[k]);
      conditionErrors(own, seen[k], patterns[first + k], covariance, group);
    }
    addGram(squares, 1, errors);
  }
  return squares;
}

/**
 * Stochastic search on Sigma (section 3.2). Sigma^-1 = Psi Psi' for an upper triangular Psi (equation 24), with
 *   psi_jj^2 ~ Gamma(linkShape, linkRate),
 *   psi_ij ~ N(0, linkSlab) if omega_ij = 1, and N(0, linkSpike) otherwise (equation 21).
 * Draws Psi given R = `squares`, and writes omega to `links` and Sigma to `covariance`. Where the conditional of psi_ij
 * belongs, the paper prints its prior, so the conditionals are those of George, Sun and Ni (2008).
 */
function searchLinks(
  stream: Stream,
  prior: DailyPrior,
  squares: Matrix,
  days: f64,
  links: Matrix,
  covariance: Matrix,
): bool {
  const n = squares.rows;
  const psi = Matrix.zeros(n, n);
  const conditionals = new Conditionals(stream);
  const start = mark();
  for (let j = 0; j < n; j++, release(start)) {
    // L L' = V^-1 = R_ + D^-1, where R_ is the leading block of R, and D has the prior variances of column j.    (j x j)
    const precision = squares.block(0, 0, j, j).clone();
    for (let i = 0; i < j; i++) precision.add(i, i, 1 / (links.get(i, j) ? prior.linkSlab : prior.linkSpike));
    const lower = smallCholesky(precision, 0);
    if (lower === null) return false;
    // psi_jj^2 ~ Gamma(linkShape + days / 2, linkRate + (R_jj - r'V r) / 2), where r is column j of R above the diagonal.
    const whitened = solveLowerVector(lower, squares.row(j).part(0, j).clone());
    const rate = prior.linkRate + 0.5 * (squares.get(j, j) - dot(whitened, whitened));
    const diagonal = sqrt(gamma(stream, prior.linkShape + 0.5 * days) / rate);
    psi.set(j, j, diagonal);
    // Above the diagonal, column j of Psi is N(-psi_jj V r, V).
    const column = Vector.uninitialized(j);
    conditionals.factoredNormal(column, lower, scale(whitened, -diagonal));
    for (let i = 0; i < j; i++) {
      psi.set(i, j, column.get(i));
      links.set(i, j, f64(bernoulliByOdds(stream, slabOdds(column.get(i), prior.linkSlab, prior.linkSpike))));
    }
  }
  // Sigma = Psi'^-1 Psi^-1    (n x n)
  covariance.copyFrom(gram(solveUpper(psi, Matrix.identity(n))));
  return true;
}

/** Draws Sigma, group by group, and with stochastic search the links too. `psi` is the root of the present Sigma^-1. */
export function drawCovariance(
  stream: Stream,
  prior: DailyPrior,
  patterns: ReleaseDays[],
  psi: Matrix,
  links: Matrix,
  covariance: Matrix,
): bool {
  for (let g = 0; g < prior.groups.length; g++) {
    const group = prior.groups[g];
    const own: ReleaseDays[] = [];
    let days: f64 = 0;
    for (let p = 0; p < patterns.length; p++) {
      if (!group.includes(patterns[p].series[0])) continue;
      own.push(patterns[p]);
      days += <f64>patterns[p].residuals.cols;
    }
    const root = solveUpper(psi.select(group, group), Matrix.identity(group.length));
    const squares = completedSquares(stream, group, root, own);
    if (prior.linkSlab > 0) return searchLinks(stream, prior, squares, days, links, covariance);
    // Sigma ~ inverse Wishart(degrees + days, R + diag(scales))    (equation 26)
    for (let i = 0; i < group.length; i++) squares.add(i, i, prior.scales[group[i]]);
    const block = Matrix.uninitialized(group.length, group.length);
    if (!new Conditionals(stream).inverseWishart(block, degreesOf(prior, group[0]) + days, squares)) return false;
    covariance.place(group, group, block);
  }
  return true;
}
