// Turns a system and its data into independent scalar observations, leaving out the missing ones.
import { unlessCancelled } from "../core/constants";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { gatherRows, isDiagonal } from "../linalg/elementwise";
import { LDL } from "../linalg/ldl";
import { sandwich } from "../linalg/products";
import { gather } from "../linalg/vectors";
import { InitialState, Measurement, StateSpace, Transition } from "./model";
import { interceptAt, LinearSystem } from "./system";

/** The observed series of a period, with H = L D L' taken out: L^-1 y = L^-1 Z a + noise of variance D. */
@final
export class ObservedRows extends Measurement {
  constructor(
    design: Matrix,
    /** The observed series, then the missing ones. */
    readonly order: Int32Array,
    /** H in that order, factored; null if it is diagonal. */
    readonly factor: LDL | null,
    /** D for all series in that order. */
    readonly variances: Vector,
  ) {
    super(design, variances.part(0, design.rows));
  }
}

function observedRows(design: Matrix, covariance: Matrix, y: Vector): ObservedRows {
  const order = new Int32Array(y.length);
  let count = 0;
  for (let i = 0; i < y.length; i++) if (!isNaN(y.get(i))) order[count++] = i;
  for (let i = 0, next = count; i < y.length; i++) if (isNaN(y.get(i))) order[next++] = i;
  const rows = gatherRows(design, order.subarray(0, count));
  if (isDiagonal(covariance)) return new ObservedRows(rows, order, null, gather(covariance.diagonal(), order));
  const factor = new LDL(covariance.select(order, order));
  for (let j = 0; j < rows.cols; j++) rows.setColumn(j, unmix(factor, rows.column(j)));
  return new ObservedRows(rows, order, factor, factor.pivots);
}

/** x <- L^-1 x. A series that repeats others, noise included, becomes exactly zero. */
function unmix(factor: LDL, x: Vector): Vector {
  const mixing = factor.lower;
  for (let i = 1; i < x.length; i++) {
    let value = x.get(i);
    let magnitude = abs(value);
    for (let k = 0; k < i; k++) {
      value -= mixing.get(i, k) * x.get(k);
      magnitude += abs(mixing.get(i, k) * x.get(k));
    }
    x.set(i, factor.pivots.get(i) === 0 ? unlessCancelled(value, magnitude) : value);
  }
  return x;
}

@inline
function gapsChangeAt(y: Matrix, t: i32): bool {
  let changed = false;
  for (let i = 0; i < y.cols; i++) if (isNaN(y.get(t, i)) !== isNaN(y.get(t - 1, i))) changed = true;
  return changed;
}

/** The observed values of y less the intercept, as the measurements take them. */
export function scalarValues(measurements: StaticArray<Measurement>, y: Matrix, intercepts: Matrix): Matrix {
  const values = Matrix.uninitialized(y.rows, y.cols);
  for (let t = 0; t < y.rows; t++) {
    const rows = changetype<ObservedRows>(measurements[t]);
    for (let k = 0; k < rows.design.rows; k++) {
      const i = rows.order[k];
      values.set(t, k, y.get(t, i) - interceptAt(intercepts, t, i));
    }
    const factor = rows.factor;
    if (factor) unmix(factor, values.row(t).part(0, rows.design.rows));
  }
  return values;
}

/** Every measurement of the result is an `ObservedRows`. NaN in y is missing. */
export function toScalarForm(system: LinearSystem, initial: InitialState, y: Matrix): StateSpace {
  const measurements = new StaticArray<Measurement>(y.rows);
  const transitions = new StaticArray<Transition>(y.rows);
  const design = system.design;
  const noise = system.observationCovariance;
  for (let t = 0; t < y.rows; t++) {
    const changed = design.changesAt(t) || noise.changesAt(t) || gapsChangeAt(y, t);
    measurements[t] = changed ? observedRows(design.at(t), noise.at(t), y.row(t)) : measurements[t - 1];
  }
  const transition = system.transition;
  const selection = system.selection;
  const shocks = system.stateCovariance;
  for (let t = 0; t < y.rows; t++) {
    const changed = transition.changesAt(t) || selection.changesAt(t) || shocks.changesAt(t);
    transitions[t] = changed
      ? new Transition(transition.at(t), sandwich(selection.at(t), shocks.at(t)))
      : transitions[t - 1];
  }
  const values = scalarValues(measurements, y, system.observationIntercept);
  return new StateSpace(initial, measurements, transitions, values, system.stateIntercept, initial.mean.length, 1);
}
