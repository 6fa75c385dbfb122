// The levels of indices from their monthly growth g_t in percent, and the moments by which Mariano and Murasawa (2003,
// Tables V and VI) compare that growth.
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { scale, sum } from "../../linalg/vectors";
import { Scaling } from "../../statistics/scaling";

const MONTHS_PER_YEAR = 12;
const BASE_LEVEL: f64 = 100;

/** I_t = exp((g_2 + ... + g_t) / 100), which is 1 in the first month (section 4.2). */
function chain(growth: Float64Array): Vector {
  const index = Vector.uninitialized(growth.length);
  let total: f64 = 0;
  for (let t = 0; t < index.length; t++) {
    if (t > 0) total += growth[t];
    index.set(t, Math.exp(total / 100));
  }
  return index;
}

/** The index that starts at 1. */
export function chainedIndex(growth: Float64Array): Float64Array {
  return toArray(chain(growth));
}

/** The index that averages 100 in its first year, which is step 5 of the Conference Board's method (section 4.3). */
export function indexOnBaseYear(growth: Float64Array): Float64Array {
  const index = chain(growth);
  const baseYear = index.part(0, min(MONTHS_PER_YEAR, index.length));
  return toArray(scale(index, BASE_LEVEL / (sum(baseYear) / <f64>baseYear.length)));
}

/** The monthly levels whose geometric mean from month `first` up to `end` is a quarter's `level` (equation 1). */
export function levelsThroughQuarter(growth: Float64Array, first: i32, end: i32, level: f64): Float64Array {
  const index = chain(growth);
  let logs: f64 = 0;
  for (let t = first; t < end; t++) logs += Math.log(index.get(t));
  return toArray(scale(index, level / Math.exp(logs / <f64>(end - first))));
}

export class GrowthMoments {
  means!: Float64Array;
  deviations!: Float64Array;
  least!: Float64Array;
  most!: Float64Array;
  correlations!: Dense;
}

/** `growth` has a row for each of n indices, and no gaps (n x T). */
export function growthMoments(growth: Dense): GrowthMoments {
  const z = asMatrix(growth).clone();
  const least = new Float64Array(z.rows).fill(Infinity);
  const most = new Float64Array(z.rows).fill(-Infinity);
  for (let i = 0; i < z.rows; i++) {
    for (let t = 0; t < z.cols; t++) {
      least[i] = min(least[i], z.get(i, t));
      most[i] = max(most[i], z.get(i, t));
    }
  }
  const toUnitVariance = true;
  const scaling = Scaling.applyToRows(z, toUnitVariance);
  // Growth that does not vary counts as uncorrelated with the others. A huge mean can round all its variation away.
  for (let i = 0; i < z.rows; i++) if (least[i] === most[i]) z.row(i).fill(0);
  // R = Z Z' / (T - 1) for the standardized rows Z, with ones on the diagonal.    (n x n)
  const r = scaleMatrix(rowGram(z), 1 / <f64>(z.cols - 1));
  for (let i = 0; i < z.rows; i++) r.set(i, i, 1);
  const correlations = toDense(r);
  return { means: toArray(scaling.means), deviations: toArray(scaling.deviations), least, most, correlations };
}
