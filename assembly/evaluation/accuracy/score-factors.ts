// The trace ratio by which Ng and Scanlan (2023, section 3.1) judge estimates G (T x k) of true factors F (T x r):
//   M = tr(F'P F) / tr(F'F),  where P = G (G'G)^-1 G' projects on the estimates.
// The ratio of the j-th diagonal elements is the R^2 of the j-th true factor. Neither F nor G is centered.
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Status } from "../../core/status";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { leastSquares } from "../../linalg/entries";
import { rowSquares } from "../../linalg/long-rows";
import { product } from "../../linalg/products";
import { sum } from "../../linalg/vectors";

export class FactorSpaceScores {
  /** An estimate that is a combination of the others, or -1. If there is one, the other fields mean nothing. */
  dependentEstimate: i32;
  traceRatio: f64;
  /** NaN for a true factor that is zero throughout. */
  rSquared!: Float64Array;
}

/** Both matrices have a row for each period, and no gaps. */
export function scoreFactorSpace(estimates: Dense, actual: Dense): FactorSpaceScores {
  // The regression overwrites its arguments, so G and the diagonal of F'F are taken first.
  const g = asMatrix(estimates).clone();
  const totals = rowSquares(transpose(asMatrix(actual)));
  // B = (G'G)^-1 G'F    (k x r)
  const regression = leastSquares(estimates, actual);
  if (regression.status !== Status.Ok)
    return { dependentEstimate: regression.position, traceRatio: NaN, rSquared: new Float64Array(0) };
  // P F = G B, whose columns' sums of squares are the diagonal of F'P F    (r)
  const explained = rowSquares(transpose(product(g, asMatrix(regression.matrix))));
  const rSquared = Vector.uninitialized(totals.length);
  for (let j = 0; j < totals.length; j++) rSquared.set(j, explained.get(j) / totals.get(j));
  return { dependentEstimate: -1, traceRatio: sum(explained) / sum(totals), rSquared: toArray(rSquared) };
}
