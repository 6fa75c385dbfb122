import { asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { dotAt } from "../../linalg/contiguous";
import { demean } from "../../linalg/vectors";
import { Kernel } from "../../statistics/kinds";
import { longRunSum } from "../../statistics/long-run";

export class MeanTest {
  standardError: f64;
  /** Whether the plain sum of autocovariances was not positive, so that Bartlett's weights were used. */
  weighted: bool;
}

/** The error of the mean of loss differences that are correlated up to `horizon - 1` lags (Diebold and Mariano 1995). */
export function meanLossDifference(differences: Float64Array, horizon: i32): MeanTest {
  const d = asVector(differences);
  demean(d);
  let total: f64 = 0;
  for (let lag = 0; lag < horizon; lag++) total += (lag > 0 ? 2.0 : 1.0) * dotAt(d.length - lag, d.data, d.at(lag));
  const weighted = total <= 0;
  if (weighted) total = longRunSum(Matrix.ofRow(d), Kernel.Bartlett, horizon).get(0, 0);
  return { standardError: sqrt(total) / <f64>d.length, weighted };
}
