// Splits the change in a nowcast between two vintages, at fixed parameters (Banbura and Modugno 2014). Let O be the old
// vintage, N the new one, and S the cells that both hold, with their new values. For the target y,
//   E[y | N] - E[y | S] = sum over released cells j of b_j (x_j - E[x_j | S])                  the releases
//   E[y | S] - E[y | O] = sum over revised cells j of c_j (new x_j - old x_j)                  the revisions
//                         + sum over withdrawn cells j of a_j (E[x_j | S with old values] - old x_j),
// where a, b and c are the weights of the cells in E[y | O], E[y | N] and E[y | S].
//
// The paper finds b from the covariance matrix of the news, x_j - E[x_j | S]. The weight of a piece of news equals that
// of its cell, so here one smoother pass gives all of b (projection.ts), however many releases there are.
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { FittedModel, FittedRecord } from "./fitted-model";
import { fillIn, smoothStates, weightsOn } from "./projection";

class NewsRecord {
  /** The released cells, counted row by row. For each, the others give E[x_j | S], b_j and its term in the sum. */
  cells!: Int32Array;
  forecasts!: Float64Array;
  weights!: Float64Array;
  impacts!: Float64Array;
  /** For each series, the number of values revised or withdrawn, and their impact. */
  revisionCounts!: Int32Array;
  revisionImpacts!: Float64Array;
}

/** A copy of `values` that keeps only the cells that `other` holds too. */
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
  // A withdrawn value takes away the news that it would bring if it were released.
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
