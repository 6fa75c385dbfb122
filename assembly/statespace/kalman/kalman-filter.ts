// Predicted and filtered states, and predictions of the observations (Durbin and Koopman 2012, chapter 4).
// The symbols are those of ../system.ts.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { CovarianceRecursion, StepStorage } from "../covariance-recursion";
import { filterLikelihood, MeanRecursion } from "../filter";
import { findNonstationary } from "../initial-state";
import { interceptAt } from "../model";
import { Gaussian, Path, PathRecord } from "../path";
import { Outcome, Problem, ProblemRecord } from "../problem";

class FilterRecord {
  outcome!: Outcome;
  diffusePeriods: i32;
  predicted!: PathRecord;
  filtered!: PathRecord;
  /** The observations, predicted one period ahead. */
  expected!: PathRecord;
}

export function nonstationaryStates(transition: Dense): Int32Array {
  return findNonstationary(asMatrix(transition));
}

export function stateSpaceLikelihood(record: ProblemRecord): Outcome {
  const problem = new Problem(record);
  const model = problem.model;
  return model ? problem.finish(filterLikelihood(model)) : problem.outcome;
}

export function kalmanFilter(record: ProblemRecord, withCovariances: bool): FilterRecord {
  const problem = new Problem(record);
  const system = problem.system;
  const periods = record.y.rows;
  const states = system.transition.stacked.cols;
  const predicted = new Path(states, periods, withCovariances);
  const filtered = new Path(states, periods, withCovariances);
  const expected = new Path(record.y.cols, periods);
  const model = problem.model;
  let diffusePeriods = 0;
  if (model) {
    const covariances = new CovarianceRecursion(model, StepStorage.Reused);
    const means = new MeanRecursion(model);
    const noDirections = Matrix.zeros(0, states);
    for (let t = 0; t < periods; t++) {
      const step = covariances.advance(t);
      const diffuse = step.diffuse;
      const start = mark();
      const prior = new Gaussian(means.state, step.predicted, diffuse ? diffuse.predicted : noDirections);
      predicted.setAll(t, prior);
      // y_t is predicted by d + Z a_{t|t-1}, with the variance Z P_{t|t-1} Z' + H.
      for (let i = 0; i < record.y.cols; i++) {
        const offset = interceptAt(system.observationIntercept, t, i);
        const noise = system.observationCovariance.at(t).get(i, i);
        expected.setCombination(t, i, system.design.at(t).row(i), prior, offset, noise);
      }
      means.update(t, step);
      filtered.setAll(t, new Gaussian(means.state, step.filtered, diffuse ? diffuse.filtered : noDirections));
      means.predict(t, step);
      release(start);
    }
    problem.finish(means, predicted.finite && expected.finite);
    diffusePeriods = covariances.diffusePeriods;
  }
  return {
    outcome: problem.outcome,
    diffusePeriods,
    predicted: predicted.toRecord(),
    filtered: filtered.toRecord(),
    expected: expected.toRecord(),
  };
}
