// The variables of the error-correction model, as in Cavaliere, Rahbek and Taylor (2010), equation (2):
//
//   dy_t = alpha beta' Z1_t + Psi Z2_t + e_t,    t = 1, ..., T
//   Z1_t = (y_{t-1}, the restricted terms)
//   Z2_t = (the free terms, dy_{t-1}, ..., dy_{t-k+1})
//
// There are p series, k is their order in levels, and T counts the periods after the first k. A term is deterministic
// or exogenous. The paper puts the free terms last in Z2, which changes only the order of Psi's columns.
import { asMatrix } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { lagged, setChanges } from "../statistics/lags";
import { SystemData } from "../timeseries/dynamics";
import { Accuracy } from "./accuracy";
import { ReducedRank } from "./reduced-rank";

export class VecmData {
  system!: SystemData;
  /** The number of leading terms that enter only through the cointegrating relations. */
  restricted: i32;
}

/** Returns T, the number of periods in the regression. */
export function periodsOf(data: VecmData): i32 {
  return data.system.y.cols - data.system.lags;
}

/** Returns the number of variables in Z2. */
export function shortRunCount(data: VecmData): i32 {
  return data.system.terms.rows - data.restricted + (data.system.lags - 1) * data.system.y.rows;
}

/** Stacks Z2, Z1 and Z0 = dy for the series y, which are the data's or a draw of the same shape. */
export function vecmDesign(data: VecmData, y: Matrix): Matrix {
  const p = y.rows;
  const lags = data.system.lags;
  const terms = lagged(asMatrix(data.system.terms), lags, 0);
  const free = terms.rows - data.restricted;
  const shortRun = shortRunCount(data);
  const design = Matrix.uninitialized(shortRun + data.restricted + 2 * p, terms.cols);
  // Z2
  design.rowRange(0, free).copyFrom(terms.rowRange(data.restricted, free));
  for (let lag = 1; lag < lags; lag++) setChanges(design.rowRange(free + (lag - 1) * p, p), y, lags, lag);
  // Z1
  design.rowRange(shortRun, p).copyFrom(lagged(y, lags, 1));
  design.rowRange(shortRun + p, data.restricted).copyFrom(terms.rowRange(0, data.restricted));
  // Z0
  setChanges(design.rowRange(design.rows - p, p), y, lags, 0);
  return design;
}

/** Returns Johansen's reduced-rank regression for the series y, or null if its variables are collinear. */
export function johansenOf(data: VecmData, y: Matrix, accuracy: Accuracy): ReducedRank | null {
  return ReducedRank.of(vecmDesign(data, y), shortRunCount(data), y.rows, accuracy);
}

/** Returns the regression for the data's own series. The bindings must have checked that they are not collinear. */
export function sampleJohansen(data: VecmData): ReducedRank {
  return <ReducedRank>johansenOf(data, asMatrix(data.system.y), Accuracy.Full);
}
