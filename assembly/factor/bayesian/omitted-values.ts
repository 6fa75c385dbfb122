// Fills the values that estimation leaves out, so that the samplers see a complete panel. The fill of series i is its
// common component plus an interpolation of its own errors. The first part keeps it in line with the other series in
// that period, and the second with its own neighbors in time, which alone can guide it where a whole period is left out.
//
// Between known values a periods before and b after, an AR(1) with the slope r has the mean
//
//   (r^a (1 - r^2b) before + r^b (1 - r^2a) after) / (1 - r^2(a + b))
//
// The common component is that of the principal components of the filled panel, so the two are updated in turn, as in
// the EM algorithm of Stock and Watson (2002).
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { principalAxes } from "../../linalg/principal-axes";
import { crossProduct } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { addScaled, difference } from "../../linalg/vectors";
import { Scaling } from "../../statistics/scaling";

/** The components are at most this many, and one for every so many series or periods. */
const MOST_COMPONENTS = 8;
const ROWS_PER_COMPONENT = 5;
const ROUNDS = 6;

/** Returns the first autocorrelation about zero, in which a gap counts as zero. It lies strictly between -1 and 1. */
function slopeAcrossGaps(values: Vector): f64 {
  let products: f64 = 0;
  let squares: f64 = 0;
  for (let t = 0, last = 0.0; t < values.length; t++) {
    const value = isNaN(values.get(t)) ? 0 : values.get(t);
    products += value * last;
    squares += value * value;
    last = value;
  }
  return squares > 0 ? products / squares : 0;
}

/** Fills the NaN values in place. Beyond an end of the series, r^a or r^b is zero. */
function interpolate(values: Vector): Vector {
  const slope = slopeAcrossGaps(values);
  for (let t = 0, next = 0; t < values.length; t++) {
    if (!isNaN(values.get(t))) continue;
    while (next < values.length && (next <= t || isNaN(values.get(next)))) next++;
    // The period before is known or filled, and by the Markov property either gives the same mean.
    const back = t > 0 ? slope : 0;
    const ahead = next < values.length ? Math.pow(slope, next - t) : 0;
    const before = t > 0 ? back * (1 - ahead * ahead) * values.get(t - 1) : 0;
    const after = next < values.length ? ahead * (1 - back * back) * values.get(next) : 0;
    values.set(t, (before + after) / (1 - back * back * ahead * ahead));
  }
  return values;
}

/** Takes a row for each period, with NaN for the values to fill. Returns a row for each series. */
export function fillOmittedValues(data: Dense): Dense {
  const y = asMatrix(data);
  const scaling = Scaling.of(y);
  const known = transpose(scaling.standardize(y));
  const filled = known.clone();
  for (let i = 0; i < filled.rows; i++) interpolate(filled.row(i));
  const components = min(MOST_COMPONENTS, min(y.rows, y.cols) / ROWS_PER_COMPONENT);
  const start = mark();
  for (let round = 0; components > 0 && round < ROUNDS; round++) {
    // P'P X    (N x T)
    const axes = principalAxes(filled, components).vectors;
    const common = crossProduct(axes, combineRows(axes, filled));
    for (let i = 0; i < filled.rows; i++)
      filled.row(i).copyFrom(addScaled(interpolate(difference(known.row(i), common.row(i))), 1, common.row(i)));
    release(start);
  }
  for (let i = 0; i < filled.rows; i++)
    for (let t = 0; t < filled.cols; t++)
      filled.set(i, t, isNaN(y.get(t, i)) ? scaling.restore(i, filled.get(i, t)) : y.get(t, i));
  return toDense(filled);
}
