// A search for relations among one, two or three series, which needs no more periods however many series there are.
// One series of a group, its pivot, is regressed on the others, as by Engle and Granger (1987). The residual
// z = w'y then has the Dickey-Fuller regression
//
//   dz_t = rho z_{t-1} + c_1 dz_{t-1} + ... + c_{k-1} dz_{t-k+1} + e_t,
//
// and the group's strength is minus the partial correlation of dz_t and z_{t-1}, which rises as the t ratio of rho
// falls. Everything follows from the moments of the stacked variables X, Z and Y, so no group takes a pass over the data.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { rowGram } from "../../linalg/long-rows";

export const LARGEST_GROUP = 3;
/** The groups of three grow with the cube of the series, and are left out beyond this many series. */
const MOST_SERIES_FOR_TRIPLES = 40;
/** A variance that has shrunk to this share is rounding error. */
const NEGLIGIBLE_SHARE: f64 = 1e-10;

/** Returns the size of the largest groups that are tried among so many series. */
export function largestGroup(series: i32): i32 {
  return min(series, series > MOST_SERIES_FOR_TRIPLES ? LARGEST_GROUP - 1 : LARGEST_GROUP);
}

@final
export class Group {
  /** From -1 to 1. */
  strength: f64 = -Infinity;
  pivot: i32 = -1;

  /** `weights` is w, with an element for every series. */
  constructor(readonly weights: Vector) {}
}

@final
export class GroupSearch {
  private readonly moments: Matrix;
  /** Z Z' */
  private readonly levels: Matrix;
  /** The series that are still searched are the first `count` of these. */
  private readonly pool: Int32Array;
  count: i32;
  /** The group on trial, with its pivot first. */
  private readonly members: Int32Array = new Int32Array(LARGEST_GROUP);
  private readonly weights: Vector = Vector.zeros(LARGEST_GROUP);
  /** The moments of the lagged dz, z and dz    ((k + 1) x (k + 1), lower triangle only) */
  private readonly combined: Matrix;

  /** `design` stacks X, Z and Y for q series, less their means if the model has a constant. */
  constructor(design: Matrix, q: i32) {
    const moments = rowGram(design);
    const pool = new Int32Array(q);
    for (let i = 0; i < q; i++) pool[i] = i;
    this.moments = moments;
    this.levels = moments.block(design.rows - 2 * q, design.rows - 2 * q, q, q);
    this.pool = pool;
    this.count = q;
    this.combined = Matrix.uninitialized(design.rows / q, design.rows / q);
  }

  /** Returns the strongest group of `size` series. It has no pivot if every group is collinear. */
  strongest(size: i32): Group {
    const best = new Group(Vector.zeros(this.levels.rows));
    for (let i = 0; i < this.count; i++) {
      this.members[0] = this.pool[i];
      this.extend(best, size, 1, 0);
    }
    return best;
  }

  /** Leaves out a group's pivot. If the group is cointegrated, the other series have one relation fewer. */
  setAside(group: Group): void {
    this.pool[this.pool.indexOf(group.pivot)] = this.pool[--this.count];
  }

  /** Tries every way to fill the group's places after the first `filled` from the pool's positions `first` and up. */
  private extend(best: Group, size: i32, filled: i32, first: i32): void {
    if (filled < size) {
      for (let i = first; i < this.count; i++) {
        this.members[filled] = this.pool[i];
        if (this.pool[i] !== this.members[0]) this.extend(best, size, filled + 1, i + 1);
      }
      return;
    }
    this.regressPivot(size);
    const strength = this.strength(size);
    if (!(strength > best.strength)) return;
    best.strength = strength;
    best.pivot = this.members[0];
    best.weights.fill(0);
    for (let u = 0; u < size; u++) best.weights.set(this.members[u], this.weights.get(u));
  }

  /** Sets w = (1, -b), for the coefficients b of the pivot's level on the others'. */
  private regressPivot(size: i32): void {
    const s = this.levels;
    const i = this.members[0];
    const j = this.members[1];
    const l = this.members[2];
    this.weights.set(0, 1);
    if (size === 2) this.weights.set(1, -s.get(i, j) / s.get(j, j));
    if (size < 3) return;
    const determinant = s.get(j, j) * s.get(l, l) - s.get(j, l) * s.get(j, l);
    this.weights.set(1, (s.get(j, l) * s.get(i, l) - s.get(l, l) * s.get(i, j)) / determinant);
    this.weights.set(2, (s.get(j, l) * s.get(i, j) - s.get(j, j) * s.get(i, l)) / determinant);
  }

  /** Returns the strength of the group on trial, or NaN if its series are collinear. */
  private strength(size: i32): f64 {
    const a = this.combined;
    for (let row = 0; row < a.rows; row++)
      for (let col = 0; col <= row; col++) a.set(row, col, this.combinedMoment(size, row, col));
    const level = a.rows - 2;
    const change = a.rows - 1;
    if (!(a.get(level, level) > NEGLIGIBLE_SHARE * this.levels.get(this.members[0], this.members[0]))) return NaN;
    // Gaussian elimination takes the lagged changes out of z and dz.
    for (let lag = 0; lag < level; lag++)
      for (let row = lag + 1; row < a.rows; row++) {
        const slope = a.get(row, lag) / a.get(lag, lag);
        for (let col = lag + 1; col <= row; col++) a.add(row, col, -slope * a.get(col, lag));
      }
    return -a.get(change, level) / sqrt(a.get(level, level) * a.get(change, change));
  }

  /** Returns w'M w, where M is one q x q block of the moments. */
  @inline
  private combinedMoment(size: i32, row: i32, col: i32): f64 {
    const q = this.levels.rows;
    let total: f64 = 0;
    for (let u = 0; u < size; u++) {
      const at = row * q + unchecked(this.members[u]);
      let inner: f64 = 0;
      for (let v = 0; v < size; v++)
        inner += this.weights.get(v) * this.moments.get(at, col * q + unchecked(this.members[v]));
      total += this.weights.get(u) * inner;
    }
    return total;
  }
}
