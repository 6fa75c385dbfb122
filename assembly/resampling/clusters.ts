// Clustered observations: their totals, and the pairs cluster bootstrap (Cameron, Gelbach and Miller 2008).
import { Matrix } from "../core/matrix";
import { drawPositions } from "../random/positions";
import { Stream } from "../random/stream";

/** `numbers` gives each observation's cluster, counted from 0 with none left empty. If it is empty, each observation is a cluster. */
@final
export class Clusters {
  readonly count: i32;

  constructor(
    readonly numbers: Int32Array,
    observations: i32,
  ) {
    let count = numbers.length === 0 ? observations : 0;
    for (let t = 0; t < numbers.length; t++) count = max(count, numbers[t] + 1);
    this.count = count;
  }

  /** Returns each row's total in each cluster (rows x clusters). If each observation is a cluster, that is A itself and not a copy. */
  totals(a: Matrix): Matrix {
    if (this.numbers.length === 0) return a;
    const totals = Matrix.zeros(a.rows, this.count);
    for (let i = 0; i < a.rows; i++) for (let t = 0; t < a.cols; t++) totals.add(i, this.numbers[t], a.get(i, t));
    return totals;
  }

  /** Draws as many clusters as there are, with replacement, and returns the positions of their observations. It needs `numbers`. */
  draw(stream: Stream): Int32Array {
    const numbers = this.numbers;
    const chosen = drawPositions(stream, this.count);
    // The members of each cluster form a linked list: `firsts` has its first member, and `nexts` the one after each, or -1.
    const firsts = new Int32Array(this.count).fill(-1);
    const nexts = new Int32Array(numbers.length);
    const sizes = new Int32Array(this.count);
    for (let t = numbers.length - 1; t >= 0; t--) {
      nexts[t] = firsts[numbers[t]];
      firsts[numbers[t]] = t;
      sizes[numbers[t]]++;
    }
    let total = 0;
    for (let g = 0; g < chosen.length; g++) total += sizes[chosen[g]];
    const positions = new Int32Array(total);
    for (let g = 0, at = 0; g < chosen.length; g++)
      for (let t = firsts[chosen[g]]; t >= 0; t = nexts[t]) positions[at++] = t;
    return positions;
  }
}
