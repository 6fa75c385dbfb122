import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt } from "./contiguous";
import { keepLower, mirrorLower } from "./elementwise";
import { addOuterProduct } from "./products";
import { solveLower, solveLowerTransposed, solveLowerTransposedVector, solveLowerVector } from "./triangular";

const BLOCK = 32;

/** A = L L' for a symmetric positive definite A, of which the lower triangle is read. */
@final
export class Cholesky {
  readonly lower: Matrix;
  /** The first pivot that is not positive, or -1. */
  readonly failedAt: i32;

  constructor(a: Matrix) {
    const lower = a.clone();
    this.lower = lower;
    this.failedAt = factorInPlace(lower);
  }

  get ok(): bool {
    return this.failedAt < 0;
  }

  /** B <- A^-1 B; returns B. */
  solve(b: Matrix): Matrix {
    return solveLowerTransposed(this.lower, solveLower(this.lower, b));
  }

  /** x <- A^-1 x; returns x. */
  solveVector(x: Vector): Vector {
    return solveLowerTransposedVector(this.lower, solveLowerVector(this.lower, x));
  }

  inverse(): Matrix {
    return mirrorLower(this.solve(Matrix.identity(this.lower.rows)));
  }
}

function factorInPlace(a: Matrix): i32 {
  const n = a.rows;
  const start = mark();
  for (let first = 0; first < n; first += BLOCK) {
    const width = min(BLOCK, n - first);
    // Take off all the finished columns with one tiled product.
    const panel = a.block(first, first, n - first, width);
    addOuterProduct(panel, -1, a.block(first, 0, n - first, first), a.block(first, 0, width, first));
    for (let j = 0; j < width; j++) {
      const pivot = panel.get(j, j) - dotAt(j, panel.at(j), panel.at(j));
      if (!(pivot > 0)) return first + j;
      const root = sqrt(pivot);
      panel.set(j, j, root);
      for (let i = j + 1; i < panel.rows; i++) {
        panel.set(i, j, (panel.get(i, j) - dotAt(j, panel.at(i), panel.at(j))) / root);
      }
    }
    release(start);
  }
  keepLower(a);
  return -1;
}

/** Returns log det(L L') for a triangular L. */
export function logDeterminant(lower: Matrix): f64 {
  let total: f64 = 0;
  for (let i = 0; i < lower.rows; i++) total += Math.log(abs(lower.get(i, i)));
  return 2 * total;
}
