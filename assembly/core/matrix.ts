import { allocate } from "./arena";
import { copy, Vector } from "./vector";

/** A row-major view of f64 in the arena. Rows are `stride` elements apart. */
@unmanaged
@final
export class Matrix {
  @inline
  constructor(
    public data: usize,
    public rows: i32,
    public cols: i32,
    public stride: i32,
  ) {}

  static uninitialized(rows: i32, cols: i32): Matrix {
    assert(rows >= 0 && cols >= 0);
    return new Matrix(allocate((<u64>rows * <u64>cols) << 3), rows, cols, cols);
  }

  /** An uninitialized matrix whose rows are an odd number of cache lines apart, so that they do not evict one another from the cache. */
  static staggered(rows: i32, cols: i32): Matrix {
    return Matrix.uninitialized(rows, (((cols + 7) >> 3) | 1) << 3).block(0, 0, rows, cols);
  }

  static zeros(rows: i32, cols: i32): Matrix {
    return Matrix.uninitialized(rows, cols).clear();
  }

  static identity(n: i32): Matrix {
    const identity = Matrix.zeros(n, n);
    for (let i = 0; i < n; i++) identity.set(i, i, 1);
    return identity;
  }

  /** Views a vector as a matrix, row by row. */
  static over(vector: Vector, rows: i32, cols: i32): Matrix {
    assert(rows * cols === vector.length);
    return new Matrix(vector.data, rows, cols, cols);
  }

  /** Views a vector as a matrix of one row. */
  static ofRow(vector: Vector): Matrix {
    return Matrix.over(vector, 1, vector.length);
  }

  /** The address of element (i, j). Either index may be one past the end. */
  @inline
  at(i: i32, j: i32 = 0): usize {
    assert(<u32>i <= <u32>this.rows && <u32>j <= <u32>this.cols);
    return this.data + ((<usize>(i * this.stride + j)) << 3);
  }

  @inline
  get(i: i32, j: i32): f64 {
    assert(<u32>i < <u32>this.rows && <u32>j < <u32>this.cols);
    return load<f64>(this.at(i, j));
  }

  @inline
  set(i: i32, j: i32, value: f64): void {
    assert(<u32>i < <u32>this.rows && <u32>j < <u32>this.cols);
    store<f64>(this.at(i, j), value);
  }

  @inline
  add(i: i32, j: i32, value: f64): void {
    this.set(i, j, this.get(i, j) + value);
  }

  /** A view of row i. */
  @inline
  row(i: i32): Vector {
    assert(i < this.rows);
    return new Vector(this.at(i), this.cols);
  }

  /** A view of the `rows` x `cols` block whose first element is (i, j). */
  @inline
  block(i: i32, j: i32, rows: i32, cols: i32): Matrix {
    assert(rows >= 0 && cols >= 0 && i + rows <= this.rows && j + cols <= this.cols);
    return new Matrix(this.at(i, j), rows, cols, this.stride);
  }

  /** A view of `count` whole rows from row i. */
  @inline
  rowRange(i: i32, count: i32): Matrix {
    return this.block(i, 0, count, this.cols);
  }

  /** A view of all elements. The matrix must have no gaps between its rows. */
  flat(): Vector {
    assert(this.isContiguous());
    return new Vector(this.data, this.rows * this.cols);
  }

  @inline
  isContiguous(): bool {
    return this.stride === this.cols;
  }

  /** Reuses the storage for a new shape, which the caller knows to fit. The contents are lost. */
  @inline
  reshape(rows: i32, cols: i32): Matrix {
    this.rows = rows;
    this.cols = cols;
    this.stride = cols;
    return this;
  }

  clear(): Matrix {
    const rowBytes = (<usize>this.cols) << 3;
    if (this.isContiguous()) memory.fill(this.data, 0, rowBytes * this.rows);
    else for (let i = 0; i < this.rows; i++) memory.fill(this.at(i), 0, rowBytes);
    return this;
  }

  copyFrom(source: Matrix): Matrix {
    assert(source.rows === this.rows && source.cols === this.cols);
    if (this.isContiguous() && source.isContiguous()) copy(this.rows * this.cols, source.data, this.data);
    else for (let i = 0; i < this.rows; i++) copy(this.cols, source.at(i), this.at(i));
    return this;
  }

  clone(): Matrix {
    return Matrix.uninitialized(this.rows, this.cols).copyFrom(this);
  }

  /** A copy of column j. */
  column(j: i32): Vector {
    const column = Vector.zeros(this.rows);
    for (let i = 0; i < this.rows; i++) column.set(i, this.get(i, j));
    return column;
  }

  setColumn(j: i32, values: Vector): void {
    for (let i = 0; i < this.rows; i++) this.set(i, j, values.get(i));
  }

  /** A copy of the diagonal. */
  diagonal(): Vector {
    const diagonal = Vector.zeros(min(this.rows, this.cols));
    for (let i = 0; i < diagonal.length; i++) diagonal.set(i, this.get(i, i));
    return diagonal;
  }

  /** A copy of the given rows and columns, in the given order. */
  select(rows: Int32Array, cols: Int32Array): Matrix {
    const selection = Matrix.uninitialized(rows.length, cols.length);
    for (let i = 0; i < rows.length; i++) {
      for (let j = 0; j < cols.length; j++) selection.set(i, j, this.get(rows[i], cols[j]));
    }
    return selection;
  }

  /** The reverse of `select`: writes `values` to the given rows and columns. */
  place(rows: Int32Array, cols: Int32Array, values: Matrix): void {
    for (let i = 0; i < rows.length; i++) {
      for (let j = 0; j < cols.length; j++) this.set(rows[i], cols[j], values.get(i, j));
    }
  }
}
