// The test of equal predictive accuracy (Diebold and Mariano 1995). Two forecasts at the horizon h have the errors
// e1(t) and e2(t), t = 1, ..., n, and the loss differences d(t) = L(e1(t)) - L(e2(t)), with the autocovariances g(j).
// Those are taken to vanish from lag h on:
//   Var[mean of d] = (g(0) + 2 g(1) + ... + 2 g(h - 1)) / n,    DM = mean of d / sqrt(Var[mean of d]).
// That estimate of the variance can be negative. Bartlett's weights 1 - j / h are then put on the g(j), which keeps it
// positive, so that there is still a test.
import { toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { dotAt } from "../../linalg/contiguous";
import { demean } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { longRunSum } from "../../statistics/long-run";
import { Loss } from "./kinds";

export class LossComparison {
  /** The mean loss of the first forecasts, and of the second. */
  firstLoss: f64;
  secondLoss: f64;
  /** d(t) */
  differences!: Float64Array;
  /** The standard error of the mean of d. */
  standardError: f64;
  /** Whether the plain sum of autocovariances was not positive, so that Bartlett's weights were used. */
  weighted: bool;
  statistic: f64;
  /** The statistic times the small-sample factor of Harvey, Leybourne and Newbold (1997). */
  correctedStatistic: f64;
}

function lossOf(error: f64, loss: Loss): f64 {
  return loss === Loss.Squared ? error * error : abs(error);
}

/** Returns n (g(0) + 2 g(1) + ... + 2 g(h - 1)) for a series whose mean has been removed. */
function truncatedSum(d: Vector, horizon: i32): f64 {
  let total: f64 = 0;
  for (let lag = 0; lag < horizon; lag++) total += (lag > 0 ? 2.0 : 1.0) * dotAt(d.length - lag, d.data, d.at(lag));
  return total;
}

export function compareLosses(first: Float64Array, second: Float64Array, loss: Loss, horizon: i32): LossComparison {
  const n = <f64>first.length;
  const differences = Vector.uninitialized(first.length);
  let firstTotal: f64 = 0;
  let secondTotal: f64 = 0;
  let total: f64 = 0;
  for (let t = 0; t < first.length; t++) {
    const firstLoss = lossOf(first[t], loss);
    const secondLoss = lossOf(second[t], loss);
    differences.set(t, firstLoss - secondLoss);
    firstTotal += firstLoss;
    secondTotal += secondLoss;
    total += differences.get(t);
  }

  const centered = differences.clone();
  demean(centered);
  let longRun = truncatedSum(centered, horizon);
  const weighted = longRun <= 0;
  if (weighted) longRun = longRunSum(Matrix.ofRow(centered), Kernel.Bartlett, horizon).get(0, 0);
  const standardError = sqrt(longRun) / n;

  const h = <f64>horizon;
  const smallSampleFactor = sqrt((n + 1 - 2 * h + (h * (h - 1)) / n) / n);
  return {
    firstLoss: firstTotal / n,
    secondLoss: secondTotal / n,
    differences: toArray(differences),
    standardError,
    weighted,
    statistic: total / n / standardError,
    correctedStatistic: (smallSampleFactor * total) / n / standardError,
  };
}
