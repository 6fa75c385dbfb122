// Loadings under linear and sign restrictions, vec(L) = B'd + C (Bai and Wang 2012). Cell c N + i is regressor c of series i.
import { asMatrix, Dense } from "../../core/boundary";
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

/** Free draws that are tried for one that has the signs. */
const TRIES = 4;
const MOST_PROJECTIONS = 20000;
const MARGIN: f64 = 1e-6;

/** Series that ties or correlated errors link, so that their loadings are drawn together. */
export class LinkedSeries {
  /** Their loadings that are not fixed: each one's cell, its series, its regressor, and the sign that it must have, or zero. */
  cells!: Int32Array;
  owners!: Int32Array;
  regressors!: Int32Array;
  signs!: Int32Array;
  /** A row for each tie: the cells' weights, and then what they add up to. */
  ties!: Dense;
}

@final
export class LoadingSpace {
  /** B and C; null where there are no ties. */
  private basis: Matrix | null = null;
  private readonly offset: Vector;
  /** Each row a must have a'(d, 1) > 0. */
  private bounds: Matrix;
  consistent: bool = true;

  constructor(readonly linked: LinkedSeries) {
    this.offset = Vector.zeros(linked.cells.length);
    this.bounds = Matrix.zeros(0, 0);
    if (linked.ties.rows > 0) this.solveTies(asMatrix(linked.ties));
    this.bounds = this.signBounds();
  }

  get dimension(): i32 {
    const basis = this.basis;
    return basis ? basis.rows : this.offset.length;
  }

  private solveTies(ties: Matrix): void {
    const weights = ties.block(0, 0, ties.rows, ties.cols - 1);
    this.consistent = Basis.spanning(ties).size === Basis.spanning(weights).size;
    this.basis = complementOf(weights);
    this.offset.copyFrom(
      applyTransposed(weights, new SemidefiniteRoot(rowGram(weights)).solve(ties.column(weights.cols))),
    );
  }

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

  private slack(row: i32, d: Vector): f64 {
    return dot(this.bounds.row(row).part(0, d.length), d) + this.bounds.get(row, d.length);
  }

  private hasSigns(d: Vector): bool {
    for (let row = 0; row < this.bounds.rows; row++) if (!(this.slack(row, d) > 0)) return false;
    return true;
  }

  place(loadings: Matrix, d: Vector): void {
    const basis = this.basis;
    scatter(loadings.flat(), this.linked.cells, basis ? addScaled(applyTransposed(basis, d), 1, this.offset) : d);
  }

  /** Places loadings that have the signs, by projecting on one half-space after another. Returns false if there seem to be none. */
  placeFeasible(loadings: Matrix): bool {
    const d = Vector.zeros(this.dimension);
    const direction = d.clone();
    for (let turn = 0; turn < MOST_PROJECTIONS && this.bounds.rows > 0; turn++) {
      let moved = false;
      for (let row = 0; row < this.bounds.rows; row++) {
        const lack = MARGIN - this.slack(row, d);
        const squares = dot(direction.copyFrom(this.bounds.row(row).part(0, d.length)), direction);
        if (lack <= 0.5 * MARGIN) continue;
        if (squares < 1e-20) return false;
        addScaled(d, (1.5 * lack) / squares, direction);
        moved = true;
      }
      if (!moved) break;
    }
    this.place(loadings, d);
    return this.hasSigns(d);
  }

  /** The cells' unrestricted posterior is N(K^-1 c, K^-1), where the lower triangle of K is given. Both are overwritten. */
  step(step: Conditionals, loadings: Matrix, precision: Matrix, linear: Vector): bool {
    let d = gather(loadings.flat(), this.linked.cells);
    const basis = this.basis;
    if (basis) {
      d = apply(basis, difference(d, this.offset));
      linear = apply(basis, difference(linear, apply(mirrorLower(precision), this.offset)));
      precision = sandwich(basis, precision);
    }
    const before = this.bounds.rows > 0 ? d.clone() : d;
    if (!step.normal(d, precision, linear)) return false;
    const stream = step.stream;
    if (stream === null) return true;
    for (let tried = 1; tried < TRIES && !this.hasSigns(d); tried++) step.factoredNormal(d, precision, linear);
    this.place(loadings, this.hasSigns(d) ? d : this.moveWithinSigns(stream, before, precision, linear));
    return true;
  }

  /** Draws each of the independent coordinates z = L'd - L^-1 c within what the signs leave it (Rodriguez-Yam, Davis and Scharf 2004). */
  private moveWithinSigns(stream: Stream, d: Vector, lower: Matrix, whitened: Vector): Vector {
    const count = this.bounds.rows;
    const effects = solveLower(lower, transpose(this.bounds.block(0, 0, count, d.length)));
    const slacks = Vector.uninitialized(count);
    for (let row = 0; row < count; row++) slacks.set(row, this.slack(row, d));
    const z = difference(applyTransposed(lower, d), whitened);
    const moves = Vector.uninitialized(d.length);
    for (let j = 0; j < d.length; j++) {
      let least = -Infinity;
      let most = Infinity;
      for (let row = 0; row < count; row++) {
        const edge = z.get(j) - max(slacks.get(row), 0) / effects.get(j, row);
        if (effects.get(j, row) > 0) least = max(least, edge);
        else if (effects.get(j, row) < 0) most = min(most, edge);
      }
      moves.set(j, truncatedNormal(stream, least, most) - z.get(j));
      addScaled(slacks, moves.get(j), effects.row(j));
    }
    return addScaled(d, 1, solveLowerTransposedVector(lower, moves));
  }
}
