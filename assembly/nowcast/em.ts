// EM, accelerated by SQUAREM (Varadhan and Roland 2008).
import { mark, release } from "../core/arena";
import { Vector } from "../core/vector";
import { addScaled, difference, norm, scatter } from "../linalg/vectors";
import { Expectation } from "./expectation";
import { FactorLikelihood } from "./likelihood";
import { Parameters } from "./parameters";
import { Structure } from "./structure";

const STEP_GROWTH: f64 = 4;

/** The M-step: for each series the loadings given rho, then rho and the variance; for each block its VAR. */
function maximize(structure: Structure, expectation: Expectation): Parameters {
  const next = expectation.parameters.clone();
  const start = mark();
  for (let i = 0; i < structure.series; i++) {
    const regression = expectation.seriesRegression(i);
    let rho = next.persistence.get(i);
    scatter(next.loadings.row(i), structure.loadsOn[i], regression.bestLoadings(rho, structure.loadsOn[i]));
    regression.setLoadings(next.loadings.row(i));
    if (structure.autoregressive) rho = regression.bestPersistence(rho);
    next.persistence.set(i, rho);
    next.variances.set(i, regression.bestVariance(rho));
    release(start);
  }
  for (let b = 0; b < structure.blocks.length; b++) {
    const block = structure.blocks[b];
    const best = expectation.blockRegression(b).best(next.coefficients.select(block.current, block.lagged));
    next.coefficients.place(block.current, block.lagged, best.coefficients);
    next.shocks.place(block.current, block.current, best.shocks);
  }
  return next;
}

/** Writes the EM step from x to `next`, and returns the log-likelihood at x. */
function step(likelihood: FactorLikelihood, x: Vector, next: Vector): f64 {
  const start = mark();
  const expectation = likelihood.expectAt(x);
  const value = expectation ? expectation.logLikelihood : -Infinity;
  if (expectation) next.copyFrom(likelihood.coordinates.pack(maximize(likelihood.coordinates.structure, expectation)));
  release(start);
  return value;
}

/** Improves x until a cycle gains less than `gain`, or `maxIterations` are done in all. Returns the log-likelihood. */
export function runEm(likelihood: FactorLikelihood, x: Vector, gain: f64, maxIterations: i32): f64 {
  const once = x.clone();
  const twice = x.clone();
  const afterLeap = x.clone();
  let value = step(likelihood, x, once);
  let longestLeap: f64 = STEP_GROWTH;
  const start = mark();
  while (isFinite(value) && likelihood.iterations < maxIterations) {
    const before = value;
    const onceValue = step(likelihood, once, twice);
    if (!(onceValue > value)) break;
    // Leap along the parabola through the two steps; a length of 1 lands on the second.
    const slope = difference(once, x);
    const bend = addScaled(difference(twice, once), -1, slope);
    const length = max(min(norm(slope) / norm(bend), longestLeap), 1);
    const leap = addScaled(addScaled(x.clone(), 2 * length, slope), length * length, bend);
    const leapValue = step(likelihood, leap, afterLeap);
    const accepted = leapValue > onceValue;
    x.copyFrom(accepted ? leap : once);
    once.copyFrom(accepted ? afterLeap : twice);
    value = accepted ? leapValue : onceValue;
    if (!accepted) longestLeap = max(length / STEP_GROWTH, 1);
    else if (length === longestLeap) longestLeap *= STEP_GROWTH;
    release(start);
    likelihood.accept(-value);
    if (accepted && value - before < gain) break;
    if (!accepted && value - before < 0.1 * gain) break;
  }
  return value;
}
