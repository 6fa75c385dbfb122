// Temporal disaggregation with the model of sutse-model.ts (Moauro and Savio 2001, sections 2 and 3). The parameters
// maximize the exact diffuse likelihood of the observed sums, and the short periods are then the smoothed
//   y_i(t) = z_i'E[a(t) | all sums],    with the variance z_i'Var[a(t) | all sums] z_i,
// where a(t) is the state and z_i is row i of the design. The irregular is part of the state, so the estimates add up
// to the data exactly. The work is done in the units of scaling.ts, and the results are in those of the data.
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { addMatrix } from "../../linalg/elementwise";
import { bilinearForm } from "../../linalg/matrix-vector";
import { dot } from "../../linalg/vectors";
import { SearchOptions } from "../../optimize/entries";
import { Estimate, Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { isExposed } from "../../statespace/diffuse";
import { FilterPass, filterLikelihood } from "../../statespace/filter";
import { Smoother, WITH_COVARIANCES } from "../../statespace/smoother";
import { observedValues } from "../../statistics/scaling";
import { ABSENT, Component } from "./kinds";
import { Parameters } from "./parameters";
import { restoreCovariance, restorePaths } from "./scaling";
import { processesOf, SutseProblem, SutseSystem, statesPerProcess } from "./sutse-model";

/**
 * Sums alias the frequency of a cycle, so the likelihood has several peaks. A search starts from a cycle of each of
 * these lengths, which count the longest of the series' periods.
 */
const CYCLE_STARTS: StaticArray<f64> = [2.5, 4, 8, 20];
/** A later search wins only by more than this, so that rounding does not choose between equal peaks. */
const TIE: f64 = 1e-6;
/** Whether the seasons are identified does not depend on the cycle, so any frequency serves to find out. */
const ANY_FREQUENCY: f64 = 1;

class SutseLikelihood extends Likelihood {
  constructor(private readonly problem: SutseProblem) {
    super();
  }

  at(x: Vector): f64 {
    return filterLikelihood(new SutseSystem(this.problem, Parameters.at(x)).toStateSpace()).logLikelihood;
  }
}

/**
 * Returns a series whose short periods keep an infinite variance after all data are seen, or -1 if there is none. That
 * happens when the series has a seasonal of its own which its sums hide (section 3.4).
 */
export function unidentifiedSeries(problem: SutseProblem): i32 {
  const system = new SutseSystem(problem, Parameters.atStart(ANY_FREQUENCY));
  const smoother = new Smoother(new FilterPass(system.toStateSpace()), WITH_COVARIANCES);
  for (let t = problem.y.rows - 1; t >= 0; t--) {
    smoother.retreat(t);
    for (let i = 0; i < problem.y.cols; i++)
      if (smoother.unidentified.rows > 0 && isExposed(smoother.unidentified, system.design.row(i))) return i;
  }
  return -1;
}

function maximizeLikelihood(problem: SutseProblem, longestRatio: f64, options: SearchOptions): Estimate {
  const searches = problem.ranks[Component.Cycle] === ABSENT ? 1 : CYCLE_STARTS.length;
  let best = new Estimate(Vector.zeros(0), -Infinity, 0, StopReason.NoProgress);
  for (let s = 0; s < searches; s++) {
    // Building a system records the starting values and the bounds of its parameters.
    const parameters = Parameters.atStart((2 * Math.PI) / (CYCLE_STARTS[s] * longestRatio));
    new SutseSystem(problem, parameters);
    const search = new LikelihoodSearch(new SutseLikelihood(problem), parameters.recordedBounds());
    const estimate = search.maximize(parameters.recordedStart(), options.tolerance, options.maxIterations);
    if (s === 0 || estimate.logLikelihood > best.logLikelihood + TIE) best = estimate;
  }
  return best;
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

/** The smoothed series, their standard errors and their components, each with a row for each series. */
@final
class SmoothedPaths {
  readonly estimates: Matrix;
  readonly standardErrors: Matrix;
  readonly components: Matrix[];

  constructor(problem: SutseProblem, system: SutseSystem) {
    const n = problem.y.cols;
    const periods = problem.y.rows;
    const estimates = Matrix.uninitialized(n, periods);
    const standardErrors = Matrix.uninitialized(n, periods);
    const components: Matrix[] = [];
    for (let c = 0; c < Component.Count; c++) components.push(Matrix.uninitialized(n, periods));
    const smoother = new Smoother(new FilterPass(system.toStateSpace()), WITH_COVARIANCES);
    for (let t = periods - 1; t >= 0; t--) {
      smoother.retreat(t);
      for (let i = 0; i < n; i++) {
        const z = system.design.row(i);
        estimates.set(i, t, dot(z, smoother.mean));
        standardErrors.set(i, t, sqrt(max(bilinearForm(z, smoother.covariance, z), 0)));
        for (let c = 0; c < Component.Count; c++)
          components[c].set(i, t, dot(system.selectors[c].row(i), smoother.mean));
      }
    }
    // Of the components, only the level takes the series' centers.
    for (let c = 0; c < Component.Count; c++)
      restorePaths(components[c], problem.scales, c === Component.Level ? problem.centers : null);
    this.estimates = restorePaths(estimates, problem.scales, problem.centers);
    this.standardErrors = restorePaths(standardErrors, problem.scales, null);
    this.components = components;
  }
}

export class SutseRecord {
  logLikelihood: f64;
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

/** `longestRatio` is the number of short periods in a period of the series with the lowest frequency. */
export function fitSutse(problem: SutseProblem, longestRatio: f64, options: SearchOptions): SutseRecord {
  const best = maximizeLikelihood(problem, longestRatio, options);
  const system = new SutseSystem(problem, Parameters.at(best.parameters));
  const paths = new SmoothedPaths(problem, system);
  const components: Dense[] = [];
  const covariances: Dense[] = [];
  for (let c = 0; c < Component.Count; c++) {
    components.push(toDense(paths.components[c]));
    covariances.push(toDense(restoreCovariance(system.covariances[c], problem.scales)));
  }
  const cyclePeriods = new Float64Array(problem.y.cols);
  for (let i = 0; i < cyclePeriods.length; i++) cyclePeriods[i] = (2 * Math.PI) / system.frequencies.get(i);
  return {
    logLikelihood: restoreLikelihood(problem, best.logLikelihood),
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
