// The EM algorithm of Stock and Watson (2002) for a panel with gaps, which has a row for each series.
//
// Each gap starts at its series' mean. An iteration centers and scales the filled panel to X (N x T), takes its first r principal
// axes P (r x N), and sets the gaps to the common component P'P X in the series' own units. The means and scales are estimated
// again in every iteration, so the principal components of the result are those that filled it.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { transpose } from "../../linalg/elementwise";
import { leadingAxes } from "../../linalg/principal-axes";
import { crossProduct } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { Scaling } from "../../statistics/scaling";
import { PanelData } from "./scaled-panel";

class FilledRecord {
  series!: Dense;
  iterations: i32;
  converged: bool;
}

/** Fills the NaN values from r = `count` components, until none moves by more than `tolerance` standard deviations. */
export function fillByComponents(data: PanelData, count: i32, tolerance: f64, maxIterations: i32): FilledRecord {
  const y = asMatrix(data.series);
  const filled = y.clone();
  const means = Scaling.of(transpose(y)).means;
  for (let i = 0; i < y.rows; i++)
    for (let t = 0; t < y.cols; t++) if (isNaN(y.get(i, t))) filled.set(i, t, means.get(i));
  const axes = Matrix.uninitialized(count, y.rows);
  let iterations = 0;
  let change = count > 0 ? Infinity : 0.0;
  const start = mark();
  for (; iterations < maxIterations && change > tolerance; iterations++) {
    const x = filled.clone();
    const scaling = Scaling.applyToRows(x, data.standardize);
    // The eigensolver starts from the axes of the iteration before.
    const pairs = leadingAxes(x, count, axes.rowRange(0, iterations > 0 ? count : 0));
    if (pairs === null) break;
    axes.copyFrom(pairs.vectors);
    // P'P X    (N x T)
    const common = crossProduct(axes, combineRows(axes, x));
    change = 0;
    for (let i = 0; i < y.rows; i++) {
      const deviation = scaling.deviations.get(i);
      for (let t = 0; t < y.cols; t++) {
        if (!isNaN(y.get(i, t))) continue;
        const value = scaling.means.get(i) + (data.standardize ? deviation : 1) * common.get(i, t);
        change = max(change, abs(value - filled.get(i, t)) / deviation);
        filled.set(i, t, value);
      }
    }
    release(start);
  }
  return { series: toDense(filled), iterations, converged: change <= tolerance };
}
