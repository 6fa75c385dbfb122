// The log density of the identified model's prior, which identified-model.ts describes. The constants are left out, so
// Jeffreys' priors have one too. They cancel between two states of one model, and between its two samples.

import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { innerProduct } from "../../linalg/elementwise";
import { solveLower } from "../../linalg/triangular";
import { IdentifiedDraw, IdentifiedModel } from "./identified-model";
import { ShockForm } from "./kinds";

/**
 * Returns the degrees of freedom of an inverse Wishart prior of the given size, each of whose variances is inverse
 * gamma with the given shape. Jeffreys' prior, whose shape is zero, has none.
 */
export function priorDegrees(shape: f64, size: i32): f64 {
  return shape > 0 ? 2 * shape + <f64>(size - 1) : 0;
}

/**
 * -(n log det Q + kappa trace(Phi'Q^-1 Phi)) / 2, where n counts the free slopes in a factor's equation. A flat prior
 * gives zero.
 */
export function slopeLogPrior(model: IdentifiedModel, slopes: Matrix, shocks: Matrix): f64 {
  if (model.slopePrecision === 0) return 0;
  const root = new Cholesky(shocks).lower;
  const standardized = solveLower(root, slopes.clone());
  const count = <f64>(model.diagonalDynamics ? model.shape.lags : slopes.cols);
  return -0.5 * (count * logDeterminant(root) + model.slopePrecision * innerProduct(standardized, standardized));
}

/** The inverse Wishart prior of an n x n matrix S: -(degrees + n + 1) log det S / 2 - sum_c scale_c (S^-1)_cc. */
function covarianceLogPrior(covariance: Matrix, shape: f64, scales: Float64Array, members: Int32Array): f64 {
  const root = new Cholesky(covariance);
  const inverse = root.inverse();
  let total = -0.5 * (priorDegrees(shape, covariance.rows) + <f64>(covariance.rows + 1)) * logDeterminant(root.lower);
  for (let c = 0; c < members.length; c++) total -= scales[members[c]] * inverse.get(c, c);
  return total;
}

function varianceLogPrior(variance: f64, shape: f64, scale: f64): f64 {
  return -(shape + 1) * Math.log(variance) - scale / variance;
}

export function logPrior(model: IdentifiedModel, draw: IdentifiedDraw): f64 {
  const state = draw.state;
  const k = model.shape.factors;
  const shape = model.errorPrior.shape;
  const scales = model.errorPrior.scales;
  let total = slopeLogPrior(model, state.slopes, draw.shocks);
  if (model.shockForm === ShockForm.Full) total += covarianceLogPrior(draw.shocks, shape, model.shockScales, range(k));
  for (let j = 0; model.shockForm === ShockForm.Diagonal && j < k; j++)
    total += varianceLogPrior(draw.shocks.get(j, j), shape, model.shockScales[j]);

  const loadings = state.loadings.flat();
  for (let g = 0; g < model.linked.length; g++) {
    const linked = model.linked[g];
    for (let a = 0; a < linked.cells.length; a++) {
      const precision = model.regressorPrecisions[linked.regressors[a]] * model.seriesPrecisions[linked.series[a]];
      total -= 0.5 * precision * loadings.get(linked.cells[a]) * loadings.get(linked.cells[a]);
    }
  }

  total -= 0.5 * model.errorPrior.slopePrecision * innerProduct(state.errorSlopes, state.errorSlopes);
  const inBlock = new Int32Array(model.x.rows);
  for (let b = 0; b < model.errorBlocks.length; b++) {
    const members = model.errorBlocks[b].series;
    total += covarianceLogPrior(draw.errorCovariances[b], shape, scales, members);
    for (let m = 0; m < members.length; m++) inBlock[members[m]] = 1;
  }
  for (let i = 0; i < inBlock.length; i++)
    if (!inBlock[i]) total += varianceLogPrior(state.variances.get(i), shape, scales[i]);
  return total;
}
