// Ordinary least squares for y = X beta + u, with n observations and k regressors, by the QR decomposition X' = L Q.
// The code holds each variable as a row, so `regressors` is X' (k x n), and Q (k x n) has orthonormal rows.
// The robust covariances are in ../covariance.ts, and the residual tests in statistics/residual-tests.ts.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis, Dependence, findDependence } from "../../linalg/basis";
import { scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { demean, difference, norm } from "../../linalg/vectors";
import {
  breuschGodfrey,
  breuschPagan,
  durbinWatson,
  jarqueBera,
  Restricted,
  ramseyReset,
} from "../../statistics/residual-tests";
import { CovarianceChoice, chooseBandwidth, sandwichCovariance, smallSampleFactor } from "../covariance";
import { CovarianceKind } from "../kinds";

/** A leverage above this is one but for rounding: the observation has a coefficient to itself. */
const FULL_LEVERAGE: f64 = 1 - 1e-10;
/** RESET adds the square and the cube of the fitted values to the regressors. */
const RESET_TERMS = 2;

export class OlsFit {
  coefficients!: Float64Array;
  covariance!: Dense;
  /** The factor by which HC1 and clustered covariances have been multiplied. It is 1 for the other kinds. */
  smallSampleFactor: f64;
  bandwidth: f64;
  residuals!: Float64Array;
  fitted!: Float64Array;
  residualStandardError: f64;
  rSquared: f64;
  adjustedRSquared: f64;
  logLikelihood: f64;
  /** Whether the regressors fit the outcome to within rounding. The residuals are then set to zero. */
  exact: bool;
  /** The first observation whose leverage of one leaves HC2 or HC3 undefined, or -1. */
  fullLeverageAt: i32;
  durbinWatson: f64;
  jarqueBera: f64;
  breuschGodfrey!: Restricted;
  breuschPagan!: Restricted;
  reset!: Restricted;
}

/** Finds the first of the variables, which are rows, that is a linear combination of those before it. */
export function collinearity(variables: Dense): Dependence {
  return findDependence(asMatrix(variables));
}

/** The diagonal h of the projection Q'Q, where Q has orthonormal rows. */
export function leverages(q: Matrix): Vector {
  const leverages = Vector.zeros(q.cols);
  for (let j = 0; j < q.rows; j++) for (let t = 0; t < q.cols; t++) leverages.add(t, q.get(j, t) * q.get(j, t));
  return leverages;
}

/**
 * Divides e_t by sqrt(1 - h_t) for HC2 and by 1 - h_t for HC3, in place, and leaves it alone for the other kinds.
 * Returns the first observation for which that divisor is zero, or -1.
 */
function adjustForLeverage(e: Vector, q: Matrix, kind: CovarianceKind): i32 {
  if (kind !== CovarianceKind.HC2 && kind !== CovarianceKind.HC3) return -1;
  const h = leverages(q);
  let fullLeverageAt = -1;
  for (let t = h.length - 1; t >= 0; t--) {
    if (h.get(t) > FULL_LEVERAGE) fullLeverageAt = t;
    e.set(t, e.get(t) / (kind === CovarianceKind.HC2 ? sqrt(1 - h.get(t)) : 1 - h.get(t)));
  }
  return fullLeverageAt;
}

/** 1 - R^2 = e'e / y'y, where y is measured from its mean if the model has a constant. */
function unexplainedShare(y: Vector, e: Vector, constant: bool): f64 {
  const deviations = y.clone();
  if (constant) demean(deviations);
  const ratio = min(norm(e) / norm(deviations), 1);
  return ratio * ratio;
}

/**
 * Fits the regression, or returns null if the regressors are collinear. `constant` says that the first regressor
 * is a constant, and `testLags` is the order of the Breusch-Godfrey test.
 */
export function ordinaryLeastSquares(
  regressors: Dense,
  outcome: Float64Array,
  constant: bool,
  choice: CovarianceChoice,
  testLags: i32,
): OlsFit | null {
  const x = asMatrix(regressors);
  const y = asVector(outcome);
  const k = x.rows;
  const n = <f64>x.cols;
  const degrees = n - <f64>k;
  // The basis has spare room for the regressors that the residual tests add.
  const basis = Basis.spanning(x, max(testLags, RESET_TERMS));
  if (basis.size < k) return null;

  // b = L'^-1 Q y and e = y - Q'Q y. The fit is exact if the basis refuses y as a combination of the regressors.
  const e = y.clone();
  const coefficients = basis.regress(e);
  const exact = !basis.add(y);
  basis.size = k;
  if (exact) e.fill(0);
  const fitted = difference(y, e);
  // s = sqrt(e'e / (n - k))
  const residualStandardError = norm(e) / sqrt(degrees);
  const unexplained = unexplainedShare(y, e, constant);

  // A = (X'X)^-1 X'    (k x n), and the classical covariance is s^2 A A'    (k x k)
  const influence = basis.influence(k);
  const adjusted = e.clone();
  const fullLeverageAt = adjustForLeverage(adjusted, basis.rows, choice.kind);
  const bandwidth = chooseBandwidth(choice, x, constant, e);
  const covariance =
    choice.kind === CovarianceKind.Classical
      ? rowGram(scaleMatrix(influence, residualStandardError))
      : sandwichCovariance(choice, bandwidth, influence, adjusted);
  return {
    coefficients: toArray(coefficients),
    covariance: toDense(covariance),
    smallSampleFactor: smallSampleFactor(choice, x.cols, k),
    bandwidth,
    residuals: toArray(e),
    fitted: toArray(fitted),
    residualStandardError,
    rSquared: 1 - unexplained,
    adjustedRSquared: 1 - (unexplained * (constant ? n - 1 : n)) / degrees,
    // log L = -n (log(e'e) + 1 + log(2 pi / n)) / 2
    logLikelihood: -n * (Math.log(norm(e)) + (1 + Math.log((2 * Math.PI) / n)) / 2),
    exact,
    fullLeverageAt,
    durbinWatson: durbinWatson(e),
    jarqueBera: jarqueBera(e),
    breuschGodfrey: breuschGodfrey(basis, e, testLags),
    breuschPagan: breuschPagan(x, e),
    reset: ramseyReset(basis, fitted, e, constant),
  };
}
