// The structural shocks of a FAVAR and their effects (Yamamoto 2017, sections 3 and 5.1). The symbols are those of favar-model.ts.
//
// The VAR's errors are B times shocks of unit variance, so B B' = Sigma. Each scheme makes M B lower triangular, where M (k x k) is
//   the identity                                                       in the recursive scheme (ID1),
//   the anchors' rows of Lambda                                        in the short-run scheme (ID2),
//   the anchors' rows of Lambda times (I - Phi_1 - ... - Phi_p)^-1     in the long-run scheme (ID3).
// The paper has B = M^-1 chol(M Sigma M'). We take C = chol(Sigma), factorize M C = L Q, and set B = C Q'. That is the same matrix,
// found without squaring M's condition number. The paper's simulations have an upper triangle, for which the bindings reverse
// the order of the anchors.
//
// With Psi_h the VAR's moving-average matrices, series i responds by lambda_i' Psi_h B after h periods, which is equation (7).
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, cumulateRows, gatherRows, transpose } from "../../linalg/elementwise";
import { LU } from "../../linalg/lu";
import { addProduct, outerProduct, product } from "../../linalg/products";
import { dot, scale } from "../../linalg/vectors";
import { Dynamics } from "../../timeseries/dynamics";
import { FavarModel, SeriesEquations } from "./favar-model";
import { FactorIdentification, SignSeries } from "./kinds";

/** M C    (k x k) */
export function restrictedEffects(model: FavarModel, dynamics: Dynamics, equations: SeriesEquations): Matrix {
  const k = dynamics.slopes.rows;
  const c = new Cholesky(dynamics.covariance).lower;
  if (model.identification === FactorIdentification.Recursive) return gatherRows(c, model.anchors);
  // The lag polynomial at one, I - Phi_1 - ... - Phi_p, stays the identity in the short-run scheme.
  const atOne = Matrix.identity(k);
  for (let lag = 0; model.identification === FactorIdentification.LongRun && lag < dynamics.lags; lag++)
    addMatrix(atOne, -1, dynamics.slopes.block(0, lag * k, k, k));
  return product(gatherRows(equations.loadings, model.anchors), new LU(atOne).solve(c));
}

/** B, with a column for each shock. Returns null if M is singular. */
export function favarImpact(model: FavarModel, dynamics: Dynamics, equations: SeriesEquations): Matrix | null {
  const basis = Basis.spanning(restrictedEffects(model, dynamics, equations));
  const k = model.anchors.length;
  if (basis.size < k) return null;
  // B' = Q C'. The diagonal of L is positive, so each shock raises its anchor unless a sign says otherwise.
  const byShock = outerProduct(basis.rows, new Cholesky(dynamics.covariance).lower);
  for (let j = 0; j < k; j++) {
    const series = model.signSeries[j];
    if (series !== SignSeries.None && <f64>model.signs[j] * dot(equations.loadings.row(series), byShock.row(j)) < 0)
      scale(byShock.row(j), -1);
  }
  return transpose(byShock);
}

/** The responses that are wanted. */
export class FavarResponseChoice {
  series!: Int32Array;
  shocks!: Int32Array;
  horizon: i32;
  /** For each chosen series, how many times its response is summed over the horizons. */
  cumulations!: Int32Array;
  /** For each chosen series, the multiplier that puts it in its own units. */
  scales!: Float64Array;
}

export function responseCount(choice: FavarResponseChoice): i32 {
  return choice.shocks.length * choice.series.length * (choice.horizon + 1);
}

/** path(h) <- path(h) + rho_1 path(h - 1) + ... + rho_m path(h - m), and then its partial sums `cumulations` times. Returns the path. */
export function propagate(path: Vector, ownSlopes: Vector, cumulations: i32): Vector {
  for (let h = 1; ownSlopes.length > 0 && h < path.length; h++)
    for (let lag = 1; lag <= min(h, ownSlopes.length); lag++) path.add(h, ownSlopes.get(lag - 1) * path.get(h - lag));
  for (let times = 0; times < cumulations; times++) cumulateRows(Matrix.ofRow(path));
  return path;
}

/** Writes the responses by shock, series and horizon. Returns false if the shocks are not identified. */
export function setFavarResponses(
  target: Vector,
  model: FavarModel,
  choice: FavarResponseChoice,
  dynamics: Dynamics,
  equations: SeriesEquations,
): bool {
  const impact = favarImpact(model, dynamics, equations);
  if (impact === null) return false;
  const k = impact.rows;
  const length = choice.horizon + 1;
  const count = choice.series.length;
  // Psi_h B, in blocks from the last horizon down to 0.
  const blocks = dynamics.responses(impact, choice.horizon);
  const chosen = new SeriesEquations(gatherRows(equations.coefficients, choice.series), k);
  const paths = Matrix.over(target, choice.shocks.length * count, length).clear();
  const ofFactors = Matrix.uninitialized(k, length);
  for (let j = 0; j < choice.shocks.length; j++) {
    for (let h = 0; h < length; h++)
      for (let i = 0; i < k; i++) ofFactors.set(i, h, blocks.get((choice.horizon - h) * k + i, choice.shocks[j]));
    // Lambda Psi_h B for this shock    (series x horizons)
    const ofSeries = addProduct(paths.rowRange(j * count, count), 1, chosen.loadings, ofFactors);
    for (let i = 0; i < count; i++)
      scale(propagate(ofSeries.row(i), chosen.ownSlopes(i), choice.cumulations[i]), choice.scales[i]);
  }
  return true;
}
