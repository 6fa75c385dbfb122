// The limits of IM-OLS (Vogelsang and Wagner 2014): the first motion on integrated terms, and on further motions and their integrals.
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
  private readonly basis: Basis;
  private readonly one: Vector;
  /** The regressors at time one. */
  private readonly ends: Vector;
  /** The cross products of the integrals of Q from each time to the end. */
  private readonly tailSquares: Matrix;

  /** The regressors are the terms, and then each motion's integral and the motion, so that fewer motions are a leading part. */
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
    this.basis = basis;
    this.one = one;
    this.ends = ends;
    this.tailSquares = rowGram(addRankOne(path.integrals(basis.rows), -1, apply(basis.rows, one), one));
  }

  /** The test of the first `restrictions` of `regressors` slopes; or the residuals' own statistic. */
  statistic(family: LimitFamily, regressors: i32, restrictions: i32): f64 {
    const terms = this.terms;
    const size = terms + 2 * regressors;
    const residual = this.path.motions.row(0).clone();
    const coefficients = this.basis.regress(residual, size);
    let normalizer = dot(residual, residual);
    if (family === LimitFamily.IntegratedStationarity) return normalizer;
    if (family === LimitFamily.FixedBandwidth) {
      const end = this.path.ends.get(0) - dot(coefficients, this.ends.part(0, size));
      normalizer = 2 * normalizer + end * (end - 2 * dot(this.one, residual));
    } else if (family === LimitFamily.ResidualKernel) {
      normalizer = 1;
      for (let j = terms + 1; j < size; j += 2) normalizer += coefficients.get(j) * coefficients.get(j);
    }
    const influence = solveLowerTransposed(this.basis.lower, Matrix.identity(size));
    const tested = Matrix.uninitialized(restrictions, size);
    const slopes = Vector.uninitialized(restrictions);
    for (let i = 0; i < restrictions; i++) {
      tested.row(i).copyFrom(influence.row(terms + 2 * i));
      slopes.set(i, coefficients.get(terms + 2 * i));
    }
    return inverseForm(slopes, sandwich(tested, this.tailSquares.block(0, 0, size, size))) / normalizer;
  }
}
