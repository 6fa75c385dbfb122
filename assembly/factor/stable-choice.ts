// The tuning of a criterion's penalty by Hallin and Liska (2007), as Trucios et al. (2019, section 2.3) describe it.
//
// A penalty that is consistent stays so when it is multiplied by any c > 0, so c is chosen from the data. On subpanels j = 1, ..., J,
// of which the last is the whole panel,
//   q_j(c) = argmin over 0 <= k <= qmax of log V_j(k) + c k p_j,    their equations (10) and (11),
//   S_c = (1 / J) sum over j of (q_j(c) - the mean of the q(c))^2,
// where V_j(k) is the variance that k factors leave and p_j is the penalty. The choice is q_J(c) on the first interval of c where
// S_c = 0 and q_J(c) < qmax.
//
// The paper sets no least length for that interval. We ask for one, because subpanels can agree on a single c by chance.
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";

/** The paper's grid is c = 0.01, 0.02, ..., 3. */
const SCALE_COUNT = 300;
const SCALES_PER_UNIT: f64 = 100;

export class StableChoice {
  factors: i32;
  /** c, q_J(c) and S_c at each point of the grid. */
  scales!: Float64Array;
  choices!: Int32Array;
  variances!: Float64Array;
  /** The ends of the stability interval. They are NaN if there is none, and `factors` is then the choice with the least S_c. */
  firstStableScale: f64;
  lastStableScale: f64;
}

/** q_j(c). A tie goes to the smaller number. */
function minimizer(logVariances: Vector, scale: f64, penalty: f64): i32 {
  let best = 0;
  let least = logVariances.get(0);
  for (let k = 1; k < logVariances.length; k++) {
    const criterion = logVariances.get(k) + scale * <f64>k * penalty;
    if (!(criterion < least)) continue;
    best = k;
    least = criterion;
  }
  return best;
}

/** S_c, which is exactly zero where all choices are equal. */
function varianceOf(choices: Int32Array): f64 {
  let total = 0;
  for (let j = 0; j < choices.length; j++) total += choices[j];
  const mean = <f64>total / <f64>choices.length;
  let squares: f64 = 0;
  for (let j = 0; j < choices.length; j++) squares += (<f64>choices[j] - mean) * (<f64>choices[j] - mean);
  return squares / <f64>choices.length;
}

/**
 * Row j of `unexplained` is V_j(0), ..., V_j(qmax), and is overwritten by its logs. `penalties` holds the p_j. A stability interval
 * must span at least `leastSteps` points of the grid.
 */
export function stableChoice(unexplained: Matrix, penalties: Vector, leastSteps: i32): StableChoice {
  const maxFactors = unexplained.cols - 1;
  for (let j = 0; j < unexplained.rows; j++)
    for (let k = 0; k <= maxFactors; k++) unexplained.set(j, k, Math.log(unexplained.get(j, k)));

  const scales = new Float64Array(SCALE_COUNT);
  const choices = new Int32Array(SCALE_COUNT);
  const variances = new Float64Array(SCALE_COUNT);
  const bySubpanel = new Int32Array(unexplained.rows);
  for (let i = 0; i < SCALE_COUNT; i++) {
    scales[i] = <f64>(i + 1) / SCALES_PER_UNIT;
    for (let j = 0; j < bySubpanel.length; j++)
      bySubpanel[j] = minimizer(unexplained.row(j), scales[i], penalties.get(j));
    choices[i] = bySubpanel[bySubpanel.length - 1];
    variances[i] = varianceOf(bySubpanel);
  }

  const choice: StableChoice = {
    factors: choices[0],
    scales,
    choices,
    variances,
    firstStableScale: NaN,
    lastStableScale: NaN,
  };
  let leastVariance = Infinity;
  for (let first = 0, end = 1; first < SCALE_COUNT; first = end++) {
    if (choices[first] === maxFactors) continue;
    if (variances[first] < leastVariance) {
      leastVariance = variances[first];
      choice.factors = choices[first];
    }
    if (variances[first] > 0) continue;
    while (end < SCALE_COUNT && variances[end] === 0 && choices[end] === choices[first]) end++;
    if (end - first < leastSteps) continue;
    choice.factors = choices[first];
    choice.firstStableScale = scales[first];
    choice.lastStableScale = scales[end - 1];
    break;
  }
  return choice;
}
