import { Matrix } from "../core/matrix";
import { Cholesky } from "./cholesky";
import { addToDiagonal, innerProduct, scaleMatrix, scaleToUnit } from "./elementwise";
import { orthonormalize } from "./orthogonalize";
import { addGram, addProduct, outerProduct, product } from "./products";
import { Eigenpairs, symmetricEigen } from "./symmetric-eigen";
import { addScaled, norm, scale } from "./vectors";

/** The residual |A v - lambda v| that is accepted, relative to the Frobenius norm of A. */
const TOLERANCE: f64 = 1e-13;
/** Extra vectors, so that speed depends on a wider gap than the one after the last wanted value. */
const GUARD_VECTORS = 2;
/** The search space holds this many blocks before it restarts. */
const SPACE_BLOCKS = 4;
const MAX_ITERATIONS = 60;

/**
 * The `count` largest eigenpairs of a symmetric matrix. The rows of `start`, of which there may be
 * none, are guesses at the eigenvectors: they change the time taken, not the answer.
 */
export function leadingEigen(a: Matrix, count: i32, start: Matrix): Eigenpairs {
  if (count > 0 && a.rows >= 3 * SPACE_BLOCKS * (count + GUARD_VECTORS)) {
    const scaled = a.clone();
    const unit = scaleToUnit(scaled);
    const pairs = iterateLeadingEigen(scaled, count, start);
    if (pairs.converged && areLargest(scaled, pairs)) {
      scale(pairs.values, unit);
      return pairs;
    }
  }
  return symmetricEigen(a).leading(count);
}

/**
 * Block Lanczos with thick restarts: Rayleigh-Ritz on a space that grows by its residuals.
 * A start inside an invariant subspace can converge to pairs that are not the largest.
 */
export function iterateLeadingEigen(a: Matrix, count: i32, start: Matrix): Eigenpairs {
  const width = count + GUARD_VECTORS;
  const space = new SearchSpace(a, SPACE_BLOCKS * width);
  const tolerance = TOLERANCE * sqrt(innerProduct(a, a));
  space.extend(startingBlock(a.rows, width, start));
  let iteration = 0;
  while (true) {
    const ritz = symmetricEigen(outerProduct(space.basis(), space.images()));
    const kept = ritz.vectors.rowRange(0, min(2 * width, space.size));
    const vectors = product(kept, space.basis());
    const images = product(kept, space.images());
    const residuals = Matrix.uninitialized(min(width, space.size), a.rows);
    let open = 0;
    let converged = space.size >= count;
    for (let i = 0; i < residuals.rows; i++) {
      const residual = addScaled(residuals.row(open).copyFrom(images.row(i)), -ritz.values.get(i), vectors.row(i));
      if (norm(residual) <= tolerance) continue;
      open++;
      if (i < count) converged = false;
    }
    if (converged || ++iteration === MAX_ITERATIONS) {
      return new Eigenpairs(ritz.values, vectors, converged).leading(min(count, vectors.rows));
    }
    if (space.size + open > space.capacity) space.restart(vectors, images);
    space.extend(residuals.rowRange(0, open));
  }
}

/** Orthonormal rows V, with V A beside them. */
class SearchSpace {
  size: i32 = 0;
  private readonly allBasis: Matrix;
  private readonly allImages: Matrix;

  constructor(
    private readonly a: Matrix,
    readonly capacity: i32,
  ) {
    this.allBasis = Matrix.uninitialized(capacity, a.rows);
    this.allImages = Matrix.uninitialized(capacity, a.rows);
  }

  basis(): Matrix {
    return this.allBasis.rowRange(0, this.size);
  }

  images(): Matrix {
    return this.allImages.rowRange(0, this.size);
  }

  restart(basis: Matrix, images: Matrix): void {
    this.size = basis.rows;
    this.basis().copyFrom(basis);
    this.images().copyFrom(images);
  }

  extend(directions: Matrix): void {
    const first = this.size;
    for (let i = 0; i < directions.rows; i++) {
      if (orthonormalize(this.allBasis.row(this.size).copyFrom(directions.row(i)), this.basis())) this.size++;
    }
    const added = this.size - first;
    addProduct(this.allImages.rowRange(first, added).clear(), 1, this.allBasis.rowRange(first, added), this.a);
  }
}

/** The given guesses, then fixed vectors with no pattern that a matrix is likely to share. */
function startingBlock(n: i32, width: i32, start: Matrix): Matrix {
  const given = min(start.rows, width);
  const block = Matrix.uninitialized(width, n);
  for (let i = 0; i < given; i++) block.row(i).copyFrom(start.row(i));
  let state: u32 = 1;
  for (let i = given; i < width; i++) {
    for (let j = 0; j < n; j++) {
      state = state * 1664525 + 1013904223;
      block.set(i, j, <f64>(<i32>state));
    }
  }
  return block;
}

/** Proves that no eigenvalue outside `pairs` exceeds the smallest in it. */
function areLargest(a: Matrix, pairs: Eigenpairs): bool {
  const size = sqrt(innerProduct(a, a));
  const bound = pairs.values.get(pairs.values.length - 1) + 10 * TOLERANCE * size;
  // bound I - A, with the directions found lifted out of the way, must be positive definite.
  const lifted = addGram(addToDiagonal(scaleMatrix(a.clone(), -1), bound), 4 * size, pairs.vectors);
  return new Cholesky(lifted).ok;
}
