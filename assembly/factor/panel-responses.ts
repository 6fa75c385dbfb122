// The impulse responses of series that load on the present and past values of k factors, which follow a VAR:
//   x(t) = L_0 f(t) + ... + L_s f(t - s) + an idiosyncratic error.
// If Theta_h is the factors' response h periods after the shocks, that of the series is
//   L_0 Theta_h + L_1 Theta_(h-1) + ... + L_s Theta_(h-s),    with Theta_h = 0 for h < 0.
// With s = 0 this is equation (7) of Yamamoto (2017).
import { mark, release } from "../core/arena";
import { asMatrix, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { cumulateRows } from "../linalg/elementwise";
import { addProduct } from "../linalg/products";
import { Dynamics } from "../timeseries/dynamics";
import { Identification } from "../timeseries/kinds";
import { impactOf } from "../timeseries/responses";

/** The responses that are wanted. */
export class PathChoice {
  horizon: i32;
  /** The positions of the chosen shocks among the columns of the impact matrix. */
  shocks!: Int32Array;
  /** For each chosen series, the multiplier that puts it in its own units. */
  units!: Float64Array;
  /** For each chosen series, how many times its response is summed over the horizons. */
  cumulations!: Int32Array;
}

/** Writes the responses by shock, series and horizon. `loadings` is [L_0 ... L_s] for the chosen series, and `impact` is Theta_0. */
export function setPanelResponses(
  target: Vector,
  loadings: Matrix,
  dynamics: Dynamics,
  impact: Matrix,
  choice: PathChoice,
): void {
  const k = impact.rows;
  const series = loadings.rows;
  const length = choice.horizon + 1;
  // The blocks run from the last horizon down to 0, so Theta_h, Theta_(h-1), ... are adjacent.
  const ofFactors = dynamics.responses(impact, choice.horizon);
  const paths = Matrix.over(target, choice.shocks.length * series, length);
  const atHorizon = Matrix.uninitialized(series, impact.cols);
  for (let h = 0; h < length; h++) {
    // [L_0 ... L_j] [Theta_h; ...; Theta_(h-j)], with j = min(s, h)    (series x shocks)
    const width = min(loadings.cols, (h + 1) * k);
    const recent = ofFactors.rowRange((choice.horizon - h) * k, width);
    addProduct(atHorizon.clear(), 1, loadings.block(0, 0, series, width), recent);
    for (let row = 0; row < paths.rows; row++)
      paths.set(row, h, choice.units[row % series] * atHorizon.get(row % series, choice.shocks[row / series]));
  }
  for (let row = 0; row < paths.rows; row++)
    for (let times = 0; times < choice.cumulations[row % series]; times++) cumulateRows(paths.rowRange(row, 1));
}

/**
 * The responses for each draw of a model's parameters. A draw is a row of `loadings`, of the VAR's `slopes` and of its errors'
 * `covariances`, each a matrix laid flat. Returns null if a draw's long-run matrix is singular.
 */
export function drawnResponses(
  loadings: Dense,
  slopes: Dense,
  covariances: Dense,
  factors: i32,
  identification: Identification,
  choice: PathChoice,
): Dense | null {
  const series = choice.units.length;
  const responses = Matrix.uninitialized(loadings.rows, choice.shocks.length * series * (choice.horizon + 1));
  const start = mark();
  for (let draw = 0; draw < responses.rows; draw++) {
    // Factors with no dynamics follow a VAR(1) whose slopes are zero.
    const drawnSlopes =
      slopes.cols > 0
        ? Matrix.over(asMatrix(slopes).row(draw), factors, slopes.cols / factors)
        : Matrix.zeros(factors, factors);
    const drawnCovariance = Matrix.over(asMatrix(covariances).row(draw), factors, factors);
    const drawnLoadings = Matrix.over(asMatrix(loadings).row(draw), series, loadings.cols / series);
    const dynamics = new Dynamics(drawnSlopes, Matrix.zeros(factors, 0), drawnCovariance);
    const impact = impactOf(dynamics, identification);
    if (impact === null) return null;
    setPanelResponses(responses.row(draw), drawnLoadings, dynamics, impact, choice);
    release(start);
  }
  return toDense(responses);
}
