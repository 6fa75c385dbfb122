// The responses of series that load on the present and past values of a VAR's factors.
import { mark, release } from "../core/arena";
import { asMatrix, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { cumulateRows } from "../linalg/elementwise";
import { addProduct } from "../linalg/products";
import { Dynamics } from "../timeseries/dynamics";
import { Identification } from "../timeseries/kinds";
import { impactOf } from "../timeseries/responses";

export class PathChoice {
  horizon: i32;
  shocks!: Int32Array;
  /** For each chosen series: what puts it in its own units, and how often its response is summed. */
  units!: Float64Array;
  cumulations!: Int32Array;
}

/** Writes the paths by shock, series and horizon. `loadings` is [L_0 ... L_s], for the chosen series. */
export function setPanelResponses(
  target: Vector,
  loadings: Matrix,
  dynamics: Dynamics,
  impact: Matrix,
  choice: PathChoice,
): void {
  const k = impact.rows;
  const length = choice.horizon + 1;
  const blocks = dynamics.responses(impact, choice.horizon);
  const paths = Matrix.over(target, choice.shocks.length * loadings.rows, length);
  const now = Matrix.uninitialized(loadings.rows, impact.cols);
  for (let h = 0; h < length; h++) {
    const reach = min(loadings.cols, (h + 1) * k);
    addProduct(
      now.clear(),
      1,
      loadings.block(0, 0, loadings.rows, reach),
      blocks.rowRange((choice.horizon - h) * k, reach),
    );
    for (let row = 0; row < paths.rows; row++)
      paths.set(row, h, choice.units[row % now.rows] * now.get(row % now.rows, choice.shocks[row / now.rows]));
  }
  for (let row = 0; row < paths.rows; row++)
    for (let times = 0; times < choice.cumulations[row % now.rows]; times++) cumulateRows(paths.rowRange(row, 1));
}

/** Each of the three has a row for each draw. Null if a draw's long-run matrix is singular. */
export function drawnResponses(
  loadings: Dense,
  slopes: Dense,
  shocks: Dense,
  factors: i32,
  identification: Identification,
  choice: PathChoice,
): Dense | null {
  const series = choice.units.length;
  const found = Matrix.uninitialized(loadings.rows, choice.shocks.length * series * (choice.horizon + 1));
  const start = mark();
  for (let d = 0; d < found.rows; d++) {
    const own =
      slopes.cols > 0
        ? Matrix.over(asMatrix(slopes).row(d), factors, slopes.cols / factors)
        : Matrix.zeros(factors, factors);
    const dynamics = new Dynamics(
      own,
      Matrix.zeros(factors, 0),
      Matrix.over(asMatrix(shocks).row(d), factors, factors),
    );
    const impact = impactOf(dynamics, identification);
    if (impact === null) return null;
    setPanelResponses(
      found.row(d),
      Matrix.over(asMatrix(loadings).row(d), series, loadings.cols / series),
      dynamics,
      impact,
      choice,
    );
    release(start);
  }
  return toDense(found);
}
