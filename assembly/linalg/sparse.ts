import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { setScaledAt } from "./contiguous";
import { mirrorLower, transposeInto } from "./elementwise";
import { combineChosenRowsAt } from "./matrix-vector";
import { addSandwich } from "./products";

/** Above this share of non-zero elements, the tiled dense product is faster. */
const DENSE_SHARE: f64 = 0.4;
/** Up to this many columns, tiles do not pay however full the matrix is. */
const FEW_COLUMNS = 8;

/** A matrix stored by its non-zero elements, row after row. */
@final
export class SparseMatrix {
  readonly rows: i32;
  readonly cols: i32;
  /** Row i has the elements from starts[i] up to starts[i + 1]. */
  readonly starts: StaticArray<i32>;
  readonly columns: StaticArray<i32>;
  readonly values: Vector;

  constructor(readonly dense: Matrix) {
    let count = 0;
    for (let i = 0; i < dense.rows; i++) for (let j = 0; j < dense.cols; j++) if (dense.get(i, j) !== 0) count++;
    this.rows = dense.rows;
    this.cols = dense.cols;
    this.starts = new StaticArray<i32>(dense.rows + 1);
    this.columns = new StaticArray<i32>(count);
    this.values = Vector.zeros(count);
    count = 0;
    for (let i = 0; i < dense.rows; i++) {
      for (let j = 0; j < dense.cols; j++) {
        if (dense.get(i, j) === 0) continue;
        this.columns[count] = j;
        this.values.set(count++, dense.get(i, j));
      }
      this.starts[i + 1] = count;
    }
  }

  /** target <- A x. Either vector may be longer than needed. */
  @inline
  applyInto(target: Vector, x: Vector): void {
    const starts = this.starts;
    const columns = this.columns;
    const values = this.values;
    for (let i = 0, k = 0, rows = this.rows; i < rows; i++) {
      let sum: f64 = 0;
      for (const end = starts[i + 1]; k < end; k++) sum += values.get(k) * x.get(columns[k]);
      target.set(i, sum);
    }
  }

  /** target <- A B; returns the target. */
  multiplyInto(target: Matrix, b: Matrix): Matrix {
    assert(target.rows === this.rows && b.rows === this.cols && target.cols === b.cols);
    const n = b.cols;
    for (let i = 0; i < this.rows; i++) {
      const row = target.at(i);
      const first = this.starts[i];
      const end = this.starts[i + 1];
      if (end - first === 1) setScaledAt(n, row, this.values.get(first), b.at(this.columns[first]));
      else
        combineChosenRowsAt(
          row,
          end - first,
          this.values.at(first),
          b,
          changetype<usize>(this.columns) + ((<usize>first) << 2),
        );
    }
    return target;
  }

  /** target <- A S A' for a symmetric S; returns the target, which is exactly symmetric. */
  sandwichInto(target: Matrix, s: Matrix): Matrix {
    if (this.cols > FEW_COLUMNS && <f64>this.values.length > DENSE_SHARE * <f64>this.rows * <f64>this.cols) {
      return addSandwich(target.clear(), 1, this.dense, s);
    }
    const start = mark();
    const half = this.multiplyInto(Matrix.uninitialized(this.rows, this.cols), s);
    this.multiplyInto(target, transposeInto(Matrix.uninitialized(this.cols, this.rows), half));
    release(start);
    return mirrorLower(target);
  }
}
