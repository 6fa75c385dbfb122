// The linear IV model of Davidson and MacKinnon (2008), equations (1) and (2), with g endogenous regressors as in
// their section 5. Every file in this folder uses their symbols.
//
//   y1 = Y2 beta + Z gamma + u1     the structural equation: Y2 is n x g, and Z is n x k
//   Y2 = W Pi + U2                  the reduced form: the instruments W are n x l, and include Z
//
// M_W = I - P_W takes out all instruments, and P_V = P_W - P_Z projects on what the l - k excluded ones add to Z.
// No statistic depends on gamma, so Z is taken out first. What is left, Y = M_Z [y1 Y2], is called a system; the
// sample is one, and so is each bootstrap sample. A combination of its 1 + g variables is held as weights w: the
// residuals at beta, for instance, are Y w with w = (1, -beta).
//
// The equations have variables in columns, as the paper does. The code stores each variable as a row.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { rowGram } from "../../linalg/long-rows";
import { applyTransposed } from "../../linalg/matrix-vector";
import { product, sandwich } from "../../linalg/products";
import { addScaled, dot, multiply, multiplyInto, scale } from "../../linalg/vectors";
import { Resample } from "../../resampling/projected-draws";
import { fusedScoreSquares } from "./scores";

/** An orthonormal basis of the instruments. */
@final
export class Instruments {
  constructor(
    /** Q (l x n), with P_W = Q'Q. Its first k rows span Z. */
    readonly q: Matrix,
    /** k */
    readonly exogenous: i32,
    /** The rank of any fixed effects. They are instruments too, but Q leaves them out. */
    readonly absorbed: i32,
  ) {}

  /** Q_V ((l - k) x n), the other rows of Q, with P_V = Q_V'Q_V. */
  get excluded(): Matrix {
    return this.q.rowRange(this.exogenous, this.q.rows - this.exogenous);
  }

  /** n */
  get observations(): f64 {
    return this.q.cols;
  }

  /** n - l, the rank of M_W. */
  get degrees(): f64 {
    return this.q.cols - this.q.rows - this.absorbed;
  }
}

/** The quadratic forms of a system. The estimators and most statistics depend on the data through these alone (section 3). */
export class QuadraticForms {
  constructor(
    readonly instruments: Instruments,
    /** Y'P_V Y    ((1 + g) x (1 + g)) */
    readonly pV: Matrix,
    /** Y'M_W Y    ((1 + g) x (1 + g)) */
    readonly mW: Matrix,
  ) {}
}

/**
 * The quadratic forms, and what it takes to rebuild P_V Y and M_W Y observation by observation:
 *
 *   P_V Y = Q_V'C',    M_W Y = [Q' E] D',
 *
 * where E (n x m) holds the series from which the disturbances are made. In this form a bootstrap sample costs
 * no pass over the observations until a statistic asks for one.
 */
export class IvSystem extends QuadraticForms {
  constructor(
    instruments: Instruments,
    mW: Matrix,
    /** C = Y'Q_V'    ((1 + g) x (l - k)) */
    readonly coordinates: Matrix,
    /** D    ((1 + g) x (l + m)) */
    private readonly residualLoadings: Matrix,
    /** E */
    private readonly disturbances: Resample,
  ) {
    super(instruments, rowGram(coordinates), mW);
  }

  /** The system of the rows of `y`, from which Z need not have been taken out. The basis spans W, with Z first. */
  static of(basis: Basis, exogenous: i32, absorbed: i32, y: Matrix): IvSystem {
    // Here E = M_W Y itself, so D = [0 I].
    const l = basis.size;
    const residuals = y.clone();
    const coordinates = Matrix.uninitialized(y.rows, l - exogenous);
    const residualLoadings = Matrix.zeros(y.rows, l + y.rows);
    for (let i = 0; i < y.rows; i++) {
      coordinates.row(i).copyFrom(basis.removeFrom(residuals.row(i)).part(exogenous, l - exogenous));
      residualLoadings.set(i, l + i, 1);
    }
    return new IvSystem(
      new Instruments(basis.rows, exogenous, absorbed),
      rowGram(residuals),
      coordinates,
      residualLoadings,
      new Resample(residuals, Vector.uninitialized(y.cols).fill(1)),
    );
  }

  /** The system Y A', in which each row of A gives the weights of a variable. */
  transformed(a: Matrix): IvSystem {
    return new IvSystem(
      this.instruments,
      sandwich(a, this.mW),
      product(a, this.coordinates),
      product(a, this.residualLoadings),
      this.disturbances,
    );
  }

  /** Y w    (n) */
  values(w: Vector): Vector {
    return this.evaluate(this.loadingsOf(w, 1));
  }

  /** P_V Y w    (n) */
  fitted(w: Vector): Vector {
    return applyTransposed(this.instruments.excluded, applyTransposed(this.coordinates, w));
  }

  /** M_W Y w    (n) */
  residuals(w: Vector): Vector {
    return this.evaluate(applyTransposed(this.residualLoadings, w));
  }

  /** (P_V - mu M_W) Y w, the instrument that a k-class estimator uses for Y w    (n) */
  kClassInstrument(w: Vector, mu: f64): Vector {
    return mu === 0 ? this.fitted(w) : this.evaluate(this.loadingsOf(w, -mu));
  }

  /** The sum of (u_i p_i)^2 over the observations, for residuals u = Y w and p = (P_V - mu M_W) Y direction. */
  scoreSquares(w: Vector, direction: Vector, mu: f64): f64 {
    if (mu === 0) {
      const instrument = applyTransposed(this.coordinates, direction);
      return fusedScoreSquares(this.instruments.q, this.disturbances, this.loadingsOf(w, 1), instrument);
    }
    const scores = multiply(this.values(w), this.kClassInstrument(direction, mu));
    return dot(scores, scores);
  }

  /** The coefficients on [Q' E] of (P_V + share M_W) Y w    (l + m) */
  private loadingsOf(w: Vector, share: f64): Vector {
    const loadings = scale(applyTransposed(this.residualLoadings, w), share);
    const onExcluded = loadings.part(this.instruments.exogenous, this.coordinates.cols);
    addScaled(onExcluded, 1, applyTransposed(this.coordinates, w));
    return loadings;
  }

  /** [Q' E] loadings    (n) */
  private evaluate(loadings: Vector): Vector {
    const q = this.instruments.q;
    const series = this.disturbances.rows;
    const total = applyTransposed(series, loadings.part(q.rows, series.rows));
    multiplyInto(total, total, this.disturbances.multipliers);
    return addScaled(total, 1, applyTransposed(q, loadings.part(0, q.rows)));
  }
}
