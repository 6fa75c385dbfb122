// The prior of the loadings in Kaufmann and Schumacher (2013). With two layers (equations 11 to 13), the loading of
// series i on factor j has
//
//   lambda_ij ~ (1 - beta_ij) delta_0 + beta_ij N(0, tau_j),          tau_j ~ IG(g_0, G_0)
//   beta_ij ~ (1 - rho_j) delta_0 + rho_j Beta(a b, a (1 - b)),       rho_j ~ Beta(r_0 s_0j, r_0 (1 - s_0j))
//
// where delta_0 is a point mass at zero. Integrating out beta_ij leaves (equation 15)
//
//   lambda_ij ~ (1 - rho_j b) delta_0 + rho_j b N(0, tau_j)
//
// so a has no effect on the loadings, and is no parameter here. The prior with one layer (equation 29) has b = 1. Under
// the normal prior (equation 32) no loading is zero.
import { Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { beta, inverseGamma } from "../../random/gamma";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";

export class LoadingPrior {
  /** s_0j, the prior mean of rho_j, for each factor. It is empty under the normal prior. */
  shares!: Float64Array;
  /** r_0, the number of series that the prior of rho_j is worth. */
  strength: f64;
  /** b, the probability that a series loads on a factor, given that its beta_ij is not zero. */
  inclusion: f64;
  /** g_0 and G_0, the shape and the scale of the inverse gamma prior of tau_j. */
  shape: f64;
  scale: f64;
}

/** Whether loadings can be exactly zero, which they cannot under the normal prior. */
@inline
export function isSparse(prior: LoadingPrior): bool {
  return prior.shares.length > 0;
}

/** Returns rho_j b, the prior chance that a loading is not zero. Under the normal prior both are one. */
@inline
export function inclusionChance(prior: LoadingPrior, share: f64): f64 {
  return share * prior.inclusion;
}

/** Draws rho_j ~ Beta(r_0 s_0j + S_j, r_0 (1 - s_0j) + N - S_j), where S_j of N series have a nonzero beta_ij. */
export function drawShare(stream: Stream, prior: LoadingPrior, j: i32, eligible: i32, series: i32): f64 {
  const mean = prior.shares[j];
  return beta(stream, prior.strength * mean + <f64>eligible, prior.strength * (1 - mean) + <f64>(series - eligible));
}

/** Returns a row for each draw from the prior, with the loadings of all series on the first factor (section 4.2). */
export function sparsePriorDraws(prior: LoadingPrior, series: i32, draws: i32, seed: f64): Dense {
  const loadings = Matrix.zeros(draws, series);
  for (let d = 0; d < draws; d++) {
    const stream = new Stream(<u64>seed, d);
    // Given no series at all, the posterior of rho is its prior.
    const probability = isSparse(prior) ? prior.inclusion * drawShare(stream, prior, 0, 0, 0) : 1;
    const deviation = sqrt(inverseGamma(stream, prior.shape, prior.scale));
    for (let i = 0; i < series; i++) if (stream.uniform() < probability) loadings.set(d, i, deviation * normal(stream));
  }
  return toDense(loadings);
}
