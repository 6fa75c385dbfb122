// A SUTSE model links shocks of the same period. If an indicator moves before its target, as orders do before output, the
// sums still fit well, but the path between them turns too early and can be worse than one with no indicator.
import { asMatrix } from "../../core/boundary";
import { SutseFit } from "./smoothed-fit";

/** An indicator leads if delaying it raises the sums' log-likelihood by this much, at the parameters of the undelayed fit. */
const LEAST_GAIN: f64 = 2;

/** Returns the indicator that gains most from a delay of one short period, or -1 if none leads. */
export function leadingIndicator(fit: SutseFit): i32 {
  const problem = fit.problem;
  const y = asMatrix(problem.y);
  if (problem.ratios[0] > 1 || problem.ratios[y.cols - 1] === 1) return -1;
  let leader = -1;
  let highest = fit.likelihoodOfSums() + LEAST_GAIN;
  for (let i = 0; problem.ratios[i] === 1; i++) {
    const delayed = y.clone();
    for (let t = 0; t < y.rows; t++) delayed.set(t, i, t > 0 ? y.get(t - 1, i) : NaN);
    const likelihood = fit.likelihoodOfSums(delayed);
    if (!(likelihood > highest)) continue;
    highest = likelihood;
    leader = i;
  }
  return leader;
}
