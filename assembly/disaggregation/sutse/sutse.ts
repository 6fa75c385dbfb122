import { Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { StopReason } from "../../core/status";
import { Vector } from "../../core/vector";
import { bilinearForm } from "../../linalg/matrix-vector";
import { dot } from "../../linalg/vectors";
import { Bounds } from "../../optimize/bounds";
import { SearchOptions } from "../../optimize/entries";
import { Estimate, Likelihood, LikelihoodSearch } from "../../optimize/maximum-likelihood";
import { isExposed } from "../../statespace/diffuse";
import { FilterPass, filterLikelihood } from "../../statespace/filter";
import { Smoother } from "../../statespace/smoother";
import { Component } from "./kinds";
import { Parameters, SutseProblem, SutseSystem } from "./sutse-model";

class SutseLikelihood extends Likelihood {
  constructor(private readonly problem: SutseProblem) {
    super();
  }

  at(x: Vector): f64 {
    return filterLikelihood(new SutseSystem(this.problem, new Parameters(x)).toStateSpace()).logLikelihood;
  }
}

function toVector(values: f64[]): Vector {
  return new Vector(values.dataStart, values.length);
}

/** A series whose short periods the data leave open, whatever the parameters; or -1. */
export function unidentifiedSeries(problem: SutseProblem): i32 {
  const system = new SutseSystem(problem, new Parameters(null, 1));
  const smoother = new Smoother(new FilterPass(system.toStateSpace()), true);
  for (let t = problem.y.rows - 1; t >= 0; t--) {
    smoother.retreat(t);
    for (let i = 0; i < problem.y.cols; i++)
      if (smoother.unidentified.rows > 0 && isExposed(smoother.unidentified, system.design.row(i))) return i;
  }
  return -1;
}

export class SutseRecord {
  logLikelihood: f64;
  parameterCount: i32;
  iterations: i32;
  stopReason: StopReason;
  /** Rows for each series' values, for their standard errors, and then for each Component. */
  paths!: Dense;
  covariances!: Dense[];
  dynamics!: Dense;
}

/** A search starts from each of the cycle's `frequencies`. */
export function fitSutse(problem: SutseProblem, frequencies: Float64Array, options: SearchOptions): SutseRecord {
  let best = new Estimate(Vector.zeros(0), -Infinity, 0, StopReason.NoProgress);
  for (let s = 0; s < frequencies.length; s++) {
    const space = new Parameters(null, frequencies[s]);
    new SutseSystem(problem, space);
    const found = new LikelihoodSearch(
      new SutseLikelihood(problem),
      new Bounds(toVector(space.lower), toVector(space.upper)),
    ).maximize(toVector(space.starts), options.tolerance, options.maxIterations);
    if (s === 0 || found.logLikelihood > best.logLikelihood + 1e-6) best = found;
  }
  const system = new SutseSystem(problem, new Parameters(best.parameters));
  const n = problem.y.cols;
  const paths = Matrix.uninitialized((2 + Component.Count) * n, problem.y.rows);
  const smoother = new Smoother(new FilterPass(system.toStateSpace()), true);
  for (let t = paths.cols - 1; t >= 0; t--) {
    smoother.retreat(t);
    for (let i = 0; i < n; i++) {
      paths.set(i, t, dot(system.design.row(i), smoother.mean));
      paths.set(n + i, t, sqrt(max(bilinearForm(system.design.row(i), smoother.covariance, system.design.row(i)), 0)));
      for (let c = 0; c < Component.Count; c++)
        paths.set((2 + c) * n + i, t, dot(system.parts[c].row(i), smoother.mean));
    }
  }
  return {
    logLikelihood: best.logLikelihood,
    parameterCount: best.parameters.length,
    iterations: best.iterations,
    stopReason: best.stopReason,
    paths: toDense(paths),
    covariances: system.covariances.map<Dense>((matrix: Matrix) => toDense(matrix)),
    dynamics: toDense(system.dynamics),
  };
}
