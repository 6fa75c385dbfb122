// The path that meets the totals, is nowhere negative, and is otherwise nearest to the fitted m = offset + X'b:
//   minimize (y - m)'V^-1 (y - m)  subject to  C y = totals  and  y >= 0.
// The coefficients b and the errors' dynamics stay at their unconstrained estimates. A period whose constraint binds is
// "pinned": y(t) = 0 enters the model as an exact observation, and the smoother then gives the best path and the
// Lagrange multiplier of each pin. The path is optimal when no free period is negative and no multiplier is. Block
// principal pivoting (Judice and Pires 1994) switches the periods that break these conditions until none is left.
import { mark, release } from "../../core/arena";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { dot, largestMagnitude } from "../../linalg/vectors";
import { FilterPass } from "../../statespace/filter";
import { StateSpace } from "../../statespace/model";
import { MEANS_ONLY, Smoother } from "../../statespace/smoother";
import { CumulatedModel, runningSums, Totals } from "./cumulated-model";

/** A value or a multiplier counts as negative only beyond this share of the largest, which is rounding error. */
const ROUNDING: f64 = 1e-11;
/**
 * Switching all violations at once can cycle. After this many rounds with no fewer of them, one is switched at a time.
 */
const PATIENCE = 10;
/** The pivoting gives up after this many rounds, and this many more for each period. */
const BASE_ROUNDS = 100;
const ROUNDS_PER_PERIOD = 20;

/** A run whose total is zero must be zero throughout. Its last period needs no pin, since the total then fixes it. */
enum ZeroRun {
  Outside,
  Pinned,
  Last,
}

function zeroRunsOf(totals: Totals): Int32Array {
  const places = new Int32Array(totals.values.length);
  for (let t = places.length - 1; t >= 0; t--) {
    if (totals.carries[t]) places[t] = places[t + 1] === ZeroRun.Outside ? ZeroRun.Outside : ZeroRun.Pinned;
    else places[t] = totals.values[t] === 0 ? ZeroRun.Last : ZeroRun.Outside;
  }
  return places;
}

/**
 * The observations of the errors y - m. Row t holds the run's total if t has one, and then -m(t) in case t is pinned.
 */
function errorData(totals: Totals, fitted: Vector): Matrix {
  const sums = runningSums(totals.carries, fitted);
  const data = Matrix.uninitialized(fitted.length, 2);
  for (let t = 0; t < data.rows; t++) {
    data.row(t).fill(-fitted.get(t));
    if (!isNaN(totals.values[t])) data.set(t, 0, totals.values[t] - sums.get(t));
  }
  return data;
}

/**
 * `fitted` is m, and y holds the unconstrained path, which is overwritten. Returns false if the pivoting does not end.
 */
export function makeNonNegative(model: CumulatedModel, fitted: Vector, y: Vector): bool {
  const totals = model.totals;
  const n = y.length;
  const zeroRuns = zeroRunsOf(totals);
  const pins = zeroRuns.map((place: i32) => i32(place === ZeroRun.Pinned));
  const data = errorData(totals, fitted);
  const multipliers = Vector.uninitialized(n);
  const leastValue = -ROUNDING * largestMagnitude(y);
  const start = mark();
  for (
    let round = 0, fewest = n + 1, stalled = 0;
    round < BASE_ROUNDS + ROUNDS_PER_PERIOD * n;
    round++, release(start)
  ) {
    const smoother = new Smoother(
      new FilterPass(changetype<StateSpace>(model.toStateSpace(pins)).withData(data)),
      MEANS_ONLY,
    );
    for (let t = n - 1; t >= 0; t--) {
      smoother.retreat(t);
      const isForced = zeroRuns[t] !== ZeroRun.Outside;
      y.set(t, pins[t] || isForced ? 0 : fitted.get(t) + model.weightAt(t) * dot(model.signal, smoother.mean));
      // A multiplier is the rate at which the log-likelihood falls as the pinned value rises. A period's pin
      // is observed after its total, if it has one.
      const pinRow = i32(!isNaN(totals.values[t]));
      multipliers.set(t, pins[t] && !isForced ? smoother.smoothingErrors.get(pinRow) : 0);
    }
    const leastMultiplier = -ROUNDING * largestMagnitude(multipliers);
    let violations = 0;
    for (let t = 0; t < n; t++) violations += i32(y.get(t) < leastValue || multipliers.get(t) < leastMultiplier);
    if (violations === 0) {
      for (let t = 0; t < n; t++) y.set(t, max(y.get(t), 0));
      return true;
    }
    stalled = violations < fewest ? 0 : stalled + 1;
    fewest = min(fewest, violations);
    // A negative period is pinned, and a pin that holds its period down is released.
    for (let t = 0, switches = stalled > PATIENCE ? 1 : n; t < n && switches > 0; t++) {
      if (!(y.get(t) < leastValue || multipliers.get(t) < leastMultiplier)) continue;
      pins[t] = 1 - pins[t];
      switches--;
    }
  }
  return false;
}
