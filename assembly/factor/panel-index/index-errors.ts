// Standard errors of a panel index's parameters, in the symbols of index-model.ts. Zirogiannis and Tripodis (2013,
// sections 4.6 and 6.3) print a formula for the loadings that treats the index as observed, and has a stray factor of
// 2. Its errors are too small by about 40%, so it is given only on request. The observed information has neither fault.
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { takeRoots } from "../../linalg/vectors";
import { LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { IndexProblem } from "./index-em";
import { IndexLikelihood } from "./index-likelihood";
import { hasCrossLoadings, loadingCount, unbounded } from "./index-model";
import { IndexSample } from "./index-sample";
import { standardizedVariances } from "./index-scaling";

/** Returns the standard errors from the observed information, or null if that is singular. */
export function panelIndexInformationErrors(problem: IndexProblem): Float64Array | null {
  const estimates = asVector(problem.parameters);
  const sample = new IndexSample(asMatrix(problem.y));
  const likelihood = new IndexLikelihood(problem.form, sample);
  const search = new LikelihoodSearch(likelihood, unbounded(estimates.length));
  // A search of no iterations stays at the estimates, and sets the scales of the numerical derivatives.
  search.maximize(estimates, 1, 0);
  const covariance = search.uncertainty(estimates).covariance;
  if (covariance === null) return null;
  const variances = problem.standardized
    ? standardizedVariances(problem.form, sample, estimates, covariance)
    : covariance.diagonal();
  return toArray(takeRoots(variances));
}

/**
 * Returns the printed standard errors, for the loadings alone. `index` is the smoothed u (J x n), and the outer sum
 * runs over the entries of B that share the loading. The inner one runs over the periods in which the entry's row
 * has a value:
 *
 *   Var(b) = 1 / sum of (2 sum_t u(t)^2 / d)
 */
export function panelIndexPrintedErrors(problem: IndexProblem, index: Dense): Float64Array {
  const form = problem.form;
  const y = asMatrix(problem.y);
  const u = asMatrix(index);
  const p = form.noiseSlots.length / form.units;
  const slotsInRow = hasCrossLoadings(form) ? form.units : 1;
  const information = Vector.zeros(loadingCount(form));
  for (let entry = 0; entry < form.loadingSlots.length; entry++) {
    const row = entry / slotsInRow;
    const unit = hasCrossLoadings(form) ? entry % slotsInRow : row / p;
    let squares: f64 = 0;
    for (let t = 0; t < y.cols; t++) if (!isNaN(y.get(row, t))) squares += u.get(unit, t) * u.get(unit, t);
    information.add(form.loadingSlots[entry], (2 * squares) / problem.parameters[form.noiseSlots[row]]);
  }
  const errors = Vector.uninitialized(information.length);
  for (let slot = 0; slot < errors.length; slot++) errors.set(slot, 1 / sqrt(information.get(slot)));
  return toArray(errors);
}
