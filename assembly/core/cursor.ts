import { Matrix } from "./matrix";
import { Vector } from "./vector";

/** Reads or writes consecutive parts of a vector, so that all of a model's parameters can be stored in one row. */
@final
export class Cursor {
  position: i32 = 0;

  constructor(private readonly all: Vector) {}

  vector(length: i32): Vector {
    this.position += length;
    return this.all.part(this.position - length, length);
  }

  matrix(rows: i32, cols: i32): Matrix {
    return Matrix.over(this.vector(rows * cols), rows, cols);
  }

  take(): f64 {
    return this.all.get(this.position++);
  }

  put(value: f64): void {
    this.all.set(this.position++, value);
  }

  putVector(values: Vector): void {
    this.vector(values.length).copyFrom(values);
  }

  putMatrix(values: Matrix): void {
    this.matrix(values.rows, values.cols).copyFrom(values);
  }
}
