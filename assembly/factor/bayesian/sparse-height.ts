// The height by which the search for peaks compares draws of the sparse model: the log posterior density with the
// factors integrated out, less the log density of the parameters given the factors. Terms that hardly differ between
// peaks are left out. The symbols are those of gibbs-state.ts and sparse-prior.ts.
import { asMatrix } from "../../core/boundary";
import { addLogs } from "../../core/special";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { innerProduct } from "../../linalg/elementwise";
import { dot } from "../../linalg/vectors";
import { FilteredMoments, filteredTwice } from "./filtered-moments";
import { SparseDraw } from "./sparse-draws";
import { SparseDynamics } from "./sparse-dynamics";
import { SparseModel } from "./sparse-model";
import { inclusionChance, isSparse } from "./sparse-prior";

/**
 * Sums log p(lambda_ij) - log p(lambda_ij | the rest) over the loadings on factor j. By Bayes' rule that is the log of
 * the likelihood's prior mean, less the log-likelihood of the drawn loading. Both are taken over that of a zero.
 */
function loadingHeight(model: SparseModel, draw: SparseDraw, moments: FilteredMoments, j: i32): f64 {
  const loadings = draw.state.loadings;
  const chance = inclusionChance(model.loadingPrior, draw.shares.get(j));
  const logZero = Math.log(1 - chance);
  const slabVariance = draw.slabVariances.get(j);
  let total: f64 = 0;
  for (let i = 0; i < loadings.cols; i++) {
    const loading = loadings.get(j, i);
    const information = moments.gram(i, j, j) / draw.state.variances.get(i);
    const score = moments.productLessOthers(loadings, i, j) / draw.state.variances.get(i);
    const shrinkage = 1 / (1 + slabVariance * information);
    const logNonzero = Math.log(chance * sqrt(shrinkage)) + 0.5 * score * score * slabVariance * shrinkage;
    total += addLogs(logZero, logNonzero) - loading * (score - 0.5 * loading * information);
  }
  return total;
}

/** The log prior of a variance's log. On that scale its posterior is equally wide at every peak. */
function logVarianceHeight(variance: f64, shape: f64, scale: f64): f64 {
  return -shape * Math.log(variance) - scale / variance;
}

export function sparseHeight(model: SparseModel, draw: SparseDraw, dynamics: SparseDynamics): f64 {
  const x = asMatrix(model.x);
  const state = draw.state;
  const twice = filteredTwice(x, state.errorSlopes);
  const path = dynamics.pathDensity(twice);
  if (!path.factor()) return NaN;
  let total = path.logIntegral() + 0.5 * logDeterminant(new Cholesky(dynamics.initialPrecision).lower);
  total += dynamics.slopeLogPrior(state.slopes);

  const errors = model.errorPrior;
  const periods = <f64>(x.cols - model.shape.errorLags);
  total -= 0.5 * errors.slopePrecision * innerProduct(state.errorSlopes, state.errorSlopes);
  for (let i = 0; i < x.rows; i++) {
    const squares = dot(x.row(i), twice.row(i));
    total += logVarianceHeight(state.variances.get(i), errors.shape + 0.5 * periods, errors.scales[i] + 0.5 * squares);
  }

  const prior = model.loadingPrior;
  const moments = new FilteredMoments(state.regressors(), twice, state.errorSlopes);
  for (let j = 0; j < model.shape.factors; j++) {
    total += loadingHeight(model, draw, moments, j);
    total += logVarianceHeight(draw.slabVariances.get(j), prior.shape, prior.scale);
    if (!isSparse(prior)) continue;
    // The log prior of the log odds of rho_j.
    const share = draw.shares.get(j);
    total += prior.strength * (prior.shares[j] * Math.log(share) + (1 - prior.shares[j]) * Math.log(1 - share));
  }
  return total;
}
