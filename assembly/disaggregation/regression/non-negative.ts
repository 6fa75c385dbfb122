// The nearest path, in the errors' own metric, that meets the totals and is nowhere negative. Periods are pinned to zero as exact observations,
// and block pivoting (Judice and Pires 1994) finds which.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { dot, largestMagnitude } from "../../linalg/vectors";
import { FilterPass } from "../../statespace/filter";
import { StateSpace } from "../../statespace/model";
import { Smoother } from "../../statespace/smoother";
import { CumulatedModel, runningSums, Totals } from "./cumulated-model";

const ROUNDING: f64 = 1e-11;
/** Rounds with no fewer violations, after which one period changes at a time. */
const PATIENCE = 10;

/** Flags the periods of runs whose total is zero: 1, and for the last, which the total itself then pins, 2. */
function emptyRuns(totals: Totals): Int32Array {
  const flags = new Int32Array(totals.values.length);
  for (let t = flags.length - 1; t >= 0; t--)
    flags[t] = totals.carries[t] ? i32(flags[t + 1] > 0) : 2 * i32(totals.values[t] === 0);
  return flags;
}

/** Overwrites y, which met the totals as `fitted` plus errors. Returns false if the pivoting does not end. */
export function makeNonNegative(model: CumulatedModel, fitted: Vector, y: Vector): bool {
  const totals = model.totals;
  const n = y.length;
  const empty = emptyRuns(totals);
  const pins = empty.map((flag: i32) => flag & 1);
  const sums = runningSums(totals, fitted);
  const pulls = Vector.uninitialized(n);
  const least = -ROUNDING * largestMagnitude(y);
  const start = mark();
  for (let round = 0, fewest = n + 1, stalled = 0; round < 100 + 20 * n; round++, release(start)) {
    const data = Matrix.uninitialized(n, 2);
    for (let t = 0; t < n; t++) data.row(t).fill(-fitted.get(t));
    for (let t = 0; t < n; t++) if (!isNaN(totals.values[t])) data.set(t, 0, totals.values[t] - sums.get(t));
    const smoother = new Smoother(
      new FilterPass(changetype<StateSpace>(model.toStateSpace(pins)).withData(data)),
      false,
    );
    for (let t = n - 1; t >= 0; t--) {
      smoother.retreat(t);
      y.set(t, pins[t] || empty[t] ? 0 : fitted.get(t) + model.weightAt(t) * dot(model.signal, smoother.mean));
      pulls.set(t, pins[t] && !empty[t] ? smoother.pulls.get(i32(!isNaN(totals.values[t]))) : 0);
    }
    // A pin is wrong if it holds its period down.
    const weakest = -ROUNDING * largestMagnitude(pulls);
    let wrong = 0;
    for (let t = 0; t < n; t++) wrong += i32(y.get(t) < least || pulls.get(t) < weakest);
    if (wrong === 0) {
      for (let t = 0; t < n; t++) y.set(t, max(y.get(t), 0));
      return true;
    }
    stalled = wrong < fewest ? 0 : stalled + 1;
    fewest = min(fewest, wrong);
    for (let t = 0, left = stalled > PATIENCE ? 1 : n; t < n && left > 0; t++) {
      if (!(y.get(t) < least || pulls.get(t) < weakest)) continue;
      pins[t] = 1 - pins[t];
      left--;
    }
  }
  return false;
}
