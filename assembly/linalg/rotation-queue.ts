import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { multiplyAdd, setScaledAt } from "./contiguous";

/** Columns that go through the rotations together, in registers. V8 spills a wider strip. */
const STRIP = 10;
const QUEUED_SWEEPS = 64;
/** A cosine is never taken below this, which changes no digit of the result. */
const SMALLEST_COSINE: f64 = 1e-30;
/** A sweep shrinks a scale by two cosines at most, so flushing below this keeps clear of underflow. */
const SMALLEST_SCALE: f64 = 1e-60;

/**
 * Applies sweeps of plane rotations to adjacent rows of a matrix that starts as the identity.
 * Sweeps are queued and then run on one strip of columns at a time, which stays in the first cache.
 * The cosines are gathered in a scale for each row, which halves the multiplications (Gentleman 1973).
 */
@final
export class RotationQueue {
  /** The matrix. Call `flush` before reading it. */
  readonly rows: Matrix;
  private readonly padded: Matrix;
  private readonly scales: Vector;
  /** A rotation is (x, y) <- (x + a y, y + b x) on the unscaled rows; each row here holds a and b. */
  private readonly shears: Matrix;
  private readonly lastRows: StaticArray<i32> = new StaticArray<i32>(QUEUED_SWEEPS);
  private readonly ends: StaticArray<i32> = new StaticArray<i32>(QUEUED_SWEEPS);
  private sweeps: i32 = 0;
  private count: i32 = 0;
  private nearUnderflow: bool = false;

  constructor(n: i32) {
    const padded = Matrix.staggered(n, ((n + STRIP - 1) / STRIP) * STRIP).clear();
    for (let i = 0; i < n; i++) padded.set(i, i, 1);
    this.padded = padded;
    this.rows = padded.block(0, 0, n, n);
    this.scales = Vector.zeros(n).fill(1);
    this.shears = Matrix.uninitialized(QUEUED_SWEEPS * n, 2);
  }

  /** Queues (x, y) <- (c x - s y, s x + c y) for the rows i and i + 1. Within a sweep, i falls by one each time. */
  @inline
  push(i: i32, c: f64, s: f64): void {
    const cosine = abs(c) < SMALLEST_COSINE ? SMALLEST_COSINE : c;
    const upper = this.scales.get(i);
    const lower = this.scales.get(i + 1);
    const common = s / (cosine * upper * lower);
    this.shears.set(this.count, 0, -common * lower * lower);
    this.shears.set(this.count++, 1, common * upper * upper);
    this.scales.set(i, cosine * upper);
    this.scales.set(i + 1, cosine * lower);
    if (abs(cosine * upper) < SMALLEST_SCALE || abs(cosine * lower) < SMALLEST_SCALE) this.nearUnderflow = true;
  }

  /** Ends a sweep whose first rotation was on the rows lastRow - 1 and lastRow. */
  endSweep(lastRow: i32): void {
    this.lastRows[this.sweeps] = lastRow;
    this.ends[this.sweeps++] = this.count;
    if (this.sweeps === QUEUED_SWEEPS || this.nearUnderflow) this.flush();
  }

  flush(): void {
    const rows = this.rows;
    const rowBytes = (<usize>rows.stride) << 3;
    for (let j = 0; j < rows.cols; j += STRIP) {
      for (let sweep = 0, first = 0; sweep < this.sweeps; first = this.ends[sweep++]) {
        const lastRow = this.padded.at(this.lastRows[sweep], j);
        shearStrip(lastRow, rowBytes, this.shears.at(first), this.shears.at(this.ends[sweep]));
      }
    }
    for (let i = 0; i < rows.rows; i++) {
      if (this.scales.get(i) !== 1) setScaledAt(rows.cols, rows.at(i), this.scales.get(i), rows.at(i));
    }
    this.scales.fill(1);
    this.sweeps = 0;
    this.count = 0;
    this.nearUnderflow = false;
  }
}

/** Stores y + b x in the row below, and returns x + a y, which the next rotation takes as its y. */
@inline
function shearPair(above: usize, below: usize, y: v128, a: v128, b: v128, offset: usize): v128 {
  const x = v128.load(above + offset);
  v128.store(below + offset, multiplyAdd(y, b, x));
  return multiplyAdd(x, a, y);
}

function shearStrip(row: usize, rowBytes: usize, shear: usize, end: usize): void {
  let y0 = v128.load(row);
  let y1 = v128.load(row, 16);
  let y2 = v128.load(row, 32);
  let y3 = v128.load(row, 48);
  let y4 = v128.load(row, 64);
  for (; shear < end; shear += 16, row -= rowBytes) {
    const a = v128.load64_splat(shear);
    const b = v128.load64_splat(shear, 8);
    const above = row - rowBytes;
    y0 = shearPair(above, row, y0, a, b, 0);
    y1 = shearPair(above, row, y1, a, b, 16);
    y2 = shearPair(above, row, y2, a, b, 32);
    y3 = shearPair(above, row, y3, a, b, 48);
    y4 = shearPair(above, row, y4, a, b, 64);
  }
  v128.store(row, y0);
  v128.store(row, y1, 16);
  v128.store(row, y2, 32);
  v128.store(row, y3, 48);
  v128.store(row, y4, 64);
}
