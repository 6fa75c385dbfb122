// Bootstraps with fixed regressors. Such a draw needs its errors E* (m x n) mostly through E* Q' and E* E*', where the rows
// of Q (q x n) span the regressors. The products of many draws are computed together, which is faster than one by one.
// Under Rademacher weights E* = E diag(v) is never formed: signed-sums.ts gives E* Q', and E* E*' = E E'.
import { mark, release } from "../core/arena";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { rowGram, rowProductsInto } from "../linalg/long-rows";
import { Scheme, Weights } from "./kinds";
import { Span, streamOf } from "./replicate";
import { Resampler } from "./resampler";
import { signedProducts } from "./signed-sums";

/** A batch of Rademacher draws shares its look-up tables. It has at most this many draws, and about this many sums at most. */
const SIGN_BATCH = 4096;
const SIGN_CELLS = 1 << 20;
/** Under other schemes this many draws are stacked, which fills the tiles of one matrix product. */
const BATCH = 3;

/** The errors of one draw, in the form E* = rows diag(multipliers). */
@final
export class Resample {
  constructor(
    readonly rows: Matrix,
    readonly multipliers: Vector,
  ) {}
}

/** Draws E* from the residuals E in `pool`. The caller must ask for the span's draws in order. */
@final
export class ProjectedDraws {
  private readonly bySigns: bool;
  private readonly batch: i32;
  /** A row for each draw of the batch that starts at draw `first`, which holds its E* Q' row by row. */
  private readonly sums: Matrix;
  /** The E* of the batch, one above another. It is empty under Rademacher weights. */
  private readonly resampled: Matrix;
  private readonly poolGram: Matrix;
  private readonly ones: Vector;
  private first: i32 = -1;

  constructor(
    private readonly pool: Matrix,
    private readonly q: Matrix,
    private readonly resampler: Resampler,
    private readonly span: Span,
  ) {
    const width = pool.rows * q.rows;
    const bySigns = resampler.scheme === Scheme.Wild && resampler.weights === Weights.Rademacher;
    const batch = min(bySigns ? min(SIGN_BATCH, SIGN_CELLS / width + 1) : BATCH, span.count);
    this.bySigns = bySigns;
    this.batch = batch;
    this.sums = Matrix.uninitialized(batch, bySigns ? (width + 1) & ~1 : width);
    this.resampled = Matrix.uninitialized(bySigns ? 0 : batch * pool.rows, pool.cols);
    this.poolGram = rowGram(pool);
    this.ones = Vector.uninitialized(pool.cols).fill(1);
  }

  /** Returns E* Q' (m x q) for draw i. It draws the batch if need be, so call it before `gram` and `errors`. */
  products(i: i32): Matrix {
    if (this.first < 0 || i >= this.first + this.batch) this.drawBatch(i);
    const m = this.pool.rows;
    return Matrix.over(new Vector(this.sums.at(i - this.first), m * this.q.rows), m, this.q.rows);
  }

  /** Returns E* E*' (m x m) for draw i. Draws may share the matrix, so the caller must not write to it. */
  gram(i: i32): Matrix {
    return this.bySigns ? this.poolGram : rowGram(this.inBatch(i));
  }

  /** Returns E* for draw i. */
  errors(i: i32): Resample {
    if (this.bySigns) return new Resample(this.pool, this.resampler.multipliers(streamOf(this.span, i)));
    return new Resample(this.inBatch(i), this.ones);
  }

  private inBatch(i: i32): Matrix {
    return this.resampled.rowRange((i - this.first) * this.pool.rows, this.pool.rows);
  }

  private drawBatch(first: i32): void {
    const start = mark();
    this.first = first;
    const sums = this.sums.rowRange(0, min(this.batch, this.span.count - first));
    if (this.bySigns) signedProducts(sums, this.pool, this.q, this.span, first);
    else {
      for (let i = first; i < first + sums.rows; i++)
        this.resampler.drawInto(this.inBatch(i), this.pool, streamOf(this.span, i));
      const errors = this.resampled.rowRange(0, sums.rows * this.pool.rows);
      rowProductsInto(Matrix.over(sums.flat(), errors.rows, this.q.rows), errors, this.q);
    }
    release(start);
  }
}
