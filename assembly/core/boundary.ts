// What crosses to and from TypeScript. The compiler's host bindings copy plain records and typed
// arrays; these functions view them as Matrix and Vector, and back, without another copy.
import { Matrix } from "./matrix";
import { Vector } from "./vector";

/** A row-major matrix as the host sees it. */
export class Dense {
  rows: i32;
  cols: i32;
  values!: Float64Array;
}

export function asVector(values: Float64Array): Vector {
  return new Vector(values.dataStart, values.length);
}

export function asMatrix(dense: Dense): Matrix {
  return Matrix.over(asVector(dense.values), dense.rows, dense.cols);
}

export function toArray(vector: Vector): Float64Array {
  const header = __new(offsetof<Float64Array>(), idof<Float64Array>());
  store<usize>(header, vector.data, offsetof<Float64Array>("buffer"));
  store<usize>(header, vector.data, offsetof<Float64Array>("dataStart"));
  store<i32>(header, vector.length << 3, offsetof<Float64Array>("byteLength"));
  return changetype<Float64Array>(header);
}

export function toDense(matrix: Matrix): Dense {
  const packed = matrix.isContiguous() ? matrix : matrix.clone();
  return { rows: matrix.rows, cols: matrix.cols, values: toArray(packed.flat()) };
}
