// The dummies D (n x L) of one or more sets of fixed effects, held as each row's levels. In a weighted regression
// every row of the data, and of D, is multiplied by the root of its weight, which makes it an unweighted one.
import { asVector } from "../core/boundary";
import { Vector } from "../core/vector";

export class DummiesRecord {
  /** For each set in turn, each row's level. The levels are numbered from 0 through all sets    (sets x n) */
  levels!: Int32Array;
  /** The first level of each set, and then L. The sets come in descending order of size. */
  starts!: Int32Array;
  /** The root of each row's weight. It is empty if there are no weights. */
  roots!: Float64Array;
}

@final
export class Dummies {
  readonly sets: i32;
  /** n, or zero if there are no sets. */
  readonly rows: i32;
  /** L */
  readonly count: i32;
  readonly roots: Vector;

  constructor(readonly record: DummiesRecord) {
    const sets = record.starts.length - 1;
    this.sets = sets;
    this.rows = sets > 0 ? record.levels.length / sets : 0;
    this.count = record.starts[sets];
    this.roots = asVector(record.roots);
  }

  start(set: i32): i32 {
    return this.record.starts[set];
  }

  @inline
  level(set: i32, row: i32): i32 {
    return this.record.levels[set * this.rows + row];
  }

  @inline
  weight(row: i32): f64 {
    return this.roots.length > 0 ? this.roots.get(row) * this.roots.get(row) : 1;
  }

  /** D'x for the sets from `first` up to `end`, and zero at the other levels    (L) */
  totals(x: Vector, first: i32, end: i32): Vector {
    const totals = Vector.zeros(this.count);
    const target = totals.data;
    const source = x.data;
    const roots = this.roots.length > 0 ? this.roots.data : 0;
    for (let set = first; set < end; set++) {
      let level = this.levelsAt(set);
      for (let at: usize = 0, bytes = (<usize>this.rows) << 3; at < bytes; at += 8, level += 4) {
        const total = target + ((<usize>load<i32>(level)) << 3);
        const value = load<f64>(source + at);
        store<f64>(total, load<f64>(total) + (roots ? value * load<f64>(roots + at) : value));
      }
    }
    return totals;
  }

  /** x <- x - D effects, for the sets from `first` up to `end`; returns x. */
  subtract(x: Vector, effects: Vector, first: i32, end: i32): Vector {
    const target = x.data;
    const source = effects.data;
    const roots = this.roots.length > 0 ? this.roots.data : 0;
    for (let set = first; set < end; set++) {
      let level = this.levelsAt(set);
      for (let at: usize = 0, bytes = (<usize>this.rows) << 3; at < bytes; at += 8, level += 4) {
        const effect = load<f64>(source + ((<usize>load<i32>(level)) << 3));
        store<f64>(target + at, load<f64>(target + at) - (roots ? effect * load<f64>(roots + at) : effect));
      }
    }
    return x;
  }

  private levelsAt(set: i32): usize {
    return this.record.levels.dataStart + ((<usize>(set * this.rows)) << 2);
  }
}

/** The rows in order of their level in the first set. Those of level g are `rows[starts[g]]` up to `rows[starts[g + 1]]`. */
@final
export class FirstSetOrder {
  readonly starts: Int32Array;
  readonly rows: Int32Array;

  constructor(dummies: Dummies) {
    const starts = new Int32Array(dummies.start(1) + 1);
    const rows = new Int32Array(dummies.rows);
    for (let t = 0; t < rows.length; t++) starts[dummies.level(0, t)]++;
    for (let g = 1; g < starts.length; g++) starts[g] += starts[g - 1];
    for (let t = rows.length - 1; t >= 0; t--) rows[--starts[dummies.level(0, t)]] = t;
    this.starts = starts;
    this.rows = rows;
  }
}
