// Gives all draws of a sparse factor model the same labels (Kaufmann and Schumacher 2013, the end of section 3). The
// likelihood is the same for every order and sign of the factors, so posterior means and medians make sense only
// afterwards.
//
// The paper finds the patterns by grouping highly correlated paths, and leaves the details open. Here the first
// patterns are the paths of the last draw. Each round matches every draw to the patterns one to one, and then takes the
// mean paths as the next patterns, as k-means does. The paper signs each draw by the majority of its loadings. Here
// that majority is taken over all draws, so that draws with loadings of both signs stay aligned with one another.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense } from "../../core/boundary";
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, centerRows } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { dot, norm, scale } from "../../linalg/vectors";
import { FactorShape } from "./gibbs-state";
import { SparseDraw } from "./sparse-draws";

/** A path is recognized as its pattern if their absolute correlation is above this. */
const RECOGNIZED_CORRELATION: f64 = 0.9;
const MATCHING_ROUNDS = 3;
/** Factors are ordered by their counts of nonzero loadings. This much of their squared loadings breaks the ties. */
const TIE_BREAKER: f64 = 1e-6;

/** Returns the paths with mean zero and length one, so that their products are correlations. */
function unitPaths(factors: Matrix): Matrix {
  const paths = centerRows(factors.clone());
  for (let j = 0; j < paths.rows; j++) scale(paths.row(j), 1 / norm(paths.row(j)));
  return paths;
}

/** Returns the position of the largest absolute value that is not NaN. */
function positionOfStrongest(values: Vector): i32 {
  let strongest = 0;
  for (let c = 1; c < values.length; c++)
    if (isNaN(values.get(strongest)) || abs(values.get(c)) > abs(values.get(strongest))) strongest = c;
  return strongest;
}

/**
 * Pairs the draw's factors with the patterns, the most correlated pair first, and gives them the patterns' order and
 * signs.
 */
function matchToPatterns(draw: SparseDraw, patterns: Matrix): void {
  const k = patterns.rows;
  // A row for each pattern and a column for each factor. NaN marks those that are already paired.
  const correlations = rowProducts(patterns, unitPaths(draw.state.factors));
  const order = new Int32Array(k);
  for (let pair = 0; pair < k; pair++) {
    const strongest = positionOfStrongest(correlations.flat());
    const pattern = strongest / k;
    const factor = strongest % k;
    const correlation = correlations.get(pattern, factor);
    order[pattern] = factor;
    if (correlation < 0) draw.state.flip(factor);
    draw.recognized.set(factor, f64(abs(correlation) > RECOGNIZED_CORRELATION));
    correlations.row(pattern).fill(NaN);
    for (let j = 0; j < k; j++) correlations.set(j, factor, NaN);
  }
  draw.reorder(order);
}

/**
 * Relabels the draws, which are rows, and returns them. Over all draws, the first factor then has the most nonzero
 * loadings, and most of each factor's nonzero loadings are positive.
 */
export function relabelSparseDraws(draws: Dense, shape: FactorShape, series: i32, periods: i32): Dense {
  const rows = asMatrix(draws);
  const k = shape.factors;
  const last = new SparseDraw(rows.row(rows.rows - 1), shape, series, periods);
  const patterns = unitPaths(last.state.factors);
  const pathTotals = Matrix.uninitialized(k, patterns.cols);
  // The last round sums each factor's nonzero loadings, and its positive loadings less its negative ones.
  const counts = Vector.zeros(k);
  const signBalances = Vector.zeros(k);
  const start = mark();
  for (let round = 1; round <= MATCHING_ROUNDS; round++) {
    pathTotals.clear();
    for (let d = 0; d < rows.rows; d++) {
      const draw = new SparseDraw(rows.row(d), shape, series, periods);
      matchToPatterns(draw, patterns);
      addMatrix(pathTotals, 1, draw.state.factors);
      for (let j = 0; round === MATCHING_ROUNDS && j < k; j++) {
        const loadings = draw.state.loadings.row(j);
        // Under the normal prior all counts are tied.
        counts.add(j, draw.counts.get(j) + TIE_BREAKER * dot(loadings, loadings));
        for (let i = 0; i < series; i++) signBalances.add(j, Math.sign(loadings.get(i)));
      }
      release(start);
    }
    patterns.copyFrom(unitPaths(pathTotals));
  }
  const order = descendingOrder(counts);
  const afterOrder = mark();
  for (let d = 0; d < rows.rows; d++) {
    const draw = new SparseDraw(rows.row(d), shape, series, periods);
    for (let j = 0; j < k; j++) if (signBalances.get(j) < 0) draw.state.flip(j);
    draw.reorder(order);
    release(afterOrder);
  }
  return draws;
}
