// Metropolis steps for the error variances of series that nearly are a factor, with the factors integrated out. The
// smaller such a variance, the closer the factors follow its series, and the smaller the next draw of the variance given
// the factors. A plain Gibbs sampler can take thousands of sweeps to leave that funnel.
//
// With n filtered periods y_i of series i, the K and c of gibbs-path.ts, and an IG(u_0, U_0) prior, v = log sigma_i^2 has
//
//   log p(v) = (c'K^-1 c - log det K) / 2 - (u_0 + n / 2) v - (U_0 + y_i'y_i / 2) e^-v
//
// Each proposal costs a factorization of K, so a series is tried only with the probability h_i^2. Its leverage is
//
//   h_i = lambda_i' (Lambda' R^-1 Lambda + Q^-1)^-1 lambda_i / sigma_i^2 = a_i / (a_i + sigma_i^2)
//
// where a_i does not depend on sigma_i^2. The ratio of those probabilities enters that of acceptance.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, weighColumns } from "../../linalg/elementwise";
import { symmetricRowProducts } from "../../linalg/long-rows";
import { combineRows } from "../../linalg/row-combinations";
import { solveLower } from "../../linalg/triangular";
import { addScaled, dot, multiply } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { addSeriesPrecision } from "./gibbs-path";
import { IdentifiedDraw, IdentifiedModel, JointDensity } from "./identified-model";

/** A series with less leverage than this is never tried. */
const LEAST_LEVERAGE: f64 = 0.3;
/** The deviation of a step in v lies between these, evenly in its log. Steps must be larger deep in the funnel. */
const SHORTEST_STEP: f64 = 0.3;
const LONGEST_STEP: f64 = 2;

function chanceOfTrial(leverage: f64): f64 {
  return leverage > LEAST_LEVERAGE ? leverage * leverage : 0;
}

/** Returns h_i for each series. Each lag of the factors has Q^-1 as its block, and correlations in R are ignored. */
function leveragesOf(draw: IdentifiedDraw): Vector {
  const state = draw.state;
  const k = state.shape.factors;
  const loadings = state.loadings.rowRange(0, k * (state.shape.loadingLags + 1));
  const precisions = state.errorPrecisions();
  const information = symmetricRowProducts(loadings, weighColumns(loadings, precisions));
  const shockPrecision = new Cholesky(draw.shocks).inverse();
  for (let first = 0; first < loadings.rows; first += k)
    addMatrix(information.block(first, first, k, k), 1, shockPrecision);
  const whitened = combineRows(solveLower(new Cholesky(information).lower, Matrix.identity(loadings.rows)), loadings);
  const leverages = Vector.zeros(loadings.cols);
  for (let c = 0; c < whitened.rows; c++) addScaled(leverages, 1, multiply(whitened.row(c), whitened.row(c)));
  return multiply(leverages, precisions);
}

function factored(density: BandedNormal): BandedNormal | null {
  return density.factor() ? density : null;
}

/**
 * Takes the steps, and returns the factored posterior of the factors given the new variances, or null if it is singular.
 * `density` is that of `joint`, with any tether's terms. It is not yet factored, and may be overwritten.
 */
export function stepCollapsedVariances(
  stream: Stream,
  model: IdentifiedModel,
  draw: IdentifiedDraw,
  joint: JointDensity,
  density: BandedNormal,
): BandedNormal | null {
  const state = draw.state;
  const shape = model.errorPrior.shape + 0.5 * <f64>(model.x.cols - model.shape.errorLags);
  let posterior: BandedNormal | null = null;
  let leverages = leveragesOf(draw);
  for (let i = 0; i < leverages.length; i++) {
    const leverage = leverages.get(i);
    const chance = chanceOfTrial(leverage);
    if (chance === 0 || joint.errors.correlatedWith(i).length > 1 || stream.uniform() > chance) continue;
    if (posterior === null) posterior = factored(density.clone());
    if (posterior === null) return null;
    const step = SHORTEST_STEP * Math.pow(LONGEST_STEP / SHORTEST_STEP, stream.uniform()) * normal(stream);
    const ratio = Math.exp(step);
    const addedPrecision = (1 / ratio - 1) / state.variances.get(i);
    const proposal = addSeriesPrecision(density.clone(), state, joint.twice, i, addedPrecision);
    const proposed = factored(proposal.clone());
    if (proposed === null) continue;
    const scale = model.errorPrior.scales[i] + 0.5 * dot(joint.x.row(i), joint.twice.row(i));
    const logRatio = proposed.logIntegral() - posterior.logIntegral() - shape * step - scale * addedPrecision;
    const chanceBack = chanceOfTrial(leverage / (leverage + (1 - leverage) * ratio));
    if (!(Math.log((stream.uniform() * chance) / chanceBack) < logRatio)) continue;
    state.variances.set(i, ratio * state.variances.get(i));
    density = proposal;
    posterior = proposed;
    leverages = leveragesOf(draw);
  }
  return posterior ? posterior : factored(density);
}
