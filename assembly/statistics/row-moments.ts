import { asMatrix, Dense, toArray } from "../core/boundary";
import { Scaling } from "./scaling";

/** Tells `Scaling.applyToRows` to subtract the means and leave the units. */
export const CENTER_ONLY = false;

class RowMoments {
  means!: Float64Array;
  deviations!: Float64Array;
}

/** Each row's mean and standard deviation, whose divisor is T - 1. */
export function rowMoments(series: Dense): RowMoments {
  const scaling = Scaling.applyToRows(asMatrix(series), CENTER_ONLY);
  return { means: toArray(scaling.means), deviations: toArray(scaling.deviations) };
}
