// A few eigenpairs of a large symmetric matrix, by a block Lanczos method with thick restarts (Wu and Simon 2000).
import { Matrix } from "../core/matrix";
import { Cholesky } from "./cholesky";
import { addToDiagonal, innerProduct, scaleMatrix, scaleToUnit } from "./elementwise";
import { fillPatternless, orthonormalize } from "./orthogonalize";
import { addGram, addProduct, outerProduct, product } from "./products";
import { Eigenpairs, partialEigen, symmetricEigen } from "./symmetric-eigen";
import { addScaled, norm, scale } from "./vectors";

/** The residual |A v - lambda v| that is accepted, relative to the Frobenius norm of A. */
const TOLERANCE: f64 = 1e-13;
/** Extra vectors, so that speed depends on a wider gap than the one after the last wanted value. */
const GUARD_VECTORS = 2;
/** The search space holds this many blocks before it restarts. */
const SPACE_BLOCKS = 4;
/** The iteration is faster than a full reduction once the matrix has this many rows for each vector of the search space. */
const ROWS_PER_SEARCH_VECTOR = 3;
const MAX_ITERATIONS = 60;
/** An eigenvalue that exceeds the smallest one found by less than this many tolerances counts as tied with it. */
const TIE_TOLERANCES: f64 = 10;
/** No two eigenvalues are more than twice the norm of A apart, so adding this many norms makes a direction positive. */
const LIFT_NORMS: f64 = 4;

/**
 * The `count` largest eigenpairs of a symmetric matrix. The rows of `start`, of which there may be
 * none, are guesses at the eigenvectors: they change the time taken, not the answer.
 */
export function leadingEigen(a: Matrix, count: i32, start: Matrix): Eigenpairs {
  if (count > 0 && a.rows >= ROWS_PER_SEARCH_VECTOR * SPACE_BLOCKS * (count + GUARD_VECTORS)) {
    const scaled = a.clone();
    const unit = scaleToUnit(scaled);
    const pairs = iterateOnMatrix(scaled, count, start);
    if (pairs.converged && areLargest(scaled, pairs)) {
      scale(pairs.values, unit);
      return pairs;
    }
  }
  return partialEigen(a, count).leading(count);
}

/** A symmetric matrix that is known by its products. */
export abstract class SymmetricMap {
  constructor(readonly size: i32) {}

  /** target <- rows A */
  abstract applyInto(target: Matrix, rows: Matrix): void;
}

class StoredMap extends SymmetricMap {
  constructor(private readonly a: Matrix) {
    super(a.rows);
  }

  applyInto(target: Matrix, rows: Matrix): void {
    addProduct(target.clear(), 1, rows, this.a);
  }
}

/** A pair has converged when its residual is under `absolute` plus `relative` times its value. */
@final
export class Accuracy {
  constructor(
    readonly absolute: f64,
    readonly relative: f64,
    readonly guardVectors: i32,
    readonly maxIterations: i32,
  ) {}
}

export function iterateOnMatrix(a: Matrix, count: i32, start: Matrix): Eigenpairs {
  return iterateLeadingEigen(
    new StoredMap(a),
    count,
    start,
    new Accuracy(TOLERANCE * sqrt(innerProduct(a, a)), 0, GUARD_VECTORS, MAX_ITERATIONS),
  );
}

/**
 * Block Lanczos with thick restarts: Rayleigh-Ritz on a space that grows by its residuals.
 * A start inside an invariant subspace can converge to pairs that are not the largest.
 */
export function iterateLeadingEigen(a: SymmetricMap, count: i32, start: Matrix, accuracy: Accuracy): Eigenpairs {
  const width = count + accuracy.guardVectors;
  const space = new SearchSpace(a, SPACE_BLOCKS * width);
  space.extend(startingBlock(a.size, width, start));
  let iteration = 0;
  while (true) {
    const ritz = symmetricEigen(outerProduct(space.basis(), space.images()));
    const kept = ritz.vectors.rowRange(0, min(2 * width, space.size));
    const vectors = product(kept, space.basis());
    const images = product(kept, space.images());
    const residuals = Matrix.uninitialized(min(width, space.size), a.size);
    let unconverged = 0;
    let converged = space.size >= count;
    for (let i = 0; i < residuals.rows; i++) {
      const residual = addScaled(
        residuals.row(unconverged).copyFrom(images.row(i)),
        -ritz.values.get(i),
        vectors.row(i),
      );
      if (norm(residual) <= accuracy.absolute + accuracy.relative * abs(ritz.values.get(i))) continue;
      unconverged++;
      if (i < count) converged = false;
    }
    if (converged || ++iteration === accuracy.maxIterations) {
      return new Eigenpairs(ritz.values, vectors, converged).leading(min(count, vectors.rows));
    }
    if (space.size + unconverged > space.capacity) space.restart(vectors, images);
    space.extend(residuals.rowRange(0, unconverged));
  }
}

/** Orthonormal rows V, with V A beside them. */
class SearchSpace {
  size: i32 = 0;
  private readonly allBasis: Matrix;
  private readonly allImages: Matrix;

  constructor(
    private readonly a: SymmetricMap,
    readonly capacity: i32,
  ) {
    this.allBasis = Matrix.uninitialized(capacity, a.size);
    this.allImages = Matrix.uninitialized(capacity, a.size);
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
    this.a.applyInto(this.allImages.rowRange(first, added), this.allBasis.rowRange(first, added));
  }
}

/** Returns `width` starting vectors: the given guesses, and then fixed vectors with no pattern. */
function startingBlock(n: i32, width: i32, start: Matrix): Matrix {
  const given = min(start.rows, width);
  const block = Matrix.uninitialized(width, n);
  for (let i = 0; i < given; i++) block.row(i).copyFrom(start.row(i));
  fillPatternless(block.rowRange(given, width - given).flat(), 1);
  return block;
}

/** Proves that no eigenvalue outside `pairs` exceeds the smallest in it. */
function areLargest(a: Matrix, pairs: Eigenpairs): bool {
  const size = sqrt(innerProduct(a, a));
  const bound = pairs.values.get(pairs.values.length - 1) + TIE_TOLERANCES * TOLERANCE * size;
  // bound I - A + c V'V is positive definite just if all other eigenvalues are under the bound. V holds the vectors found.
  const shifted = addToDiagonal(scaleMatrix(a.clone(), -1), bound);
  const lifted = addGram(shifted, LIFT_NORMS * size, pairs.vectors);
  return new Cholesky(lifted).ok;
}
