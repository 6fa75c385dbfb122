// The limits of statistics of the first motion, or its noise, after a regression on `terms` powers of time and on further motions.
import { Basis } from "../linalg/basis";
import { innerProduct, stack } from "../linalg/elementwise";
import { apply } from "../linalg/matrix-vector";
import { addScaled, dot, norm } from "../linalg/vectors";
import { BrownianPath } from "./brownian";

function regressorsOf(path: BrownianPath, terms: i32, motions: i32): Basis {
  return Basis.spanning(stack(path.powers(terms), path.motions.rowRange(1, motions)));
}

/** Dickey and Fuller's t or, with regressors, Engle and Granger's. */
export function dickeyFullerLimit(path: BrownianPath, terms: i32, regressors: i32): f64 {
  const residual = path.motions.row(0).clone();
  const slopes = regressorsOf(path, terms, regressors).regress(residual).part(terms, regressors);
  const integrals = apply(path.noise.rowRange(0, 1 + regressors), residual);
  return (
    (integrals.get(0) - dot(slopes, integrals.part(1, regressors))) / (norm(residual) * sqrt(1 + dot(slopes, slopes)))
  );
}

/** With a trend (Elliott, Rothenberg and Stock 1996). With a constant alone it is Dickey and Fuller's with none. */
export function glsLimit(path: BrownianPath): f64 {
  const c = -13.5;
  const weight = (1 - c) / (1 - c + (c * c) / 3);
  const time = path.powers(2).row(1);
  const slope = weight * path.ends.get(0) + 3 * (1 - weight) * dot(time, path.motions.row(0));
  const end = path.ends.get(0) - slope;
  return (end * end - 1) / (2 * norm(addScaled(path.motions.row(0).clone(), -slope, time)));
}

/** Breitung (2002). */
export function varianceRatioLimit(path: BrownianPath, terms: i32): f64 {
  const residual = regressorsOf(path, terms, 0).residualsOf(path.motions.rowRange(0, 1));
  const ratio = norm(path.integrals(residual).row(0)) / norm(residual.row(0));
  return ratio * ratio;
}

/** Kwiatkowski et al. (1992) or, with regressors, Shin (1994). */
export function stationarityLimit(path: BrownianPath, terms: i32, regressors: i32): f64 {
  const sums = path.bridges(1, regressorsOf(path, terms, regressors).rows).row(0);
  return dot(sums, sums);
}

/**
 * Nyblom and Harvey (2000, 2001), for `trends` common trends among `series`. The variants 1 and 2 are random walks after that many powers of time,
 * and 3 is integrated random walks after two.
 */
export function commonTrendsLimit(path: BrownianPath, variant: i32, series: i32, trends: i32): f64 {
  const terms = regressorsOf(path, min(variant, 2), 0);
  const walks = path.motions.rowRange(series - trends, trends);
  let stationary = path.bridges(series - trends, terms.rows);
  let common = path.integrals(terms.residualsOf(variant > 2 ? path.integrals(walks) : walks));
  if (variant > 2) {
    stationary = path.integrals(stationary);
    common = path.integrals(common);
  }
  const rest = Basis.spanning(common).residualsOf(stationary);
  return innerProduct(rest, rest);
}
