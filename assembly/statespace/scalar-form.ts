// Turns a system and its data into independent scalar observations, leaving out the missing ones.
// Correlated noise is made independent by the decomposition H = L D L' (Durbin and Koopman 2012, section 6.4).
// L has a unit diagonal, so the likelihood needs no Jacobian.
import { unlessCancelled } from "../core/constants";
import { Matrix } from "../core/matrix";
import { copy, Vector } from "../core/vector";
import { gatherRows, isDiagonal } from "../linalg/elementwise";
import { LDL } from "../linalg/ldl";
import { sandwich } from "../linalg/products";
import { gather } from "../linalg/vectors";
import { InitialState, interceptAt, Measurement, StateSpace, Transition } from "./model";
import { LinearSystem, nextChange } from "./system";

/** The observed series of a period, transformed to L^-1 (y - d) = L^-1 Z a + L^-1 e. That noise has the diagonal covariance D. */
@final
export class ObservedRows extends Measurement {
  constructor(
    design: Matrix,
    /** The positions of the observed series, and then those of the missing ones. */
    readonly order: Int32Array,
    /** L and D, for the series in that order; null if H is diagonal. */
    readonly factor: LDL | null,
    /** The diagonal of D, for all series in that order. */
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
  for (let j = 0; j < rows.cols; j++) rows.setColumn(j, decorrelate(factor, rows.column(j)));
  return new ObservedRows(rows, order, factor, factor.pivots);
}

/** x <- L^-1 x. A series that repeats others, noise included, becomes exactly zero. */
function decorrelate(factor: LDL, x: Vector): Vector {
  const lower = factor.lower;
  for (let i = 1; i < x.length; i++) {
    let value = x.get(i);
    let magnitude = abs(value);
    for (let k = 0; k < i; k++) {
      value -= lower.get(i, k) * x.get(k);
      magnitude += abs(lower.get(i, k) * x.get(k));
    }
    x.set(i, factor.pivots.get(i) === 0 ? unlessCancelled(value, magnitude) : value);
  }
  return x;
}

/** The first period after t, and no later than `end`, whose gaps differ from those of t. */
function nextChangeOfGaps(y: Matrix, t: i32, end: i32): i32 {
  const cells = y.flat();
  const cols = y.cols;
  for (let at = (t + 1) * cols, last = end * cols; at < last; at++) {
    if (isNaN(cells.get(at)) !== isNaN(cells.get(at - cols))) return at / cols;
  }
  return end;
}

/** Writes L^-1 (y_t - d_t) for the observed series, in the periods from `first` up to `end`. */
function writeValues(values: Matrix, rows: ObservedRows, y: Matrix, intercepts: Matrix, first: i32, end: i32): void {
  const count = rows.design.rows;
  const factor = rows.factor;
  if (count === y.cols && intercepts.rows === 0) copy((end - first) * count, y.at(first), values.at(first));
  else {
    for (let t = first; t < end; t++) {
      for (let k = 0; k < count; k++)
        values.set(t, k, y.get(t, rows.order[k]) - interceptAt(intercepts, t, rows.order[k]));
    }
  }
  if (factor) for (let t = first; t < end; t++) decorrelate(factor, values.row(t).part(0, count));
}

/** Every measurement of the result is an `ObservedRows`. NaN in y marks a missing value. */
export function toScalarForm(system: LinearSystem, initial: InitialState, y: Matrix): StateSpace {
  const periods = y.rows;
  const measurements = new StaticArray<Measurement>(periods);
  const values = Matrix.uninitialized(periods, y.cols);
  for (let t = 0, matricesChange = 0; t < periods; ) {
    if (t === matricesChange) matricesChange = nextChange([system.design, system.observationCovariance], t, periods);
    const end = nextChangeOfGaps(y, t, matricesChange);
    const rows = observedRows(system.design.at(t), system.observationCovariance.at(t), y.row(t));
    writeValues(values, rows, y, system.observationIntercept, t, end);
    for (; t < end; t++) measurements[t] = rows;
  }
  const transitions = new StaticArray<Transition>(periods);
  for (let t = 0; t < periods; ) {
    const end = nextChange([system.transition, system.selection, system.stateCovariance], t, periods);
    const transition = new Transition(
      system.transition.at(t),
      sandwich(system.selection.at(t), system.stateCovariance.at(t)),
    );
    for (; t < end; t++) transitions[t] = transition;
  }
  return new StateSpace(initial, measurements, transitions, values, system.stateIntercept, initial.mean.length, 1);
}
