// A SUTSE model at its estimated parameters. The short periods are the smoothed
//   y_i(t) = z_i'E[a(t) | all sums],    with the variance z_i'Var[a(t) | all sums] z_i,
// where a(t) is the state and z_i is row i of the design. The irregular is part of the state, so the estimates add up
// to the data exactly.
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { bilinearForm } from "../../linalg/matrix-vector";
import { dot } from "../../linalg/vectors";
import { Estimate } from "../../optimize/maximum-likelihood";
import { FilterPass, filterLikelihood } from "../../statespace/filter";
import { Smoother, WITH_COVARIANCES } from "../../statespace/smoother";
import { Component } from "./kinds";
import { Parameters } from "./parameters";
import { restorePaths } from "./scaling";
import { SutseProblem, SutseSystem } from "./sutse-model";

/** The smoothed series, their standard errors and their components, each with a row for each series. */
@final
export class SmoothedPaths {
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

@final
export class SutseFit {
  readonly system: SutseSystem;
  readonly paths: SmoothedPaths;
  /** That of the scaled series, without the prior that the search may have added. */
  readonly logLikelihood: f64;

  constructor(
    readonly problem: SutseProblem,
    readonly estimate: Estimate,
  ) {
    const system = new SutseSystem(problem, Parameters.at(estimate.parameters));
    this.system = system;
    this.logLikelihood = estimate.logLikelihood - system.logPrior;
    this.paths = new SmoothedPaths(problem, system);
  }

  /** log L(sums | series of the highest frequency) = log L(all) - log L(series of the highest frequency), for the data `y`. */
  likelihoodOfSums(y: Matrix = asMatrix(this.problem.y)): f64 {
    const ratios = this.problem.ratios;
    const joint = filterLikelihood(this.system.toStateSpace(y)).logLikelihood;
    if (ratios[ratios.length - 1] === ratios[0]) return joint;
    const finest = y.clone();
    for (let i = 0; i < y.cols; i++) if (ratios[i] > ratios[0]) for (let t = 0; t < y.rows; t++) finest.set(t, i, NaN);
    return joint - filterLikelihood(this.system.toStateSpace(finest)).logLikelihood;
  }

  /** The same model, with no correlation between the series' shocks. */
  unlinkedSystem(): SutseSystem {
    return new SutseSystem(this.problem, Parameters.at(this.estimate.parameters)).unlink();
  }
}
