// Temporal disaggregation with the model of sutse-model.ts (Moauro and Savio 2001, sections 2 and 3). The parameters
// maximize the exact diffuse likelihood of the observed sums (search.ts), and the short periods are then smoothed
// (smoothed-fit.ts). Where the sums cannot identify the model, a restrained one takes its place (restraint.ts). The work
// is done in the units of scaling.ts, and the results are in those of the data.
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { StopReason } from "../../core/status";
import { addMatrix } from "../../linalg/elementwise";
import { SearchOptions } from "../../optimize/entries";
import { isExposed } from "../../statespace/diffuse";
import { FilterPass } from "../../statespace/filter";
import { Smoother, WITH_COVARIANCES } from "../../statespace/smoother";
import { observedValues } from "../../statistics/scaling";
import { leadingIndicator } from "./delay";
import { Component } from "./kinds";
import { Parameters } from "./parameters";
import { freeModelStands, restrainedProblem } from "./restraint";
import { restoreCovariance } from "./scaling";
import { searchPeaks } from "./search";
import { SutseFit } from "./smoothed-fit";
import { Start } from "./starts";
import { processesOf, SutseProblem, SutseSystem, statesPerProcess } from "./sutse-model";

/**
 * Returns a series whose short periods keep an infinite variance after all data are seen, or -1 if there is none. That
 * happens when the series has a seasonal of its own which its sums hide (section 3.4).
 */
export function unidentifiedSeries(problem: SutseProblem): i32 {
  const system = new SutseSystem(problem, Parameters.atStart(new Start()));
  const smoother = new Smoother(new FilterPass(system.toStateSpace()), WITH_COVARIANCES);
  for (let t = problem.y.rows - 1; t >= 0; t--) {
    smoother.retreat(t);
    for (let i = 0; i < problem.y.cols; i++)
      if (smoother.unidentified.rows > 0 && isExposed(smoother.unidentified, system.design.row(i))) return i;
  }
  return -1;
}

/**
 * log L(y) = log L(z) - sum over i of (K_i - d_i) log scale_i, where series i has K_i observations and d_i diffuse
 * states. The diffuse prior is flat in the data's own units, so each such state takes back the Jacobian of one
 * observation.
 */
function restoreLikelihood(problem: SutseProblem, scaledLikelihood: f64): f64 {
  let total = scaledLikelihood;
  for (let i = 0; i < problem.y.cols; i++) {
    let count = observedValues(asMatrix(problem.y), i).length;
    for (let c = Component.Level; c <= Component.Seasonal; c++)
      if (i < processesOf(problem, c)) count -= statesPerProcess(problem, c);
    total -= Math.log(problem.scales[i]) * <f64>count;
  }
  return total;
}

export class SutseRecord {
  logLikelihood: f64;
  /** Whether the free model does not stand. */
  needsRestraint: bool;
  /** The series that seems to move before the sums, or -1. */
  leadingIndicator: i32;
  parameterCount: i32;
  iterations: i32;
  stopReason: StopReason;
  /** These have a row for each series, and a column for each short period. */
  estimates!: Dense;
  standardErrors!: Dense;
  /** The estimates less their seasonals. */
  adjusted!: Dense;
  /** For each Component, its paths and the covariance of its shocks. */
  components!: Dense[];
  covariances!: Dense[];
  /**
   * For each series, rho, the cycle's length 2 pi / lambda, and phi. They mean nothing if their component is absent.
   */
  dampings!: Float64Array;
  cyclePeriods!: Float64Array;
  autoregressions!: Float64Array;
}

/** `restrains` lets the restrained model take the place of a free one that does not stand. */
export function fitSutse(problem: SutseProblem, starts: i32, restrains: bool, options: SearchOptions): SutseRecord {
  const free = new SutseFit(problem, searchPeaks(problem, starts, options));
  const rival = isFinite(free.logLikelihood) ? restrainedProblem(free) : null;
  if (rival === null) return toRecord(free, false, leadingIndicator(free));
  const restrained = new SutseFit(rival, searchPeaks(rival, starts, options));
  const needsRestraint = !freeModelStands(free, restrained);
  // Cycles that differ by series can mimic a delay, so the restrained model is the one that reveals it.
  return toRecord(needsRestraint && restrains ? restrained : free, needsRestraint, leadingIndicator(restrained));
}

function toRecord(fit: SutseFit, needsRestraint: bool, leader: i32): SutseRecord {
  const problem = fit.problem;
  const best = fit.estimate;
  const system = fit.system;
  const paths = fit.paths;
  const components: Dense[] = [];
  const covariances: Dense[] = [];
  for (let c = 0; c < Component.Count; c++) {
    components.push(toDense(paths.components[c]));
    covariances.push(toDense(restoreCovariance(system.covariances[c], problem.scales)));
  }
  const cyclePeriods = new Float64Array(problem.y.cols);
  for (let i = 0; i < cyclePeriods.length; i++) cyclePeriods[i] = (2 * Math.PI) / system.frequencies.get(i);
  return {
    logLikelihood: restoreLikelihood(problem, fit.logLikelihood),
    needsRestraint,
    leadingIndicator: leader,
    parameterCount: best.parameters.length,
    iterations: best.iterations,
    stopReason: best.stopReason,
    estimates: toDense(paths.estimates),
    standardErrors: toDense(paths.standardErrors),
    adjusted: toDense(addMatrix(paths.estimates.clone(), -1, paths.components[Component.Seasonal])),
    components,
    covariances,
    dampings: toArray(system.dampings),
    cyclePeriods,
    autoregressions: toArray(system.autoregressions),
  };
}
