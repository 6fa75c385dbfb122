// The limits of tests of a unit root, of stationarity and of cointegration. W is the path's first motion, and W_x holds
// the next `regressors` motions. "a | b" is the residual of a on b, the terms d are the first `terms` powers of time,
// and integrals run over [0, 1] unless they say otherwise.
import { Basis } from "../linalg/basis";
import { innerProduct, stack } from "../linalg/elementwise";
import { apply } from "../linalg/matrix-vector";
import { addScaled, dot, norm } from "../linalg/vectors";
import { BrownianPath } from "./brownian";
import { TrendCase } from "./kinds";

/** Elliott, Rothenberg and Stock remove a linear trend by GLS at the root 1 + c / T, with this c. */
const GLS_NONCENTRALITY: f64 = -13.5;

/** Returns the span of d and W_x. */
function regressorsOf(path: BrownianPath, terms: i32, regressors: i32): Basis {
  return Basis.spanning(stack(path.powers(terms), path.motions.rowRange(1, regressors)));
}

/**
 * The t ratio of Dickey and Fuller or, with regressors, that of Engle and Granger. For Q = W | d, W_x with the slopes b
 * on W_x, it is (integral of Q (dW - b'dW_x)) / sqrt((integral of Q^2) (1 + b'b)).
 */
export function dickeyFullerLimit(path: BrownianPath, terms: i32, regressors: i32): f64 {
  const residual = path.motions.row(0).clone();
  const slopes = regressorsOf(path, terms, regressors).regress(residual).part(terms, regressors);
  const itoIntegrals = apply(path.noise.rowRange(0, 1 + regressors), residual);
  const numerator = itoIntegrals.get(0) - dot(slopes, itoIntegrals.part(1, regressors));
  return numerator / (norm(residual) * sqrt(1 + dot(slopes, slopes)));
}

/**
 * The t ratio of Elliott, Rothenberg and Stock (1996) with a trend, (V(1)^2 - 1) / (2 sqrt(integral of V^2)), where
 * V(t) = W(t) - t slope. With a constant alone, the limit is that of Dickey and Fuller with no terms.
 */
export function glsLimit(path: BrownianPath): f64 {
  const c = GLS_NONCENTRALITY;
  const lambda = (1 - c) / (1 - c + (c * c) / 3);
  // slope = lambda W(1) + 3 (1 - lambda) (integral of t W)
  const time = path.powers(2).row(1);
  const slope = lambda * path.ends.get(0) + 3 * (1 - lambda) * dot(time, path.motions.row(0));
  const v = addScaled(path.motions.row(0).clone(), -slope, time);
  const end = path.ends.get(0) - slope;
  return (end * end - 1) / (2 * norm(v));
}

/**
 * Breitung's (2002) variance ratio. For Q = W | d and its integral S to t, it is (integral of S^2) / (integral of Q^2).
 */
export function varianceRatioLimit(path: BrownianPath, terms: i32): f64 {
  const residual = regressorsOf(path, terms, 0).residualsOf(path.motions.rowRange(0, 1));
  const ratio = norm(path.integrals(residual).row(0)) / norm(residual.row(0));
  return ratio * ratio;
}

/**
 * The statistic of Kwiatkowski et al. (1992) or, with regressors, that of Shin (1994). It is the integral of B^2, where
 * the bridge B is the integral of dW | d, W_x to t.
 */
export function stationarityLimit(path: BrownianPath, terms: i32, regressors: i32): f64 {
  const bridge = path.bridges(1, regressorsOf(path, terms, regressors).rows).row(0);
  return dot(bridge, bridge);
}

/**
 * The statistic of Nyblom and Harvey (2000, 2001) for `trends` common trends among `series` series. It is the integral
 * of |B | S|^2, for the limits of the detrended series' partial sums: bridges B where they are stationary, and
 * integrals S where they trend. If the trends are integrated random walks, the statistic sums twice.
 */
export function commonTrendsLimit(path: BrownianPath, trendCase: TrendCase, series: i32, trends: i32): f64 {
  const integrated = trendCase === TrendCase.IntegratedWalkWithTrend;
  const terms = regressorsOf(path, trendCase === TrendCase.WalkWithConstant ? 1 : 2, 0);
  const walks = path.motions.rowRange(series - trends, trends);
  let stationary = path.bridges(series - trends, terms.rows);
  let trending = path.integrals(terms.residualsOf(integrated ? path.integrals(walks) : walks));
  if (integrated) {
    stationary = path.integrals(stationary);
    trending = path.integrals(trending);
  }
  const residuals = Basis.spanning(trending).residualsOf(stationary);
  return innerProduct(residuals, residuals);
}
