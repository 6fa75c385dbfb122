// Series are rows here.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Status } from "../../core/status";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { leadingAxes, principalAxes } from "../../linalg/principal-axes";
import { crossProduct } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { scale } from "../../linalg/vectors";
import { Scaling } from "../../statistics/scaling";

class ComponentsRecord {
  status: Status;
  means!: Float64Array;
  deviations!: Float64Array;
  /** All min(rows, cols) eigenvalues of the covariance or correlation matrix. */
  eigenvalues!: Float64Array;
  /** A row for each series. */
  loadings!: Dense;
  /** A row for each component. */
  scores!: Dense;
}

/** How a panel is scaled before its components are taken. */
export class PanelData {
  series!: Dense;
  center: bool;
  standardize: bool;
}

/** Scales the data in place, so it is called once for each record. */
export function scaledPanel(data: PanelData): Matrix {
  const x = asMatrix(data.series);
  if (data.center) Scaling.applyToRows(x, data.standardize);
  return x;
}

class ScalingRecord {
  means!: Float64Array;
  deviations!: Float64Array;
}

export function panelScaling(data: PanelData): ScalingRecord {
  const scaling = Scaling.applyToRows(asMatrix(data.series), false);
  return { means: toArray(scaling.means), deviations: toArray(scaling.deviations) };
}

export function principalComponents(data: PanelData, count: i32): ComponentsRecord {
  const x = asMatrix(data.series);
  const scaling = data.center
    ? Scaling.applyToRows(x, data.standardize)
    : new Scaling(Vector.zeros(x.rows), Vector.zeros(x.rows));
  const pairs = principalAxes(x, count);
  const eigenvalues = scale(pairs.values, 1 / <f64>(x.cols - 1));
  let status = pairs.converged ? Status.Ok : Status.NoConvergence;
  if (!isFinite(eigenvalues.get(0))) status = Status.Overflow;
  return {
    status,
    means: toArray(scaling.means),
    deviations: toArray(scaling.deviations),
    eigenvalues: toArray(eigenvalues),
    loadings: toDense(transpose(pairs.vectors)),
    scores: toDense(combineRows(pairs.vectors, x)),
  };
}

class FilledRecord {
  series!: Dense;
  iterations: i32;
  converged: bool;
}

/**
 * The EM algorithm of Stock and Watson (2002). Gaps start at the series' means, and are set to the common component of the
 * filled panel, scaled anew, until none moves by `tolerance` standard deviations.
 */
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
    const pairs = leadingAxes(x, count, axes.rowRange(0, iterations > 0 ? count : 0));
    if (pairs === null) break;
    const common = crossProduct(axes.copyFrom(pairs.vectors), combineRows(axes, x));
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
