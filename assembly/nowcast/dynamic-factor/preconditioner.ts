// The inverse information of the complete data, in the coordinates of coordinates.ts. It is block diagonal, and the score
// times it is about one EM step. A quasi-Newton search that starts from it therefore has only the missing information
// to learn (Jamshidian and Jennrich 1997).
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addToDiagonal, keepLower, largestElement, scaleMatrix } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { crossProduct, product } from "../../linalg/products";
import { Coordinates } from "./coordinates";
import { Expectation } from "./expectation";

/** This share of a moment matrix's largest element keeps it invertible when factors are collinear. */
const RIDGE: f64 = 1e-12;
/** The information about z vanishes as rho nears 1. This limit on its inverse prevents steps of several units in z. */
const MAX_PERSISTENCE_VARIANCE: f64 = 0.25;

function invert(moments: Matrix): Matrix {
  return new Cholesky(addToDiagonal(moments.clone(), RIDGE * largestElement(moments))).inverse();
}

@final
export class Preconditioner {
  /** For each series, sigma^2 M_ff^-1 of series-regression.ts. Then for each block, S_gg^-1 of block-regression.ts. */
  private readonly inverses: StaticArray<Matrix>;
  /** For each block, the Cholesky factor of Q. */
  private readonly roots: StaticArray<Matrix>;
  /** For each series, the inverse information of s and of z. */
  private readonly deviationVariances: Vector;
  private readonly persistenceVariances: Vector;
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
    this.deviationVariances = Vector.zeros(structure.series);
    this.persistenceVariances = Vector.zeros(structure.series);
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
      // With n observations, s has about the information 2 n / sigma^2, and z has n (1 - rho^2).
      this.deviationVariances.set(i, variance / (2 * regression.count));
      this.persistenceVariances.set(i, min(1 / (regression.count * (1 - rho * rho)), MAX_PERSISTENCE_VARIANCE));
    }
    for (let b = 0; b < structure.blocks.length; b++) {
      const regression = expectation.blockRegression(b);
      const factors = structure.blocks[b].current;
      this.inverses[structure.series + b].copyFrom(invert(regression.lagged));
      this.roots[b].copyFrom(new Cholesky(parameters.shocks.select(factors, factors)).lower);
      this.months = regression.count;
    }
  }

  /** Multiplies v by the inverse information. */
  apply(v: Vector): void {
    const coordinates = this.coordinates;
    const structure = coordinates.structure;
    for (let i = 0; i < structure.series; i++) {
      const loadings = coordinates.loadings(v, i);
      loadings.copyFrom(apply(this.inverses[i], loadings));
      const at = coordinates.deviationAt(i);
      v.set(at, v.get(at) * this.deviationVariances.get(i));
      if (structure.autoregressive) v.set(at + 1, v.get(at + 1) * this.persistenceVariances.get(i));
    }
    for (let b = 0; b < structure.blocks.length; b++) {
      const root = this.roots[b];
      // The part V for the coefficients becomes Q V S_gg^-1, with Q = L L'.    (k x k p)
      const coefficients = coordinates.coefficients(v, b);
      const timesShocks = product(root, crossProduct(root, coefficients));
      coefficients.copyFrom(product(timesShocks, this.inverses[structure.series + b]));
      // For a change L D in L, with D lower triangular, the information is n for each element of D, and 2 n on its
      // diagonal. So the part W for L becomes L D, where D is the lower triangle of L'W divided by those.    (k x k)
      const change = scaleMatrix(keepLower(crossProduct(root, coordinates.root(v, b))), 1 / this.months);
      for (let j = 0; j < change.rows; j++) change.set(j, j, 0.5 * change.get(j, j));
      coordinates.setRoot(v, b, product(root, change));
    }
  }
}
