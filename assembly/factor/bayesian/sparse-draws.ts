// A draw of the sparse factor model, and the labels that make draws comparable.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense } from "../../core/boundary";
import { Cursor } from "../../core/cursor";
import { descendingOrder } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, centerRows, gatherRows } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { outerProduct, product } from "../../linalg/products";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { addScaled, demean, dot, gather, norm, scale } from "../../linalg/vectors";
import { residualsOf } from "./gibbs-errors";
import { FactorShape, FactorState } from "./gibbs-state";

/** A path that correlates with its pattern by more than this belongs to it. */
const ALIKE: f64 = 0.9;
const MATCHING_ROUNDS = 3;

@final
export class SparseDraw {
  readonly state: FactorState;
  /** For each factor: rho, tau, its loadings that are not zero, and 1 if its path is like its pattern. */
  readonly shares: Vector;
  readonly slabVariances: Vector;
  readonly counts: Vector;
  readonly matches: Vector;
  /** For each series. */
  readonly commonShares: Vector;

  constructor(
    readonly row: Vector,
    shape: FactorShape,
    series: i32,
    periods: i32,
  ) {
    const cursor = new Cursor(row);
    this.state = new FactorState(cursor, shape, series, periods);
    this.shares = cursor.vector(shape.factors);
    this.slabVariances = cursor.vector(shape.factors);
    this.counts = cursor.vector(shape.factors);
    this.matches = cursor.vector(shape.factors);
    this.commonShares = cursor.vector(series);
    assert(cursor.position === row.length);
  }

  /** Factor j becomes the other's factor order[j]. The other may be this. */
  copyReordered(other: SparseDraw, order: Int32Array): void {
    const state = this.state;
    if (other !== this) this.row.copyFrom(other.row);
    const columns = new Int32Array(state.slopes.cols);
    for (let c = 0; c < columns.length; c++) columns[c] = c - (c % order.length) + order[c % order.length];
    state.slopes.copyFrom(state.slopes.select(order, columns));
    state.loadings.copyFrom(gatherRows(state.loadings, order));
    state.factors.copyFrom(gatherRows(state.factors, order));
    this.shares.copyFrom(gather(this.shares, order));
    this.slabVariances.copyFrom(gather(this.slabVariances, order));
    this.counts.copyFrom(gather(this.counts, order));
    this.matches.copyFrom(gather(this.matches, order));
  }

  /** Turns the factors so that L'L is diagonal and falls. Their shocks keep the covariance I. */
  makeSemiOrthogonal(): void {
    const state = this.state;
    const k = state.factors.rows;
    const turn = symmetricEigen(rowGram(state.loadings)).vectors;
    state.loadings.copyFrom(product(turn, state.loadings));
    state.factors.copyFrom(product(turn, state.factors));
    for (let first = 0; first < state.slopes.cols; first += k) {
      const block = state.slopes.block(0, first, k, k);
      block.copyFrom(outerProduct(product(turn, block), turn));
    }
  }

  /** The common component's variance over that plus the residuals'. */
  setCommonShares(x: Matrix): void {
    const residuals = residualsOf(x, this.state.loadings, this.state.regressors());
    const common = Vector.uninitialized(x.cols);
    for (let i = 0; i < x.rows; i++) {
      const rest = residuals.row(i);
      demean(addScaled(common.copyFrom(x.row(i)), -1, rest));
      demean(rest);
      this.commonShares.set(i, dot(common, common) / (dot(common, common) + dot(rest, rest)));
    }
  }

  /** Pairs the paths with the patterns, the most correlated first, and signs them alike. */
  matchTo(patterns: Matrix): void {
    const k = patterns.rows;
    const correlations = rowProducts(patterns, unitPaths(this.state.factors));
    const order = new Int32Array(k);
    for (let pair = 0; pair < k; pair++) {
      let best = 0;
      for (let c = 1; c < k * k; c++)
        if (
          isNaN(correlations.flat().get(best)) ||
          abs(correlations.flat().get(c)) > abs(correlations.flat().get(best))
        )
          best = c;
      const own = best % k;
      order[best / k] = own;
      if (correlations.get(best / k, own) < 0) this.state.flip(own);
      this.matches.set(own, f64(abs(correlations.get(best / k, own)) > ALIKE));
      correlations.row(best / k).fill(NaN);
      for (let j = 0; j < k; j++) correlations.set(j, own, NaN);
    }
    this.copyReordered(this, order);
  }
}

function unitPaths(factors: Matrix): Matrix {
  const paths = centerRows(factors.clone());
  for (let j = 0; j < paths.rows; j++) scale(paths.row(j), 1 / norm(paths.row(j)));
  return paths;
}

/** Gives all draws the labels of their mean paths, ordered by their loadings that are not zero, most of which are then positive. */
export function relabelSparseDraws(record: Dense, shape: FactorShape, series: i32, periods: i32): Dense {
  const rows = asMatrix(record);
  const k = shape.factors;
  const patterns = unitPaths(new SparseDraw(rows.row(rows.rows - 1), shape, series, periods).state.factors);
  const totals = Matrix.uninitialized(k, patterns.cols);
  const sizes = Vector.zeros(k);
  const balances = Vector.zeros(k);
  const start = mark();
  for (let round = 1; round <= MATCHING_ROUNDS; round++) {
    totals.clear();
    for (let d = 0; d < rows.rows; d++) {
      const draw = new SparseDraw(rows.row(d), shape, series, periods);
      draw.matchTo(patterns);
      addMatrix(totals, 1, draw.state.factors);
      for (let j = 0; round === MATCHING_ROUNDS && j < k; j++) {
        // The sum of squares only breaks ties, as the normal prior has.
        sizes.add(j, draw.counts.get(j) + 1e-6 * dot(draw.state.loadings.row(j), draw.state.loadings.row(j)));
        for (let i = 0; i < series; i++) balances.add(j, Math.sign(draw.state.loadings.get(j, i)));
      }
      release(start);
    }
    patterns.copyFrom(unitPaths(totals));
  }
  const order = descendingOrder(sizes);
  const inner = mark();
  for (let d = 0; d < rows.rows; d++) {
    const draw = new SparseDraw(rows.row(d), shape, series, periods);
    for (let j = 0; j < k; j++) if (balances.get(j) < 0) draw.state.flip(j);
    draw.copyReordered(draw, order);
    release(inner);
  }
  return record;
}

/** The mean, over draws and series, of the root mean squared error of the common component. Draws are rows, and so are the truth's series. */
export function commonComponentError(loadings: Dense, factors: Dense, truth: Dense): f64 {
  const k = loadings.cols / truth.rows;
  let total: f64 = 0;
  const start = mark();
  for (let d = 0; d < loadings.rows; d++) {
    const errors = residualsOf(
      asMatrix(truth),
      Matrix.over(asMatrix(loadings).row(d), k, truth.rows),
      Matrix.over(asMatrix(factors).row(d), k, truth.cols),
    );
    for (let i = 0; i < errors.rows; i++) total += norm(errors.row(i));
    release(start);
  }
  return total / (<f64>(loadings.rows * truth.rows) * sqrt(<f64>truth.cols));
}
