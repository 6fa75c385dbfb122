// The centering and scaling of a complete panel, which has a row for each series. Standard deviations have the divisor T - 1.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Scaling } from "../../statistics/scaling";

/** Tells `Scaling.applyToRows` to subtract the means and leave the units. */
const CENTER_ONLY = false;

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

class ScalingRecord {
  means!: Float64Array;
  deviations!: Float64Array;
}

/** The series' means and standard deviations, whatever the record says about scaling. */
export function panelScaling(data: PanelData): ScalingRecord {
  const scaling = Scaling.applyToRows(asMatrix(data.series), CENTER_ONLY);
  return { means: toArray(scaling.means), deviations: toArray(scaling.deviations) };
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
