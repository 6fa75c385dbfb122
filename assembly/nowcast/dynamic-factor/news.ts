// Splits the change in a nowcast between two vintages, at fixed parameters (Banbura and Modugno 2014).
// The cells that both vintages hold, with their new values, stand between the two: revisions lead from
// the old vintage to those, and releases from those to the new one.
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { FittedModel, FittedRecord } from "./fitted-model";
import { fillIn, smoothStates, weightsOn } from "./projection";

class NewsRecord {
  /** The cells that are new, counted row by row; then for each its forecast, weight and impact. */
  cells!: Int32Array;
  forecasts!: Float64Array;
  weights!: Float64Array;
  impacts!: Float64Array;
  /** For each series, the number of values revised or withdrawn, and their impact. */
  revisionCounts!: Int32Array;
  revisionImpacts!: Float64Array;
}

/** The values of `values`, in the cells that both vintages hold. */
function shared(values: Matrix, other: Matrix): Matrix {
  const kept = values.clone();
  for (let t = 0; t < kept.rows; t++)
    for (let i = 0; i < kept.cols; i++) if (isNaN(other.get(t, i))) kept.set(t, i, NaN);
  return kept;
}

function expectations(model: FittedModel, y: Matrix): Matrix {
  return fillIn(model.structure, model.parameters, y, smoothStates(model.structure, model.parameters, y));
}

/** The target is the cell (`month`, `target`). Results are in the series' own units. */
export function factorNews(record: FittedRecord, previous: Dense, current: Dense, month: i32, target: i32): NewsRecord {
  const model = new FittedModel(record);
  const scaling = model.scaling;
  const targetScale = scaling.deviations.get(target);
  const before = scaling.standardize(asMatrix(previous));
  const after = scaling.standardize(asMatrix(current));
  const revised = shared(after, before);
  const sharedWeights = weightsOn(model.structure, model.parameters, revised, month, target);
  // A withdrawn value takes away the news that it once brought.
  const oldWeights = weightsOn(model.structure, model.parameters, before, month, target);
  const oldForecasts = expectations(model, shared(before, after));
  const revisionCounts = new Int32Array(before.cols);
  const revisionImpacts = Vector.zeros(before.cols);
  const released: i32[] = [];
  for (let t = 0; t < before.rows; t++) {
    for (let i = 0; i < before.cols; i++) {
      const old = before.get(t, i);
      const now = after.get(t, i);
      if (isNaN(old) && !isNaN(now)) released.push(t * before.cols + i);
      if (isNaN(old) || old === now) continue;
      const impact = isNaN(now)
        ? oldWeights.get(t, i) * (oldForecasts.get(t, i) - old)
        : sharedWeights.get(t, i) * (now - old);
      revisionCounts[i]++;
      revisionImpacts.add(i, targetScale * impact);
    }
  }

  const expected = expectations(model, revised).flat();
  const newWeights = weightsOn(model.structure, model.parameters, after, month, target).flat();
  const cells = new Int32Array(released.length);
  const forecasts = new Float64Array(cells.length);
  const weights = new Float64Array(cells.length);
  const impacts = new Float64Array(cells.length);
  const values = after.flat();
  for (let k = 0; k < cells.length; k++) {
    const cell = released[k];
    const i = cell % after.cols;
    cells[k] = cell;
    forecasts[k] = scaling.restore(i, expected.get(cell));
    weights[k] = (newWeights.get(cell) * targetScale) / scaling.deviations.get(i);
    impacts[k] = newWeights.get(cell) * targetScale * (values.get(cell) - expected.get(cell));
  }
  return { cells, forecasts, weights, impacts, revisionCounts, revisionImpacts: toArray(revisionImpacts) };
}
