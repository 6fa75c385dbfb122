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
import { CovarianceChoice, chooseBandwidth, sandwichCovariance } from "../covariance";
import { CovarianceKind } from "../kinds";

/** A leverage this near one means that the row has a coefficient to itself. */
const FULL_LEVERAGE: f64 = 1 - 1e-10;

export class OlsFit {
  coefficients!: Float64Array;
  covariance!: Dense;
  residuals!: Float64Array;
  fitted!: Float64Array;
  /** The length of the residuals, and of the outcome around its mean or, with no constant, around zero. */
  residualLength: f64;
  outcomeLength: f64;
  /** Whether the residuals are only rounding error. */
  exact: bool;
  /** The first row that leaves HC2 and HC3 undefined, or -1. */
  fullLeverageAt: i32;
  bandwidth: f64;
  durbinWatson: f64;
  jarqueBera: f64;
  breuschGodfrey!: Restricted;
  breuschPagan!: Restricted;
  reset!: Restricted;
}

/** The first of the variables, which are rows, that is a combination of those before it. */
export function collinearity(variables: Dense): Dependence {
  return findDependence(asMatrix(variables));
}

/** The diagonal of the projection on orthonormal rows. */
export function leverages(q: Matrix): Vector {
  const leverages = Vector.zeros(q.cols);
  for (let j = 0; j < q.rows; j++) for (let t = 0; t < q.cols; t++) leverages.add(t, q.get(j, t) * q.get(j, t));
  return leverages;
}

/** The regressors are rows, a constant first if there is one. Null if they are collinear. */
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
  const basis = Basis.spanning(x, max(testLags, 2));
  if (basis.size < k) return null;
  const e = y.clone();
  const coefficients = basis.regress(e);
  const exact = !basis.add(y);
  basis.size = k;
  if (exact) e.fill(0);
  const fitted = difference(y, e);
  const spread = y.clone();
  if (constant) demean(spread);

  const adjusted = e.clone();
  let fullLeverageAt = -1;
  if (choice.kind === CovarianceKind.HC2 || choice.kind === CovarianceKind.HC3) {
    const h = leverages(basis.rows);
    for (let t = h.length - 1; t >= 0; t--) {
      if (h.get(t) > FULL_LEVERAGE) fullLeverageAt = t;
      adjusted.set(t, e.get(t) / (choice.kind === CovarianceKind.HC2 ? sqrt(1 - h.get(t)) : 1 - h.get(t)));
    }
  }
  const bandwidth = chooseBandwidth(choice, x, constant, e);
  const influence = basis.influence(k);
  const covariance =
    choice.kind === CovarianceKind.Classical
      ? rowGram(scaleMatrix(influence, norm(e) / sqrt(<f64>(x.cols - k))))
      : sandwichCovariance(choice, bandwidth, influence, adjusted);
  return {
    coefficients: toArray(coefficients),
    covariance: toDense(covariance),
    residuals: toArray(e),
    fitted: toArray(fitted),
    residualLength: norm(e),
    outcomeLength: norm(spread),
    exact,
    fullLeverageAt,
    bandwidth,
    durbinWatson: durbinWatson(e),
    jarqueBera: jarqueBera(e),
    breuschGodfrey: breuschGodfrey(basis, e, testLags),
    breuschPagan: breuschPagan(x, e),
    reset: ramseyReset(basis, fitted, e, constant),
  };
}
