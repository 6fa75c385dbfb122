// The maximum-likelihood fit of one echelon structure (Koistinen and Funovits 2022, section 3): a start from
// echelon-start.ts, and then the EM algorithm of echelon-em.ts. The model and its symbols are in echelon-model.ts.
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { StopReason } from "../../core/status";
import { Stream } from "../../random/stream";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { EchelonSettings, EchelonSteps } from "./echelon-em";
import { EchelonEstimates, EchelonParameters, standardize } from "./echelon-model";
import { startFromComponents, startFromMixture, startFromSubspace } from "./echelon-start";
import { EchelonStart } from "./kinds";

export class EchelonProblem {
  /** The series (n x T), the anchors first. */
  x!: Dense;
  settings!: EchelonSettings;
  start: EchelonStart;
  /** For a subspace start, the number of estimates of which the best is taken. */
  starts: i32;
  /** For a start from a mixture, which of the seed's mixtures it is. */
  mixture: i32;
  /** The seed of the mixtures, and of the subspace estimates' noise. */
  seed: f64;
}

export class EchelonRecord {
  estimates!: EchelonEstimates;
  /** The smoothed z (q x T). */
  factors!: Dense;
  /** The Gaussian log-likelihood of the standardized series. Table 1 of the paper leaves out its quadratic term. */
  logLikelihood: f64;
  iterations: i32;
  stopReason: StopReason;
}

function startOf(problem: EchelonProblem, steps: EchelonSteps): EchelonParameters | null {
  if (problem.start === EchelonStart.Components) return startFromComponents(steps);
  if (problem.start === EchelonStart.Subspace) return startFromSubspace(steps, problem.starts, problem.seed);
  return startFromMixture(steps, new Stream(<u64>problem.seed, problem.mixture));
}

/** Null if there is no start at which the likelihood is defined. */
export function fitEchelonModel(problem: EchelonProblem): EchelonRecord | null {
  const x = asMatrix(problem.x);
  standardize(x);
  const steps = new EchelonSteps(x, problem.settings);
  const parameters = startOf(problem, steps);
  if (parameters === null || !steps.estimate(parameters)) return null;
  const logLikelihood = steps.logLikelihoodAt(parameters);
  const states = changetype<SmoothedMoments>(steps.smoothed).means;
  return {
    estimates: parameters.toEstimates(),
    factors: toDense(states.rowRange(0, parameters.shocks.rows)),
    logLikelihood,
    iterations: steps.iterations,
    stopReason: steps.stopReason,
  };
}
