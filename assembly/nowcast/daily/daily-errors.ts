// Sigma, the covariance of one day's release errors u_t in the model of daily-model.ts. A day shows only a few of its n
// errors, so Hautsch and Yang (2014, appendix A) impute the others, after which Sigma has a standard conditional.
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
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { gamma } from "../../random/gamma";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { DailyModel, DailyPrior } from "./daily-model";

/** Errors are imputed for this many days at a time, so that they stay in the cache. */
const DAYS_PER_BATCH = 128;

/** N(x; 0, slab) / N(x; 0, spike): the odds that x came from the slab, where the prior odds are even. */
export function slabOdds(x: f64, slab: f64, spike: f64): f64 {
  return sqrt(spike / slab) * Math.exp(0.5 * x * x * (1 / spike - 1 / slab));
}

/**
 * Returns R, the sum of u_t u_t' over the days with a release, with the unseen errors imputed (n x n).
 * For each pattern, with o the series that it shows, `precisions` has Sigma_oo^-1 and `residuals` has a row u_o' for each day.
 *
 * The paper draws the unseen errors from their conditional normal. Drawing a whole w ~ N(0, Sigma) and taking
 *   u = w + Sigma_.o Sigma_oo^-1 (u_o - w_o)
 * gives the same distribution, and needs only one large Cholesky factor for all the patterns.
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
  let daysLeft = 0;
  for (let p = 0; p < residuals.length; p++) daysLeft += residuals[p].rows;
  const start = mark();
  for (let p = 0, day = 0; daysLeft > 0; daysLeft -= DAYS_PER_BATCH, release(start)) {
    // Each row is a w', and becomes a u'.    (days x n)
    const days = min(daysLeft, DAYS_PER_BATCH);
    const errors = product(Matrix.over(normals(stream, days * n), days, n), root);
    for (let row = 0; row < days; row++, day++) {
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

/**
 * Stochastic search on Sigma (section 3.2). Sigma^-1 = Psi Psi' for an upper triangular Psi (equation 24), with
 *   psi_jj^2 ~ Gamma(linkShape, linkRate),
 *   psi_ij ~ N(0, linkSlab) if omega_ij = 1, and N(0, linkSpike) otherwise (equation 21).
 * Draws Psi given R = `squares`, and writes omega to `links` and Sigma to `covariance`. Where the conditional of psi_ij
 * belongs, the paper prints its prior, so the conditionals are those of George, Sun and Ni (2008).
 */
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
