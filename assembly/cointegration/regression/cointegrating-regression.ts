// Three estimators of y_t = d_t' delta + x_t' beta + u_t that remove the bias of least squares, so that t ratios are
// normal in the limit: integrated modified (Vogelsang and Wagner 2014), fully modified (Phillips and Hansen 1990) and
// dynamic least squares (Saikkonen 1991). Each has the covariance Omega_u.v V for a matrix V of its own, and all take
// Omega_u.v from the residuals of least squares. The long-run moments are defined in long-run-moments.ts.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { scaleMatrix, stack } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, difference, dot } from "../../linalg/vectors";
import { changesOf, lagged, trendTerms } from "../../statistics/lags";
import { IntegratedFit } from "./integrated-fit";
import { RegressionMethod } from "./kinds";
import { leadsAndLags } from "./leads-and-lags";
import { LongRunMoments, LongRunProblem } from "./long-run-moments";

export class LongRunFit {
  /** (delta, beta) */
  coefficients!: Float64Array;
  covariance!: Dense;
  /** u_t = y_t - d_t' delta - x_t' beta, in every period. */
  residuals!: Float64Array;
  /** The slope of u_t on u_{t-1}. */
  residualAutocorrelation: f64;
  /** (delta, beta) by plain least squares. */
  leastSquares!: Float64Array;
  /** Omega_u.v */
  longRunVariance: f64;
  bandwidth: f64;
}

/** The coefficients of a regression, which start with delta and beta, and their matrix V. */
@final
class Estimate {
  constructor(
    readonly coefficients: Vector,
    readonly unscaledCovariance: Matrix,
  ) {}
}

/** Returns (X X')^-1 X y with V = (X X')^-1, or null if X is collinear. The outcome is overwritten. */
function leastSquares(design: Matrix, outcome: Vector): Estimate | null {
  const basis = Basis.spanning(design);
  if (basis.size < design.rows) return null;
  return new Estimate(basis.regress(outcome), rowGram(basis.influence(basis.size)));
}

function integratedModified(problem: LongRunProblem): Estimate | null {
  const integrated = IntegratedFit.ofSample(problem);
  if (integrated === null) return null;
  return new Estimate(integrated.fit.coefficients, integrated.unscaledCovariance());
}

/** `levels` holds (d_t, x_t). X is that matrix without its first period, which has no change v_t, so n = T - 1. */
function fullyModified(problem: LongRunProblem, levels: Matrix, moments: LongRunMoments): Estimate | null {
  const x = asMatrix(problem.x);
  const n = x.cols - 1;
  // y+_t = y_t - v_t' Omega_vv^-1 Omega_vu
  const outcome = asVector(problem.y).part(1, n).clone();
  addScaled(outcome, -1, applyTransposed(changesOf(x), moments.endogeneity));
  // (delta, beta) = (X X')^-1 (X y+ - n (0, bias)), where the zeros belong to the terms.
  const estimate = leastSquares(lagged(levels, 1, 0), outcome);
  if (estimate === null) return null;
  const regressorColumns = estimate.unscaledCovariance.block(0, problem.terms, levels.rows, x.rows);
  addScaled(estimate.coefficients, -n, apply(regressorColumns, moments.bias));
  return estimate;
}

/** The regression uses all the periods that have their leads and lags. */
function dynamicLeastSquares(problem: LongRunProblem, leads: i32, lags: i32): Estimate | null {
  const first = lags + 1;
  const length = problem.y.length - first - leads;
  const design = leadsAndLags(asMatrix(problem.x), problem.terms, leads, lags, first, length);
  return leastSquares(design, asVector(problem.y).part(first, length).clone());
}

/** Returns sum_t u_t u_{t-1} / sum_t u_{t-1}^2. */
function autocorrelationOf(u: Vector): f64 {
  const past = u.part(0, u.length - 1);
  return dot(u.part(1, past.length), past) / dot(past, past);
}

/** Only D-OLS reads `leads` and `lags`. Returns null if the regressors are collinear. */
export function cointegratingRegression(
  problem: LongRunProblem,
  method: RegressionMethod,
  leads: i32,
  lags: i32,
): LongRunFit | null {
  const y = asVector(problem.y);
  const x = asMatrix(problem.x);
  const levels = stack(trendTerms(problem.terms, y.length), x);
  const k = levels.rows;
  const moments = new LongRunMoments(problem, y, x);
  let estimate: Estimate | null;
  if (method === RegressionMethod.Integrated) estimate = integratedModified(problem);
  else if (method === RegressionMethod.FullyModified) estimate = fullyModified(problem, levels, moments);
  else estimate = dynamicLeastSquares(problem, leads, lags);
  if (estimate === null) return null;
  const coefficients = estimate.coefficients.part(0, k);
  const residuals = difference(y, applyTransposed(levels, coefficients));
  return {
    coefficients: toArray(coefficients),
    covariance: toDense(scaleMatrix(estimate.unscaledCovariance.block(0, 0, k, k), moments.conditionalVariance)),
    residuals: toArray(residuals),
    residualAutocorrelation: autocorrelationOf(residuals),
    leastSquares: toArray(Basis.spanning(levels).regress(y.clone())),
    longRunVariance: moments.conditionalVariance,
    bandwidth: moments.bandwidth,
  };
}
