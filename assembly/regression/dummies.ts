// The dummies D (n x L) of one or more sets of fixed effects, held as each row's levels. In a weighted regression
// every row of the data, and of D, is multiplied by the root of its weight, which makes it an unweighted one.
import { asVector } from "../core/boundary";
import { Vector } from "../core/vector";

const UNWEIGHTED_PAIR = true;
const ANY_SETS = false;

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

  /**
   * x <- x - D effects, and `totals` <- D'x; returns x'x. An empty x stands for zeros, and is not written.
   * Absorbing the effects takes little else, so all of this is fused into one pass over the rows.
   */
  sweep(x: Vector, effects: Vector, totals: Vector): f64 {
    if (this.sets !== 2 || this.roots.length > 0) return this.sweepRows(ANY_SETS, x, effects, totals);
    return this.sweepRows(UNWEIGHTED_PAIR, x, effects, totals);
  }

  /** `pair` must be a constant, so that the commonest case has no inner loops. */
  @inline
  private sweepRows(pair: bool, x: Vector, effects: Vector, totals: Vector): f64 {
    const levels = this.record.levels.dataStart;
    const setBytes = (<usize>this.rows) << 2;
    const end = levels + setBytes * this.sets;
    const values = x.length > 0 ? x.data : 0;
    const roots = !pair && this.roots.length > 0 ? this.roots.data : 0;
    const source = effects.data;
    const target = totals.fill(0).data;
    let squares: f64 = 0;
    // While the first set's level stays the same, its total stays in a register.
    let current: usize = 0;
    let total: f64 = 0;
    for (let at: usize = 0; at < setBytes; at += 4) {
      const first = (<usize>load<i32>(levels + at)) << 3;
      const second = pair ? (<usize>load<i32>(levels + at + setBytes)) << 3 : 0;
      let effect = load<f64>(source + first);
      if (pair) effect += load<f64>(source + second);
      for (let other = levels + at + setBytes; !pair && other < end; other += setBytes)
        effect += load<f64>(source + ((<usize>load<i32>(other)) << 3));
      const root = roots ? load<f64>(roots + 2 * at) : 1;
      let value = pair ? -effect : -root * effect;
      if (values) {
        value += load<f64>(values + 2 * at);
        store<f64>(values + 2 * at, value);
      }
      squares += value * value;
      if (!pair) value *= root;
      if (first !== current) {
        store<f64>(target + current, total);
        current = first;
        total = load<f64>(target + first);
      }
      total += value;
      if (pair) store<f64>(target + second, load<f64>(target + second) + value);
      for (let other = levels + at + setBytes; !pair && other < end; other += setBytes) {
        const address = target + ((<usize>load<i32>(other)) << 3);
        store<f64>(address, load<f64>(address) + value);
      }
    }
    if (setBytes) store<f64>(target + current, total);
    return squares;
  }

  /** x <- x - D effects; returns x. */
  subtract(x: Vector, effects: Vector): Vector {
    this.sweep(x, effects, Vector.uninitialized(this.count));
    return x;
  }

  /** D'x, which leaves x as it is    (L) */
  totals(x: Vector): Vector {
    const totals = Vector.uninitialized(this.count);
    this.sweep(x, Vector.zeros(this.count), totals);
    return totals;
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
