// The inverse information of the complete data, which is block diagonal. Multiplying the score by it
// gives about the EM step, so a quasi-Newton search that starts from it has only the missing
// information to learn (Jamshidian and Jennrich 1997).
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal, keepLower, largestElement, scaleMatrix } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { crossProduct, product } from "../../linalg/products";
import { Coordinates } from "./coordinates";
import { Expectation } from "./expectation";

/** Keeps a moment matrix invertible when factors are collinear. */
const RIDGE: f64 = 1e-12;
/** The information about z vanishes as rho nears one, but a step of several units in z is never wanted. */
const MAX_PERSISTENCE_VARIANCE: f64 = 0.25;

function invert(moments: Matrix): Matrix {
  return new Cholesky(addToDiagonal(moments.clone(), RIDGE * largestElement(moments))).inverse();
}

@final
export class Preconditioner {
  /** For each series, the inverse information of its loadings; for each block, the inverse moments of its lags. */
  private readonly inverses: StaticArray<Matrix>;
  /** For each block, the Cholesky factor of Q. */
  private readonly roots: StaticArray<Matrix>;
  /** For each series, the inverse information of s and z. */
  private readonly scalars: Matrix;
  private months: f64 = 0;

  constructor(private readonly coordinates: Coordinates) {
    const structure = coordinates.structure;
    const inverses = new StaticArray<Matrix>(structure.series + structure.blocks.length);
    const roots = new StaticArray<Matrix>(structure.blocks.length);
    for (let i = 0; i < structure.series; i++) inverses[i] = Matrix.identity(structure.loadsOn[i].length);
    for (let b = 0; b < roots.length; b++) {
      inverses[structure.series + b] = Matrix.identity(structure.blocks[b].lagged.length);
      roots[b] = Matrix.identity(structure.blocks[b].size);
    }
    this.inverses = inverses;
    this.roots = roots;
    this.scalars = Matrix.zeros(structure.series, 2);
  }

  update(expectation: Expectation): void {
    const structure = this.coordinates.structure;
    const parameters = expectation.parameters;
    for (let i = 0; i < structure.series; i++) {
      const regression = expectation.seriesRegression(i);
      const rho = parameters.persistence.get(i);
      const variance = parameters.variances.get(i);
      const moments = regression.differenced(rho).select(structure.loadsOn[i], structure.loadsOn[i]);
      this.inverses[i].copyFrom(scaleMatrix(invert(moments), variance));
      this.scalars.set(i, 0, variance / (2 * regression.count));
      this.scalars.set(i, 1, min(1 / (regression.count * (1 - rho * rho)), MAX_PERSISTENCE_VARIANCE));
    }
    for (let b = 0; b < structure.blocks.length; b++) {
      const regression = expectation.blockRegression(b);
      const factors = structure.blocks[b].current;
      this.inverses[structure.series + b].copyFrom(invert(regression.lagged));
      this.roots[b].copyFrom(new Cholesky(parameters.shocks.select(factors, factors)).lower);
      this.months = regression.count;
    }
  }

  apply(v: Vector): void {
    const coordinates = this.coordinates;
    const structure = coordinates.structure;
    for (let i = 0; i < structure.series; i++) {
      const loadings = coordinates.loadings(v, i);
      loadings.copyFrom(apply(this.inverses[i], loadings));
      const at = coordinates.deviationAt(i);
      for (let k = 0; k <= i32(structure.autoregressive); k++) v.set(at + k, v.get(at + k) * this.scalars.get(i, k));
    }
    for (let b = 0; b < structure.blocks.length; b++) {
      const root = this.roots[b];
      const coefficients = coordinates.coefficients(v, b);
      coefficients.copyFrom(
        product(product(root, crossProduct(root, coefficients)), this.inverses[structure.series + b]),
      );
      // For a change L D in L, the information is n for each element of D, and 2 n on its diagonal.
      const change = scaleMatrix(keepLower(crossProduct(root, coordinates.root(v, b))), 1 / this.months);
      for (let j = 0; j < change.rows; j++) change.set(j, j, 0.5 * change.get(j, j));
      coordinates.setRoot(v, b, product(root, change));
    }
  }
}
