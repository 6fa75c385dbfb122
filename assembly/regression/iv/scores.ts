// The inner loop of the heteroskedasticity-robust t statistic of 2SLS: the sum in equation (6) of Davidson and
// MacKinnon (2008). A bootstrap computes it for every draw and null, so it is fused into one pass over the
// observations, eight at a time. The symbols are those of system.ts.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { multiplyAdd, sumLanes } from "../../linalg/contiguous";
import { Resample } from "../../resampling/projected-draws";

/** Returns sum_i (u_i p_i)^2, for the residuals u = [Q' E] loadings and the fitted regressor p = Q_V' instrument. */
export function fusedScoreSquares(q: Matrix, disturbances: Resample, loadings: Vector, instrument: Vector): f64 {
  const exogenous = q.rows - instrument.length;
  const series = disturbances.rows;
  const seriesBytes = (<usize>series.stride) << 3;
  const rowBytes = (<usize>q.stride) << 3;
  const firstExcluded = loadings.at(exogenous);
  const firstSeries = loadings.at(q.rows);
  const seriesEnd = loadings.at(loadings.length);
  const blocksEnd = q.cols & ~7;
  let total = f64x2.splat(0);
  for (let t = 0; t < blocksEnd; t += 8) {
    // u starts from the part in E. Its series are combined first, and then take their wild multipliers.
    let u0 = f64x2.splat(0);
    let u1 = u0;
    let u2 = u0;
    let u3 = u0;
    for (let w = firstSeries, at = series.at(0, t); w < seriesEnd; w += 8, at += seriesBytes) {
      const weight = v128.load64_splat(w);
      u0 = multiplyAdd(u0, weight, v128.load(at));
      u1 = multiplyAdd(u1, weight, v128.load(at, 16));
      u2 = multiplyAdd(u2, weight, v128.load(at, 32));
      u3 = multiplyAdd(u3, weight, v128.load(at, 48));
    }
    const v = disturbances.multipliers.at(t);
    u0 = f64x2.mul(u0, v128.load(v));
    u1 = f64x2.mul(u1, v128.load(v, 16));
    u2 = f64x2.mul(u2, v128.load(v, 32));
    u3 = f64x2.mul(u3, v128.load(v, 48));
    // The rows of Q that span Z add to u alone.
    let at = q.at(0, t);
    let w = loadings.data;
    for (; w < firstExcluded; w += 8, at += rowBytes) {
      const weight = v128.load64_splat(w);
      u0 = multiplyAdd(u0, weight, v128.load(at));
      u1 = multiplyAdd(u1, weight, v128.load(at, 16));
      u2 = multiplyAdd(u2, weight, v128.load(at, 32));
      u3 = multiplyAdd(u3, weight, v128.load(at, 48));
    }
    // The rows of Q_V add to both u and p.
    let p0 = f64x2.splat(0);
    let p1 = p0;
    let p2 = p0;
    let p3 = p0;
    for (let d = instrument.data; w < firstSeries; w += 8, d += 8, at += rowBytes) {
      const weight = v128.load64_splat(w);
      const coordinate = v128.load64_splat(d);
      let value = v128.load(at);
      u0 = multiplyAdd(u0, weight, value);
      p0 = multiplyAdd(p0, coordinate, value);
      value = v128.load(at, 16);
      u1 = multiplyAdd(u1, weight, value);
      p1 = multiplyAdd(p1, coordinate, value);
      value = v128.load(at, 32);
      u2 = multiplyAdd(u2, weight, value);
      p2 = multiplyAdd(p2, coordinate, value);
      value = v128.load(at, 48);
      u3 = multiplyAdd(u3, weight, value);
      p3 = multiplyAdd(p3, coordinate, value);
    }
    total = f64x2.add(
      total,
      f64x2.add(
        f64x2.add(squaredScore(u0, p0), squaredScore(u1, p1)),
        f64x2.add(squaredScore(u2, p2), squaredScore(u3, p3)),
      ),
    );
  }
  let sum = sumLanes(total);
  for (let t = blocksEnd; t < q.cols; t++) {
    let u: f64 = 0;
    let p: f64 = 0;
    for (let i = 0; i < series.rows; i++)
      u += loadings.get(q.rows + i) * series.get(i, t) * disturbances.multipliers.get(t);
    for (let j = 0; j < q.rows; j++) u += loadings.get(j) * q.get(j, t);
    for (let j = 0; j < instrument.length; j++) p += instrument.get(j) * q.get(exogenous + j, t);
    sum += u * p * (u * p);
  }
  return sum;
}

@inline
function squaredScore(u: v128, p: v128): v128 {
  const score = f64x2.mul(u, p);
  return f64x2.mul(score, score);
}
