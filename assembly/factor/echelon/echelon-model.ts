// The dynamic factor model of Koistinen and Funovits (2022, equations 1 and 2), for n series and q factors over T
// periods:
//
//   x(t) = d(L) z(t) + xi(t),    d(L) = d_0 + d_1 L + ... + d_s L^s    (n x q),    xi ~ N(0, diag(sigma_i^2))
//   c(L) z(t) = eps(t),          c(L) = c_0 - c_1 L - ... - c_p L^p    (q x q),    eps ~ N(0, Sigma)
//
// L is the lag operator, which the paper writes as z. The responses to eps are k(L) = d(L) c(L)^-1 (equation 5). The
// echelon form of section 2.2 makes c and d unique: column l of both has the degree gamma_l, its Kronecker index; some
// entries of c are zero; and the top q x q block of d_0 is c_0. The first q series are called the anchors. Only indices
// that do not fall are estimated (section 3.3), and for those c_0 = I. The paper has one noise variance sigma^2, and
// here that is optional.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Scaling } from "../../statistics/scaling";

/** The floor under a standardized series' noise variance, which keeps the likelihood bounded. */
export const LEAST_VARIANCE: f64 = 1e-6;

const TO_UNIT_VARIANCE = true;

/** Gives each row of x mean zero and variance one, and returns the standard deviations that the rows had. */
export function standardize(x: Matrix): Vector {
  return Scaling.applyToRows(x, TO_UNIT_VARIANCE).deviations;
}

/** Which entries of c and d are free. */
export class EchelonTemplate {
  /** The Kronecker indices gamma_1, ..., gamma_q. */
  indices!: Int32Array;
  /** One for each free entry of [c_0 c_1 ... c_p] (q x q (p + 1)), and zero for the others. */
  free!: Dense;
  /** s, which may cap the degrees of d below the indices. */
  loadingLags: i32;
}

/** The parameters as they cross to and from TypeScript. The fields are those of EchelonParameters. */
export class EchelonEstimates {
  loadings!: Dense;
  slopes!: Dense;
  shocks!: Dense;
  variances!: Float64Array;
}

/** The parameters as views of one vector, on which the accelerated EM works. */
@final
export class EchelonParameters {
  /** [d_0 ... d_s]' (q (s + 1) x n). The anchors are its first columns. */
  readonly loadings: Matrix;
  /** [c_1 ... c_p] (q x qp). */
  readonly slopes: Matrix;
  /** Sigma (q x q). */
  readonly shocks: Matrix;
  /** sigma_i^2 for each series. */
  readonly variances: Vector;

  constructor(
    readonly all: Vector,
    template: EchelonTemplate,
    series: i32,
  ) {
    const q = template.indices.length;
    const cursor = new Cursor(all);
    this.loadings = cursor.matrix(q * (template.loadingLags + 1), series);
    this.slopes = cursor.matrix(q, template.free.cols - q);
    this.shocks = cursor.matrix(q, q);
    this.variances = cursor.vector(series);
  }

  static zeros(template: EchelonTemplate, series: i32): EchelonParameters {
    const q = template.indices.length;
    // The slopes and Sigma together have the size of the template of c.
    const length = q * ((template.loadingLags + 1) * series + template.free.cols) + series;
    return new EchelonParameters(Vector.zeros(length), template, series);
  }

  /** Returns a copy of the estimates. */
  static of(estimates: EchelonEstimates, template: EchelonTemplate): EchelonParameters {
    const parameters = EchelonParameters.zeros(template, estimates.variances.length);
    parameters.loadings.copyFrom(asMatrix(estimates.loadings));
    parameters.slopes.copyFrom(asMatrix(estimates.slopes));
    parameters.shocks.copyFrom(asMatrix(estimates.shocks));
    parameters.variances.copyFrom(asVector(estimates.variances));
    return parameters;
  }

  toEstimates(): EchelonEstimates {
    return {
      loadings: toDense(this.loadings),
      slopes: toDense(this.slopes),
      shocks: toDense(this.shocks),
      variances: toArray(this.variances),
    };
  }
}

/** The sums over the periods of the expected products that the M-step of echelon-em.ts needs. w(t) stacks z(t - 1), ..., z(t - p). */
@final
export class EchelonMoments {
  constructor(
    /** S = sum of s(t) s(t)'. */
    readonly states: Matrix,
    /** Sx = sum of s(t) x(t)', for the states on which the series load (q (s + 1) x n). */
    readonly series: Matrix,
    /** S11 = sum of z(t) z(t)' (q x q). Like the next two, it leaves out the first period. */
    readonly present: Matrix,
    /** S10 = sum of z(t) w(t)' (q x qp). */
    readonly cross: Matrix,
    /** S00 = sum of w(t) w(t)' (qp x qp). */
    readonly past: Matrix,
    /** S1 = s(1) s(1)'. It is null for start values, whose states have no distribution. */
    readonly first: Matrix | null,
    /** T. */
    readonly periods: f64,
  ) {}
}
