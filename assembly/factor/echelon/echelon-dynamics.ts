// The M-step for a = [c_1 ... c_p] and Sigma, in the symbols of echelon-em.ts. Their terms in minus twice the expected
// log-likelihood are
//
//   (T - 1) log det Sigma + tr(Sigma^-1 R) + log det P + tr(P^-1 S1),
//
// where R = S11 - a S10' - S10 a' + a S00 a', and P = A P A' + B Sigma B' is the covariance of the first state.
// Koistinen and Funovits (2022) leave out the terms in P, with which there is no closed form. Near a unit root their
// step can then lower the likelihood, and EM ends short of the peak.
import { asMatrix } from "../../core/boundary";
import { positionsOf } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { addMatrix, innerProduct, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { solveLyapunov } from "../../linalg/lyapunov";
import { addSandwich, product, sandwich } from "../../linalg/products";
import { gather, scatter } from "../../linalg/vectors";
import { companion, stationaryCovariance } from "../../statistics/companion";
import { isStable } from "../../statistics/stability";
import { EchelonMoments, EchelonParameters, EchelonTemplate } from "./echelon-model";

/** A step is halved at most this often, after which it is a billionth of its length. */
const MOST_HALVINGS = 30;

/**
 * With vec along the rows of a, its free entries solve their own rows of (equation 18)
 *
 *   (Sigma^-1 kron S00 + 2 g g') vec(a) = vec(Sigma^-1 S10 + pull),    g = vec(stiffness)
 *
 * The paper has neither `pull` nor `stiffness`. With zeros in c the equations have different regressors, so this is not least squares, and the last Sigma matters.
 * Returns false if the moments are singular.
 */
function solveSlopes(
  template: EchelonTemplate,
  moments: EchelonMoments,
  parameters: EchelonParameters,
  pull: Matrix,
  stiffness: Matrix,
): bool {
  const q = parameters.slopes.rows;
  const width = parameters.slopes.cols;
  const precision = new Cholesky(parameters.shocks).inverse();
  const isFree = new Int32Array(q * width);
  for (let c = 0; c < isFree.length; c++) isFree[c] = <i32>asMatrix(template.free).get(c / width, q + (c % width));
  const free = positionsOf(isFree);
  const g = gather(stiffness.flat(), free);
  const system = Matrix.uninitialized(free.length, free.length);
  for (let a = 0; a < free.length; a++) {
    for (let b = 0; b <= a; b++) {
      const weight = precision.get(free[a] / width, free[b] / width);
      system.set(a, b, weight * moments.past.get(free[a] % width, free[b] % width) + 2 * g.get(a) * g.get(b));
    }
  }
  const root = new Cholesky(system);
  if (!root.ok) return false;
  const rightSide = gather(addMatrix(product(precision, moments.cross), 1, pull).flat(), free);
  scatter(parameters.slopes.flat(), free, root.solveVector(rightSide));
  return true;
}

/** Returns R (q x q). */
function squaredShocks(moments: EchelonMoments, slopes: Matrix): Matrix {
  const explained = rowProducts(slopes, moments.cross);
  const squares = addMatrix(moments.present.clone(), -1, addMatrix(transpose(explained), 1, explained));
  return addSandwich(squares, 1, slopes, moments.past);
}

function halveStep(next: Matrix, previous: Matrix): void {
  scaleMatrix(addMatrix(next, 1, previous), 0.5);
}

/** The paper's step, shortened if it would make c(L) unstable. Returns false if the moments are singular. */
export function maximizeDynamics(
  template: EchelonTemplate,
  moments: EchelonMoments,
  parameters: EchelonParameters,
): bool {
  const slopes = parameters.slopes;
  const previous = slopes.clone();
  const none = Matrix.zeros(slopes.rows, slopes.cols);
  if (!solveSlopes(template, moments, parameters, none, none)) return false;
  for (let halvings = 0; halvings < MOST_HALVINGS && !isStable(slopes); halvings++) halveStep(slopes, previous);
  // Sigma = R / (T - 1)
  scaleMatrix(parameters.shocks.copyFrom(squaredShocks(moments, slopes)), 1 / (moments.periods - 1));
  return true;
}

/** Returns count log det V + tr(V^-1 S), for normal vectors of covariance V whose squares sum to S. It is infinite without a positive definite V. */
function normalDeviance(covariance: Matrix | null, squares: Matrix, count: f64): f64 {
  if (covariance === null) return Infinity;
  const root = new Cholesky(covariance);
  return root.ok ? count * logDeterminant(root.lower) + innerProduct(root.inverse(), squares) : Infinity;
}

/** Returns the four terms above, where `first` is S1. */
function dynamicsDeviance(moments: EchelonMoments, first: Matrix, parameters: EchelonParameters): f64 {
  const slopes = parameters.slopes;
  const initial = stationaryCovariance(slopes, parameters.shocks, first.rows / slopes.rows);
  const ofShocks = normalDeviance(parameters.shocks, squaredShocks(moments, slopes), moments.periods - 1);
  return ofShocks + normalDeviance(initial, first, 1);
}

/**
 * The step with the terms in P. Their gradient at the last parameters enters the normal equations (Green 1990), and the
 * step is halved until it gains. So the likelihood never falls, and EM ends at its peak.
 */
export function raiseDynamics(template: EchelonTemplate, moments: EchelonMoments, parameters: EchelonParameters): bool {
  const first = moments.first;
  const before = first ? dynamicsDeviance(moments, first, parameters) : Infinity;
  if (first === null || !isFinite(before)) return maximizeDynamics(template, moments, parameters);
  const slopes = parameters.slopes.clone();
  const shocks = parameters.shocks.clone();
  const q = slopes.rows;
  const transition = companion(slopes, first.rows / q);
  const initial = <Matrix>stationaryCovariance(slopes, shocks, first.rows / q);
  // W = A'W A + P^-1 (S1 - P) P^-1    (states x states)
  const precision = new Cholesky(initial).inverse();
  const adjoint = solveLyapunov(transpose(transition), sandwich(precision, addMatrix(first.clone(), -1, initial)));
  // V = A'V A + P^-1
  const ofDeterminant = solveLyapunov(transpose(transition), precision);
  if (adjoint === null || ofDeterminant === null) return false;
  // The first state's log density has the gradient W A P in A, and B'W B / 2 in Sigma.
  const carried = product(transition, initial.block(0, 0, initial.rows, slopes.cols));
  const pull = product(adjoint.rowRange(0, q), carried);
  // Its curvature matters along a root near one, and is about 2 g g' there, for the gradient g = V A P of log det P / 2.
  const stiffness = product(ofDeterminant.rowRange(0, q), carried);
  // Adding 2 g g'vec(a) to the right side leaves the peak where it is.
  addMatrix(pull, 2 * innerProduct(stiffness, slopes), stiffness);
  if (!solveSlopes(template, moments, parameters, pull, stiffness)) return false;
  // Sigma <- (R + Sigma B'W B Sigma) / (T - 1)    (q x q)
  const squares = addSandwich(squaredShocks(moments, parameters.slopes), 1, shocks, adjoint.block(0, 0, q, q));
  scaleMatrix(parameters.shocks.copyFrom(squares), 1 / (moments.periods - 1));
  for (let halvings = 0; halvings < MOST_HALVINGS; halvings++) {
    if (dynamicsDeviance(moments, first, parameters) <= before) break;
    halveStep(parameters.slopes, slopes);
    halveStep(parameters.shocks, shocks);
  }
  return true;
}
