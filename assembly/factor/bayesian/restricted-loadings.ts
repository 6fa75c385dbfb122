// Loadings under linear and sign restrictions. Bai and Wang (2012, equation 19) write linear restrictions as
//
//   lambda = B delta + C
//
// with free parameters delta. Here lambda holds the loadings of one group of series that are not fixed outright, so the
// restrictions that remain are ties W lambda = w. The columns of B are an orthonormal basis of the null space of W, and
// C = W'(W W')^-1 w. If lambda would be N(K^-1 c, K^-1) without the ties, then with them
//
//   delta ~ N((B'K B)^-1 B'(c - K C), (B'K B)^-1)
//
// The mean that is printed in equations (21) and (22), B (B'B)^-1 (lambda^ - C), is not conformable, and lacks the
// weights K. Sign restrictions truncate the distribution of delta.
//
// A loading's cell is its position in Lambda', which is c N + i for regressor c of series i.
import { mark, release } from "../../core/arena";
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis, complementOf } from "../../linalg/basis";
import { mirrorLower, transpose } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { sandwich } from "../../linalg/products";
import { SemidefiniteRoot } from "../../linalg/semidefinite";
import { solveLower, solveLowerTransposedVector } from "../../linalg/triangular";
import { addScaled, difference, dot, gather, scatter } from "../../linalg/vectors";
import { Conditionals } from "../../mcmc/conditionals";
import { Stream } from "../../random/stream";
import { truncatedNormal } from "../../random/truncated-normal";

/** This many untruncated draws are tried for one that has the signs, before the slower step that always has them. */
const UNTRUNCATED_TRIES = 4;
/** After this many rounds of projections, the sign restrictions count as impossible. */
const MOST_PROJECTION_ROUNDS = 20000;
/** The projections aim this far inside each sign restriction, and settle for half of it. */
const MARGIN: f64 = 1e-6;
/** A projection goes this many times as far as it must, which takes fewer rounds in a narrow region. */
const OVERSHOOT: f64 = 1.5;
/** If a loading's row of B has a smaller squared length than this, the ties leave that loading no freedom. */
const NEGLIGIBLE_SQUARES: f64 = 1e-20;

/**
 * Series that ties or correlated errors link, so that their loadings are drawn together. Most groups have one series.
 */
export class LinkedSeries {
  /** For each of the group's loadings that is not fixed: its cell, and the series and the regressor of that cell. */
  cells!: Int32Array;
  series!: Int32Array;
  regressors!: Int32Array;
  /** The sign that each of those loadings must have, or zero. */
  signs!: Int32Array;
  /** W, with a row for each tie and a column for each of those loadings; and w, what each tie adds up to. */
  ties!: Dense;
  tieValues!: Float64Array;
}

/** The values that the loadings of one group may take. */
@final
export class LoadingSpace {
  /** B', or null where there are no ties, so that B = I. */
  private basis: Matrix | null = null;
  /** C. */
  private readonly offset: Vector;
  /** Each sign restriction has a row (a', b), and holds if its slack a'delta + b is positive. */
  private bounds: Matrix;
  /** Whether all ties can hold at once. */
  consistent: bool = true;

  constructor(readonly linked: LinkedSeries) {
    this.offset = Vector.zeros(linked.cells.length);
    this.bounds = Matrix.zeros(0, 0);
    if (linked.ties.rows > 0) this.solveTies(asMatrix(linked.ties), asVector(linked.tieValues));
    this.bounds = this.signBounds();
  }

  /** The length of delta. */
  get dimension(): i32 {
    const basis = this.basis;
    return basis ? basis.rows : this.offset.length;
  }

  private solveTies(weights: Matrix, values: Vector): void {
    // W lambda = w has a solution if [W w] has the rank of W.
    const augmented = Matrix.uninitialized(weights.rows, weights.cols + 1);
    augmented.block(0, 0, weights.rows, weights.cols).copyFrom(weights);
    augmented.setColumn(weights.cols, values);
    this.consistent = Basis.spanning(augmented).size === Basis.spanning(weights).size;
    this.basis = complementOf(weights);
    // C = W'(W W')^-1 w, where ties that repeat others make W W' singular.
    const multipliers = new SemidefiniteRoot(rowGram(weights)).solve(values.clone());
    this.offset.copyFrom(applyTransposed(weights, multipliers));
  }

  /** The row of loading c is its sign times row c of [B C]. */
  private signBounds(): Matrix {
    const signs = this.linked.signs;
    const basis = this.basis;
    let count = 0;
    for (let c = 0; c < signs.length; c++) count += i32(signs[c] !== 0);
    const bounds = Matrix.zeros(count, this.dimension + 1);
    for (let c = 0, row = 0; c < signs.length; c++) {
      if (signs[c] === 0) continue;
      for (let j = 0; j < this.dimension; j++)
        bounds.set(row, j, <f64>signs[c] * (basis ? basis.get(j, c) : f64(j === c)));
      bounds.set(row++, this.dimension, <f64>signs[c] * this.offset.get(c));
    }
    return bounds;
  }

  private slack(row: i32, delta: Vector): f64 {
    return dot(this.bounds.row(row).part(0, delta.length), delta) + this.bounds.get(row, delta.length);
  }

  private hasSigns(delta: Vector): bool {
    for (let row = 0; row < this.bounds.rows; row++) if (!(this.slack(row, delta) > 0)) return false;
    return true;
  }

  /** Writes B delta + C to the group's cells of Lambda'. */
  place(loadings: Matrix, delta: Vector): void {
    const basis = this.basis;
    const values = basis ? addScaled(applyTransposed(basis, delta), 1, this.offset) : delta;
    scatter(loadings.flat(), this.linked.cells, values);
  }

  /**
   * Places loadings that have the signs, by projecting delta on the half-space of one restriction after another.
   * Returns false if there seem to be none.
   */
  placeFeasible(loadings: Matrix): bool {
    const delta = Vector.zeros(this.dimension);
    for (let round = 0; round < MOST_PROJECTION_ROUNDS && this.bounds.rows > 0; round++) {
      let moved = false;
      const start = mark();
      for (let row = 0; row < this.bounds.rows; row++) {
        const shortfall = MARGIN - this.slack(row, delta);
        if (shortfall <= 0.5 * MARGIN) continue;
        // delta += overshoot shortfall a / a'a
        const direction = this.bounds.row(row).part(0, delta.length);
        const squares = dot(direction, direction);
        if (squares < NEGLIGIBLE_SQUARES) return false;
        addScaled(delta, (OVERSHOOT * shortfall) / squares, direction);
        moved = true;
      }
      release(start);
      if (!moved) break;
    }
    this.place(loadings, delta);
    return this.hasSigns(delta);
  }

  /**
   * The Gibbs step for the group, given the lower triangle of K and c, which are both overwritten. A density ignores
   * the sign restrictions. Returns false if B'K B is singular.
   */
  step(step: Conditionals, loadings: Matrix, precision: Matrix, linear: Vector): bool {
    let delta = gather(loadings.flat(), this.linked.cells);
    const basis = this.basis;
    if (basis) {
      // delta = B'(lambda - C),    c <- B'(c - K C),    K <- B'K B
      delta = apply(basis, difference(delta, this.offset));
      linear = apply(basis, difference(linear, apply(mirrorLower(precision), this.offset)));
      precision = sandwich(basis, precision);
    }
    const previous = this.bounds.rows > 0 ? delta.clone() : delta;
    // From here on, `precision` is the L of K = L L', and `linear` is L^-1 c.
    if (!step.normal(delta, precision, linear)) return false;
    const stream = step.stream;
    if (stream === null) return true;
    for (let tried = 1; tried < UNTRUNCATED_TRIES && !this.hasSigns(delta); tried++)
      step.factoredNormal(delta, precision, linear);
    this.place(loadings, this.hasSigns(delta) ? delta : this.moveWithinSigns(stream, previous, precision, linear));
    return true;
  }

  /**
   * Moves a delta that has the signs by one Gibbs pass (Rodriguez-Yam, Davis and Scharf 2004). But for the signs, the
   * coordinates z = L'delta - L^-1 c are independent standard normals, so each is drawn within the interval that the
   * signs and the other coordinates leave it.
   */
  private moveWithinSigns(stream: Stream, delta: Vector, lower: Matrix, whitened: Vector): Vector {
    const count = this.bounds.rows;
    // Column `row` is L^-1 a, the change in that restriction's slack for a unit change in each coordinate.
    const effects = solveLower(lower, transpose(this.bounds.block(0, 0, count, delta.length)));
    const slacks = Vector.uninitialized(count);
    for (let row = 0; row < count; row++) slacks.set(row, this.slack(row, delta));
    const z = difference(applyTransposed(lower, delta), whitened);
    const moves = Vector.uninitialized(delta.length);
    for (let j = 0; j < delta.length; j++) {
      let least = -Infinity;
      let most = Infinity;
      for (let row = 0; row < count; row++) {
        // At this value of z_j the slack would be zero.
        const edge = z.get(j) - max(slacks.get(row), 0) / effects.get(j, row);
        if (effects.get(j, row) > 0) least = max(least, edge);
        else if (effects.get(j, row) < 0) most = min(most, edge);
      }
      moves.set(j, truncatedNormal(stream, least, most) - z.get(j));
      addScaled(slacks, moves.get(j), effects.row(j));
    }
    // delta += L'^-1 moves
    return addScaled(delta, 1, solveLowerTransposedVector(lower, moves));
  }
}
