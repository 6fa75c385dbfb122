// The step for Gamma in Wilms and Croux (2016), equation (8). With U = Y - alpha beta' Z, it minimizes
//
//   tr((U - Gamma X)' Omega (U - Gamma X)) / n + lambda2 |Gamma|^2.
//
// The paper solves one ridge regression with Kronecker products. The eigenvectors of Omega = W diag(w) W' and of
// X X' / n = V diag(d) V' make that system diagonal, so that the same solution is
//
//   C = W' U X' V / n,    G_ji = C_ji / (d_i + lambda2 / w_j),    Gamma = W G V'.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addMatrix, centerRows, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { crossProduct, outerProduct, product } from "../../linalg/products";
import { Eigenpairs, symmetricEigen } from "../../linalg/symmetric-eigen";
import { dot, norm, scale } from "../../linalg/vectors";
import { Origins, positionOfLeast } from "./cross-validation";

/** The paper gives no grid for lambda2. Ours runs from 10 down to 0.001, in steps of half a power of ten. */
const GRID_SIZE = 9;
/** An eigenvalue of X X' that is this small beside the largest is a zero that rounding has disturbed. */
const ZERO_EIGENVALUE: f64 = 1e-13;

function gridPenalty(step: i32): f64 {
  return Math.pow(10, 1 - 0.5 * <f64>step);
}

/** Returns G, given C. With no penalty, a direction in which X does not vary gets no weight. */
function shrink(c: Matrix, precision: Eigenpairs, moments: Eigenpairs, penalty: f64): Matrix {
  const g = Matrix.uninitialized(c.rows, c.cols);
  for (let j = 0; j < c.rows; j++) {
    const ridge = penalty / precision.values.get(j);
    for (let i = 0; i < c.cols; i++) {
      const divisor = moments.values.get(i) + ridge;
      g.set(j, i, divisor > ZERO_EIGENVALUE * moments.values.get(0) ? c.get(j, i) / divisor : 0);
    }
  }
  return g;
}

/** Returns the Gamma with which each row of U is regressed on its own series' lagged changes alone. */
export function ownLagCoefficients(u: Matrix, x: Matrix): Matrix {
  const q = u.rows;
  const gamma = Matrix.zeros(q, x.rows);
  const start = mark();
  for (let i = 0; i < q; i++) {
    // A lag that depends on the earlier ones is left at zero, with all that follow it.
    const basis = new Basis(x.rows / q, x.cols);
    for (let j = i; j < x.rows && basis.add(x.row(j)); ) j += q;
    const slopes = basis.regress(u.row(i).clone());
    for (let lag = 0; lag < basis.size; lag++) gamma.set(i, lag * q + i, slopes.get(lag));
    release(start);
  }
  return gamma;
}

@final
export class ShortRunRidge {
  /** d and V' for the whole sample. X is the same in every cycle, so it is decomposed once. */
  private readonly moments: Eigenpairs;
  /** The same for the periods before each origin, if the penalty is to be chosen. */
  private readonly momentsByOrigin: Eigenpairs[] = [];

  constructor(
    private readonly x: Matrix,
    private readonly origins: Origins,
    choosesPenalty: bool,
  ) {
    this.moments = symmetricEigen(scaleMatrix(rowGram(x), 1 / <f64>x.cols));
    const squares = Matrix.zeros(x.rows, x.rows);
    for (let i = 0; choosesPenalty && i < origins.count; i++) {
      addMatrix(squares, 1, rowGram(origins.added(x, i)));
      this.momentsByOrigin.push(symmetricEigen(scaleMatrix(squares.clone(), 1 / <f64>origins.fitted(i))));
    }
  }

  /** Returns Gamma. `precision` holds w and W'. */
  solve(u: Matrix, precision: Eigenpairs, penalty: f64): Matrix {
    const cross = product(precision.vectors, rowProducts(u, this.x));
    const c = scaleMatrix(outerProduct(cross, this.moments.vectors), 1 / <f64>u.cols);
    const g = shrink(c, precision, this.moments, penalty);
    return product(crossProduct(precision.vectors, g), this.moments.vectors);
  }

  /** Returns the lambda2 that forecasts U best, with each series' errors divided by its standard deviation. */
  choosePenalty(u: Matrix, precision: Eigenpairs): f64 {
    const origins = this.origins;
    // The forecasts are of W'U. Multiplying their errors by diag(1 / deviations) W gives the scaled errors of U.
    const rotated = product(precision.vectors, u);
    const deviations = centerRows(u.clone());
    const toScaledErrors = transpose(precision.vectors);
    for (let i = 0; i < u.rows; i++) scale(toScaledErrors.row(i), 1 / norm(deviations.row(i)));
    // W'U X', summed over the periods before the origin
    const cross = Matrix.zeros(u.rows, this.x.rows);
    const losses = Vector.zeros(GRID_SIZE);
    const start = mark();
    for (let i = 0; i < origins.count; i++) {
      addMatrix(cross, 1, rowProducts(origins.added(rotated, i), origins.added(this.x, i)));
      const moments = this.momentsByOrigin[i];
      const c = scaleMatrix(outerProduct(cross, moments.vectors), 1 / <f64>origins.fitted(i));
      const regressors = product(moments.vectors, origins.heldOut(this.x, i));
      const outcomes = origins.heldOut(rotated, i);
      for (let step = 0; step < GRID_SIZE; step++) {
        // W' Gamma X = G V'X
        const forecasts = product(shrink(c, precision, moments, gridPenalty(step)), regressors);
        const errors = product(toScaledErrors, addMatrix(forecasts, -1, outcomes)).flat();
        losses.add(step, dot(errors, errors));
      }
      release(start);
    }
    return gridPenalty(positionOfLeast(losses));
  }
}
