import { Matrix } from "../core/matrix";
import { multiplyAdd } from "./contiguous";

/** Columns that go through the rotations together, in registers. */
const STRIP = 8;
const QUEUED_SWEEPS = 32;

/**
 * Applies sweeps of plane rotations to adjacent rows of a matrix that starts as the identity.
 * Sweeps are queued and then run on one strip of columns at a time, which stays in the first cache.
 */
@final
export class RotationQueue {
  /** The matrix. Call `flush` before reading it. */
  readonly rows: Matrix;
  private readonly padded: Matrix;
  /** A cosine and a sine in each row. */
  private readonly angles: Matrix;
  private readonly lastRows: StaticArray<i32> = new StaticArray<i32>(QUEUED_SWEEPS);
  private readonly ends: StaticArray<i32> = new StaticArray<i32>(QUEUED_SWEEPS);
  private sweeps: i32 = 0;
  private count: i32 = 0;

  constructor(n: i32) {
    // An odd number of strips keeps the rows from sharing cache sets when n is a power of two.
    const padded = Matrix.zeros(n, (((n + STRIP - 1) / STRIP) | 1) * STRIP);
    for (let i = 0; i < n; i++) padded.set(i, i, 1);
    this.padded = padded;
    this.rows = padded.block(0, 0, n, n);
    this.angles = Matrix.uninitialized(QUEUED_SWEEPS * n, 2);
  }

  /** Queues (x, y) <- (c x - s y, s x + c y) for the next pair of rows up. */
  @inline
  push(c: f64, s: f64): void {
    this.angles.set(this.count, 0, c);
    this.angles.set(this.count++, 1, s);
  }

  /** Ends a sweep whose first rotation was on the rows lastRow - 1 and lastRow. */
  endSweep(lastRow: i32): void {
    this.lastRows[this.sweeps] = lastRow;
    this.ends[this.sweeps++] = this.count;
    if (this.sweeps === QUEUED_SWEEPS) this.flush();
  }

  flush(): void {
    const rowBytes = (<usize>this.padded.stride) << 3;
    for (let j = 0; j < this.rows.cols; j += STRIP) {
      for (let sweep = 0, first = 0; sweep < this.sweeps; first = this.ends[sweep++]) {
        const lastRow = this.padded.at(this.lastRows[sweep], j);
        rotateStrip(lastRow, rowBytes, this.angles.at(first), this.angles.at(this.ends[sweep]));
      }
    }
    this.sweeps = 0;
    this.count = 0;
  }
}

/** Stores s x + c y in the row below, and returns c x - s y, which the next rotation takes as its y. */
@inline
function rotatePair(above: usize, below: usize, y: v128, c: v128, s: v128): v128 {
  const x = v128.load(above);
  v128.store(below, multiplyAdd(f64x2.mul(s, x), c, y));
  return f64x2.sub(f64x2.mul(c, x), f64x2.mul(s, y));
}

function rotateStrip(row: usize, rowBytes: usize, angle: usize, end: usize): void {
  let y0 = v128.load(row);
  let y1 = v128.load(row, 16);
  let y2 = v128.load(row, 32);
  let y3 = v128.load(row, 48);
  for (; angle < end; angle += 16, row -= rowBytes) {
    const c = v128.load64_splat(angle);
    const s = v128.load64_splat(angle, 8);
    const above = row - rowBytes;
    y0 = rotatePair(above, row, y0, c, s);
    y1 = rotatePair(above + 16, row + 16, y1, c, s);
    y2 = rotatePair(above + 32, row + 32, y2, c, s);
    y3 = rotatePair(above + 48, row + 48, y3, c, s);
  }
  v128.store(row, y0);
  v128.store(row, y1, 16);
  v128.store(row, y2, 32);
  v128.store(row, y3, 48);
}
