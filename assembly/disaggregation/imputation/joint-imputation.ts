// KS and KS* (Ng and Scanlan 2023, sections 3 and 4.3). The model of joint-model.ts starts from principal components,
// EM refines it, and each gap is filled with the smoothed
//   y(t) = lambda_y'f(t) + e_y(t),
// whose standard error takes the parameters as known. Methods A and B are estimated as KS* is, and differ from it only
// in the model that is smoothed.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { addToDiagonal, scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { applyTransposed, bilinearForm } from "../../linalg/matrix-vector";
import { difference, dot, gather } from "../../linalg/vectors";
import { SearchOptions } from "../../optimize/entries";
import { FilterPass } from "../../statespace/filter";
import { Smoother, WITH_COVARIANCES } from "../../statespace/smoother";
import { lagDesign } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { JointEm } from "./joint-em";
import { JointModel, JointParameters } from "./joint-model";
import { ErrorForm, FactorEstimator } from "./kinds";
import { ImputedRecord, observedPeriods, projectGaps } from "./single-equation";
import { autoregressiveSlope, StaticFactors } from "./static-factors";

/** An explosive VAR's slopes are multiplied by this until it is stable. */
const SHRINKAGE: f64 = 0.98;
/** This is added to the diagonal of the first Q, which is singular if the VAR fits a factor exactly. */
const RIDGE: f64 = 1e-10;
/** The target's first error variance is at least this, since the model needs a positive one. */
const LEAST_TARGET_VARIANCE: f64 = 1e-8;
/** The target's residual autocorrelation is raised to at least this, since a negative one has no fractional power. */
const LEAST_TARGET_CORRELATION: f64 = 0.01;

/** Sets A and Q by least squares on the factors, with no constant. */
function fitFactorDynamics(parameters: JointParameters, factors: Matrix, lags: i32): void {
  const r = factors.rows;
  const noTerms = factors.rowRange(0, 0);
  const design = lagDesign(factors, lags, noTerms, lags);
  const past = Basis.spanning(design.rowRange(0, r * lags));
  const present = design.rowRange(r * lags, r);
  if (past.size === r * lags) parameters.slopes.copyFrom(past.regressRows(present));
  while (!isStable(parameters.slopes)) scaleMatrix(parameters.slopes, SHRINKAGE);
  // Q = U U' / (T - p), from the residuals U    (r x r)
  const shocks = parameters.shocks.copyFrom(rowGram(past.residualsOf(present)));
  addToDiagonal(scaleMatrix(shocks, 1 / <f64>present.cols), RIDGE);
}

/** The panel's parameters come from its principal components. The target is left as white noise of variance one. */
export function startingParameters(model: JointModel, components: StaticFactors): JointParameters {
  const x = model.x;
  const start = model.parametersOf(Vector.zeros(JointParameters.lengthOf(x.rows + 1, model.factors, model.lags)));
  start.loadings.block(0, 0, model.factors, x.rows).copyFrom(components.loadings);
  start.variances.fill(1).part(0, x.rows).copyFrom(components.variances);
  for (let i = 0; model.form !== ErrorForm.White && i < x.rows; i++) {
    const residuals = difference(x.row(i), applyTransposed(components.factors, components.loadings.column(i)));
    const rho = autoregressiveSlope(residuals);
    start.persistence.set(i, rho);
    // sigma^2 = (1 - rho^2) Var[e]
    start.variances.set(i, start.variances.get(i) * (1 - rho * rho));
  }
  fitFactorDynamics(start, components.factors, model.lags);
  return start;
}

/**
 * The target starts from the loadings of TP. If its residuals have the correlation c from one observation to the next,
 * and a share s of the periods is observed, then rho = c^s. The paper's footnote 13 prints the exponent as 1 / s.
 */
function startTarget(start: JointParameters, model: JointModel, factors: Matrix, loadings: Vector): void {
  const seen = observedPeriods(model.target);
  const residuals = gather(difference(model.target, applyTransposed(factors, loadings)), seen);
  const correlation = max(autoregressiveSlope(residuals), LEAST_TARGET_CORRELATION);
  const share = <f64>(seen.length - 1) / <f64>(seen[seen.length - 1] - seen[0]);
  const rho = model.form === ErrorForm.White ? 0 : Math.pow(correlation, share);
  const variance = ((1 - rho * rho) * dot(residuals, residuals)) / <f64>seen.length;
  const last = model.x.rows;
  start.loadings.setColumn(last, loadings);
  start.persistence.set(last, rho);
  start.variances.set(last, max(variance, LEAST_TARGET_VARIANCE));
}

/** Overwrites the factors of `fit`, and its values and standard errors in the gaps, with smoothed ones. */
function smoothTarget(fit: ImputedRecord, model: JointModel, parameters: JointParameters): void {
  const space = model.forSmoothing(parameters);
  // z holds the weights on the state that give y(t). In method B it is the last row of a period that observes the
  // target.
  const z =
    model.form === ErrorForm.States
      ? space.measurements[observedPeriods(model.target)[0]].design.row(model.x.rows)
      : parameters.setTargetRow(Vector.uninitialized(space.maxStates), 0);
  const smoother = new Smoother(new FilterPass(space), WITH_COVARIANCES);
  const factors = asMatrix(fit.factors);
  for (let t = factors.cols - 1; t >= 0; t--) {
    smoother.retreat(t);
    factors.setColumn(t, smoother.mean.part(0, factors.rows));
    if (!isNaN(model.target.get(t))) continue;
    fit.values[t] = dot(z, smoother.mean);
    fit.standardErrors[t] = sqrt(max(bilinearForm(z, smoother.covariance, z), 0));
  }
}

/**
 * The tolerance is a gain in log-likelihood for each value of the panel. Returns null if the factors are collinear over
 * the periods in which the target is observed, or if the likelihood is not finite.
 */
export function smoothGaps(
  series: Dense,
  target: Float64Array,
  count: i32,
  lags: i32,
  form: ErrorForm,
  options: SearchOptions,
): ImputedRecord | null {
  const x = asMatrix(series);
  const components = StaticFactors.of(x, count, FactorEstimator.Components);
  const fit = projectGaps(toDense(components.factors), target);
  if (fit === null) return null;
  const model = new JointModel(x, asVector(target), count, lags, form);
  const parameters = startingParameters(model, components);
  startTarget(parameters, model, components.factors, asVector(fit.coefficients));
  const em = new JointEm(model);
  if (!isFinite(em.climb(parameters.all, options.tolerance * <f64>(x.rows * x.cols), options.maxIterations)))
    return null;

  smoothTarget(fit, model, parameters);
  fit.coefficients = toArray(parameters.loadings.column(x.rows));
  fit.rho = parameters.persistence.get(x.rows);
  fit.errorVariance = parameters.variances.get(x.rows);
  fit.iterations = em.iterations;
  fit.stopReason = em.stopReason;
  return fit;
}
