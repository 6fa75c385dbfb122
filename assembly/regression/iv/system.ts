// An IV regression once the exogenous regressors Z are taken out: Y = (y, X) in rows. P projects on what the
// instruments add to Z, and M takes out both. The sample and each draw are such a system.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { rowGram } from "../../linalg/long-rows";
import { applyTransposed } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { addScaled, dot, multiply, multiplyInto, scale } from "../../linalg/vectors";
import { Resample } from "../../resampling/projected-draws";
import { fusedScoreSquares } from "./scores";

/** Orthonormal rows: first those that span Z, then those of the excluded instruments. */
@final
export class Instruments {
  constructor(
    readonly q: Matrix,
    readonly exogenous: i32,
  ) {}

  get excluded(): Matrix {
    return this.q.rowRange(this.exogenous, this.q.rows - this.exogenous);
  }

  get observations(): f64 {
    return this.q.cols;
  }

  /** The rank of M. */
  get degrees(): f64 {
    return this.q.cols - this.q.rows;
  }
}

/** Y P Y' and Y M Y', which are all that most statistics need. */
export class IvMoments {
  constructor(
    readonly instruments: Instruments,
    readonly p: Matrix,
    readonly m: Matrix,
  ) {}
}

/** The moments, and the means to form any combination of P Y and M Y observation by observation. */
export class IvSystem extends IvMoments {
  /** P Y is `coordinates` times the excluded rows of Q. M Y is `outside` times the rows of Q and then of `errors`. */
  constructor(
    instruments: Instruments,
    m: Matrix,
    readonly coordinates: Matrix,
    private readonly outside: Matrix,
    private readonly errors: Resample,
  ) {
    super(instruments, rowGram(coordinates), m);
  }

  /** From variables that may still hold Z. The basis has Z's rows first. */
  static of(basis: Basis, exogenous: i32, y: Matrix): IvSystem {
    const l = basis.size;
    const residuals = y.clone();
    const coordinates = Matrix.uninitialized(y.rows, l - exogenous);
    const outside = Matrix.zeros(y.rows, l + y.rows);
    for (let i = 0; i < y.rows; i++) {
      coordinates.row(i).copyFrom(basis.removeFrom(residuals.row(i)).part(exogenous, l - exogenous));
      outside.set(i, l + i, 1);
    }
    return new IvSystem(
      new Instruments(basis.rows, exogenous),
      rowGram(residuals),
      coordinates,
      outside,
      new Resample(residuals, Vector.uninitialized(y.cols).fill(1)),
    );
  }

  /** The system of the variables A Y. */
  transformed(a: Matrix): IvSystem {
    return new IvSystem(
      this.instruments,
      sandwich(a, this.m),
      product(a, this.coordinates),
      product(a, this.outside),
      this.errors,
    );
  }

  /** P Y'w + share M Y'w. A share of 1 gives Y'w. */
  combine(w: Vector, share: f64): Vector {
    if (share === 0) return applyTransposed(this.instruments.excluded, applyTransposed(this.coordinates, w));
    return this.evaluate(this.weightsOf(w, share));
  }

  /** M Y'w */
  residual(w: Vector): Vector {
    return this.evaluate(applyTransposed(this.outside, w));
  }

  /** The sum over observations of the squares of Y'w times (P + share M) Y'direction. */
  scoreSquares(w: Vector, direction: Vector, share: f64): f64 {
    const q = this.instruments.q;
    if (share === 0)
      return fusedScoreSquares(q, this.errors, this.weightsOf(w, 1), applyTransposed(this.coordinates, direction));
    const scores = multiply(this.combine(w, 1), this.combine(direction, share));
    return dot(scores, scores);
  }

  private weightsOf(w: Vector, share: f64): Vector {
    const weights = scale(applyTransposed(this.outside, w), share);
    addScaled(weights.part(this.instruments.exogenous, this.coordinates.cols), 1, applyTransposed(this.coordinates, w));
    return weights;
  }

  private evaluate(weights: Vector): Vector {
    const q = this.instruments.q;
    const errors = applyTransposed(this.errors.rows, weights.part(q.rows, this.errors.rows.rows));
    return addScaled(
      multiplyInto(errors, errors, this.errors.multipliers),
      1,
      applyTransposed(q, weights.part(0, q.rows)),
    );
  }
}
