// The limits of the statistics of IM-OLS, in the symbols of Reichold and Jentsch (2022). W is the first motion, W_v
// holds m others, and integrals run over [0, 1] unless they say otherwise.
//
//   g(r) = (the terms' integrals to r, W_v's integral to r, W_v(r)),    G(r) = g's integral to r
//   Z    = (integral of g g')^-1 (integral of g W)                                                      (3.3)
//   V    = (integral of g g')^-1 (integral of (G(1) - G) (G(1) - G)') (integral of g g')^-1             (3.5)
//   e(r) = W(r) - g(r)'Z
//
// Our Z is (3.3) integrated by parts. With b and V_b for the s tested slopes, a test's limit is b' V_b^-1 b / kappa:
//
//   SelfNormalized    kappa = integral of e^2                                      (3.16)
//   FixedBandwidth    kappa = integral of e^2 + integral of (e - e(1))^2           (Appendix A)
//   ResidualKernel    kappa = 1 + |the coefficients of W_v(r)|^2                   (Appendix A)
//
// The limit of IntegratedStationarity, the test of cointegration, is the first kappa itself.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis } from "../linalg/basis";
import { rowGram } from "../linalg/long-rows";
import { addRankOne, apply } from "../linalg/matrix-vector";
import { sandwich } from "../linalg/products";
import { solveLowerTransposed } from "../linalg/triangular";
import { dot } from "../linalg/vectors";
import { inverseForm } from "../statistics/wald";
import { BrownianPath } from "./brownian";
import { LimitFamily } from "./kinds";

@final
export class IntegratedLimit {
  /**
   * g = L q for orthonormal q. After the terms, each motion follows its own integral, so a smaller m is a leading part.
   */
  private readonly basis: Basis;
  /** The constant function, whose dot product with another is that one's integral. */
  private readonly one: Vector;
  /** g(1) */
  private readonly ends: Vector;
  /** The middle factor of V, with q in the place of g. */
  private readonly tailSquares: Matrix;

  constructor(
    private readonly path: BrownianPath,
    private readonly terms: i32,
  ) {
    const motions = path.motions.rowRange(1, path.motions.rows - 1);
    const powers = path.powers(terms + 1);
    const one = powers.row(0);
    const integrals = path.integrals(motions);
    const basis = Basis.spanning(powers.rowRange(1, terms), 2 * motions.rows);
    const ends = Vector.uninitialized(terms + 2 * motions.rows);
    for (let j = 0; j < terms; j++) ends.set(j, dot(one, powers.row(j)));
    for (let i = 0; i < motions.rows; i++) {
      basis.add(integrals.row(i));
      basis.add(motions.row(i));
      ends.set(terms + 2 * i, dot(one, motions.row(i)));
      ends.set(terms + 2 * i + 1, path.ends.get(1 + i));
    }
    // The integral of q to r, less its integral to 1
    const tails = addRankOne(path.integrals(basis.rows), -1, apply(basis.rows, one), one);
    this.basis = basis;
    this.one = one;
    this.ends = ends;
    this.tailSquares = rowGram(tails);
  }

  /** Returns the limit for m = `regressors`. A test is of the first `restrictions` slopes. */
  statistic(family: LimitFamily, regressors: i32, restrictions: i32): f64 {
    const residual = this.path.motions.row(0).clone();
    const coefficients = this.basis.regress(residual, this.terms + 2 * regressors);
    const kappa = this.normalizer(family, coefficients, residual);
    return family === LimitFamily.IntegratedStationarity ? kappa : this.waldForm(coefficients, restrictions) / kappa;
  }

  /** Returns kappa, given Z and e. */
  private normalizer(family: LimitFamily, coefficients: Vector, residual: Vector): f64 {
    if (family === LimitFamily.ResidualKernel) {
      let kappa: f64 = 1;
      for (let j = this.terms + 1; j < coefficients.length; j += 2) kappa += coefficients.get(j) * coefficients.get(j);
      return kappa;
    }
    const squares = dot(residual, residual);
    if (family !== LimitFamily.FixedBandwidth) return squares;
    // With its square expanded, kappa = 2 (integral of e^2) + e(1) (e(1) - 2 (integral of e)).
    const end = this.path.ends.get(0) - dot(coefficients, this.ends.part(0, coefficients.length));
    return 2 * squares + end * (end - 2 * dot(this.one, residual));
  }

  /** Returns b' V_b^-1 b, given Z. The slopes are the coefficients of the motions' integrals. */
  private waldForm(coefficients: Vector, restrictions: i32): f64 {
    const size = coefficients.length;
    // V = L'^-1 tailSquares L^-1, so V_b needs only the slopes' rows of L'^-1.
    const inverse = solveLowerTransposed(this.basis.lower, Matrix.identity(size));
    const testedRows = Matrix.uninitialized(restrictions, size);
    const slopes = Vector.uninitialized(restrictions);
    for (let i = 0; i < restrictions; i++) {
      testedRows.row(i).copyFrom(inverse.row(this.terms + 2 * i));
      slopes.set(i, coefficients.get(this.terms + 2 * i));
    }
    return inverseForm(slopes, sandwich(testedRows, this.tailSquares.block(0, 0, size, size)));
  }
}
