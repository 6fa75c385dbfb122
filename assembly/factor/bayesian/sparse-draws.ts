// One draw of the sparse factor model of Kaufmann and Schumacher (2013), and the permutations and rotations that leave
// its common component Lambda f as it is (their equation 6). The symbols are those of gibbs-state.ts and
// sparse-prior.ts.
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { gatherRows } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { outerProduct, product } from "../../linalg/products";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { addScaled, demean, dot, gather } from "../../linalg/vectors";
import { residualsOf } from "./gibbs-errors";
import { FactorShape, FactorState } from "./gibbs-state";

/** The fields are views of one row of numbers, in their order. The bindings name the same groups. */
@final
export class SparseDraw {
  readonly state: FactorState;
  /** rho_j, the share of series that are eligible to load on factor j. */
  readonly shares: Vector;
  /** tau_j, the variance of the nonzero loadings on factor j. */
  readonly slabVariances: Vector;
  /** The number of nonzero loadings on each factor. */
  readonly counts: Vector;
  /** After relabeling, one for each factor whose path is close to its pattern, and zero for the others. */
  readonly recognized: Vector;
  /** The share of each series' variance that the factors explain. */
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
    this.recognized = cursor.vector(shape.factors);
    this.commonShares = cursor.vector(series);
    assert(cursor.position === row.length);
  }

  /** Moves factor order[j] to position j, with its loadings, its rows and columns of Phi, and its hyperparameters. */
  reorder(order: Int32Array): void {
    const state = this.state;
    const k = order.length;
    const columns = new Int32Array(state.slopes.cols);
    for (let c = 0; c < columns.length; c++) columns[c] = c - (c % k) + order[c % k];
    state.slopes.copyFrom(state.slopes.select(order, columns));
    state.loadings.copyFrom(gatherRows(state.loadings, order));
    state.factors.copyFrom(gatherRows(state.factors, order));
    this.shares.copyFrom(gather(this.shares, order));
    this.slabVariances.copyFrom(gather(this.slabVariances, order));
    this.counts.copyFrom(gather(this.counts, order));
    this.recognized.copyFrom(gather(this.recognized, order));
  }

  /**
   * Rotates the factors so that Lambda'Lambda is diagonal and descending (section 3). With Lambda'Lambda = H D H',
   *
   *   Lambda <- Lambda H,    f <- H'f,    Phi_l <- H' Phi_l H
   *
   * H is orthogonal, so the shocks keep the covariance I.
   */
  makeSemiOrthogonal(): void {
    const state = this.state;
    const k = state.factors.rows;
    // H'    (k x k)
    const rotation = symmetricEigen(rowGram(state.loadings)).vectors;
    state.loadings.copyFrom(product(rotation, state.loadings));
    state.factors.copyFrom(product(rotation, state.factors));
    for (let first = 0; first < state.slopes.cols; first += k) {
      const atLag = state.slopes.block(0, first, k, k);
      atLag.copyFrom(outerProduct(product(rotation, atLag), rotation));
    }
  }

  /**
   * Sets each series' share to var(lambda_i'f) / (var(lambda_i'f) + var(e_i)), with the variances of this draw's paths.
   * Table 8 of the paper uses only the loadings whose median is not zero, which a running chain cannot know.
   */
  setCommonShares(x: Matrix): void {
    const residuals = residualsOf(x, this.state.loadings, this.state.regressors());
    const common = Vector.uninitialized(x.cols);
    for (let i = 0; i < x.rows; i++) {
      const errors = residuals.row(i);
      addScaled(common.copyFrom(x.row(i)), -1, errors);
      demean(common);
      demean(errors);
      const explained = dot(common, common);
      this.commonShares.set(i, explained / (explained + dot(errors, errors)));
    }
  }
}
