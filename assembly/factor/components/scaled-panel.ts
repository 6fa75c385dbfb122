// The centering and scaling of a complete panel, which has a row for each series. Standard deviations have the divisor T - 1.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { CENTER_ONLY } from "../../statistics/row-moments";
import { Scaling } from "../../statistics/scaling";

/** A panel, and how it is scaled before its components are taken. Series that are not centered are not standardized. */
export class PanelData {
  series!: Dense;
  center: bool;
  standardize: bool;
}

/** Returns the scaled series. They are scaled in place, so call this only once for a record. */
export function scaledPanel(data: PanelData): Matrix {
  const x = asMatrix(data.series);
  if (data.center) Scaling.applyToRows(x, data.standardize);
  return x;
}

class ScaledPanelRecord {
  /** (value - mean) / scale */
  series!: Dense;
  /** What was subtracted, and what was divided by. They are 0 and 1 where a step is left out. */
  means!: Float64Array;
  scales!: Float64Array;
  /** The variances of the scaled series. */
  variances!: Float64Array;
}

/** Scales a panel for a model that is fitted by other kernels. */
export function scalePanel(data: PanelData): ScaledPanelRecord {
  const x = asMatrix(data.series);
  const means = new Float64Array(x.rows);
  const scales = new Float64Array(x.rows);
  const variances = new Float64Array(x.rows);
  const start = mark();
  for (let i = 0; i < x.rows; i++) {
    const moments = Scaling.applyToRows(x.rowRange(i, 1).clone(), CENTER_ONLY);
    const deviation = moments.deviations.get(0);
    const mean = data.center ? moments.means.get(0) : 0;
    const scale = data.center && data.standardize ? deviation : 1;
    for (let t = 0; t < x.cols; t++) x.set(i, t, (x.get(i, t) - mean) / scale);
    means[i] = mean;
    scales[i] = scale;
    variances[i] = (deviation / scale) * (deviation / scale);
    release(start);
  }
  return { series: data.series, means, scales, variances };
}
