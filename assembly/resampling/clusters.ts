import { Matrix } from "../core/matrix";
import { drawPositions } from "../random/positions";
import { Stream } from "../random/stream";

/** Groups of observations, numbered from 0 with none empty. With no numbers, each observation is a group. */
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

  /** Each row's total in each group. The result may be A itself. */
  totals(a: Matrix): Matrix {
    if (this.numbers.length === 0) return a;
    const totals = Matrix.zeros(a.rows, this.count);
    for (let i = 0; i < a.rows; i++) for (let t = 0; t < a.cols; t++) totals.add(i, this.numbers[t], a.get(i, t));
    return totals;
  }

  /** The observations of as many groups as there are, chosen with replacement. */
  draw(stream: Stream): Int32Array {
    const numbers = this.numbers;
    const chosen = drawPositions(stream, this.count);
    // The members of a group form a chain from `firsts` through `nexts`.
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
