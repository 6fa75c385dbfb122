// The Cholesky decomposition, in its blocked, left-looking form (Golub and Van Loan 2013, chapter 4).
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { dotAt } from "./contiguous";
import { keepLower, mirrorLower } from "./elementwise";
import { addOuterProduct } from "./products";
import { solveLower, solveLowerTransposed, solveLowerTransposedVector, solveLowerVector } from "./triangular";

/** Columns are factored in panels as wide as a tile of products.ts. A matrix of up to SMALL rows gains nothing from that, and is one panel. */
const PANEL = 4;
const SMALL = 16;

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

/** Solves the rows below a finished 4 x 4 diagonal block. */
function solvePanel(panel: Matrix): void {
  const inverse0 = 1 / panel.get(0, 0);
  const inverse1 = 1 / panel.get(1, 1);
  const inverse2 = 1 / panel.get(2, 2);
  const inverse3 = 1 / panel.get(3, 3);
  const l10 = panel.get(1, 0);
  const l20 = panel.get(2, 0);
  const l21 = panel.get(2, 1);
  const l30 = panel.get(3, 0);
  const l31 = panel.get(3, 1);
  const l32 = panel.get(3, 2);
  for (let at = panel.at(PANEL), end = panel.at(panel.rows), step = (<usize>panel.stride) << 3; at < end; at += step) {
    const x0 = load<f64>(at) * inverse0;
    const x1 = (load<f64>(at, 8) - x0 * l10) * inverse1;
    const x2 = (load<f64>(at, 16) - x0 * l20 - x1 * l21) * inverse2;
    store<f64>(at, x0);
    store<f64>(at, x1, 8);
    store<f64>(at, x2, 16);
    store<f64>(at, (load<f64>(at, 24) - x0 * l30 - x1 * l31 - x2 * l32) * inverse3, 24);
  }
}

function factorInPlace(a: Matrix): i32 {
  const n = a.rows;
  const start = mark();
  const step = n <= SMALL ? n : PANEL;
  for (let first = 0; first < n; first += step) {
    const width = min(step, n - first);
    // panel <- panel - L1 L2', where L1 holds the finished columns in the panel's rows, and L2 the first `width` rows of L1.
    const panel = a.block(first, first, n - first, width);
    addOuterProduct(panel, -1, a.block(first, 0, n - first, first), a.block(first, 0, width, first));
    for (let j = 0; j < width; j++) {
      const pivot = panel.get(j, j) - dotAt(j, panel.at(j), panel.at(j));
      if (!(pivot > 0)) return first + j;
      const root = sqrt(pivot);
      panel.set(j, j, root);
      for (let i = j + 1; i < width; i++)
        panel.set(i, j, (panel.get(i, j) - dotAt(j, panel.at(i), panel.at(j))) / root);
    }
    if (panel.rows > width) solvePanel(panel);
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
