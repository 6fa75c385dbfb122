import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix } from "../../linalg/elementwise";
import { generalizedEigen } from "../../linalg/symmetric-eigen";
import { norm, scale } from "../../linalg/vectors";
import { Tails } from "../../resampling/kinds";
import { Block, replicate, Span, toBlock } from "../../resampling/replicate";
import { addToTally, TALLY_WIDTH } from "../../resampling/tally";
import { IvHypotheses, IvProblem } from "./hypothesis";
import { IvWorld } from "./kinds";
import { MomentDraws } from "./moment-draws";
import { drawSystems, PairsDraws } from "./system-draws";

export class IvObserved {
  /** One for each null. */
  statistics!: Float64Array;
  estimate: f64;
  /** The statistic's own; the conventional one if it has none. */
  standardError: f64;
  /** The least-squares value, and the distance from it past which the regressors dominate the errors. */
  origin: f64;
  unit: f64;
  /** The values at which the Anderson-Rubin statistic is flat. Narrow pieces of a confidence set lie around them. */
  turningPoints!: Float64Array;
  /** Whether the bootstrap's population under the first null has a regressor that its instruments do not explain at all. */
  unidentified: bool;
}

export function observeIv(problem: IvProblem): IvObserved {
  const hypotheses = new IvHypotheses(problem);
  const system = hypotheses.sample.system;
  const contrast = hypotheses.tester.contrast;
  const statistics = Vector.uninitialized(hypotheses.count);
  const start = mark();
  for (let c = 0; c < statistics.length; c++) {
    statistics.set(c, hypotheses.observed(hypotheses.nullAt(c)));
    release(start);
  }
  const directions = generalizedEigen(system.p, new Cholesky(addMatrix(system.p.clone(), 1, system.m))).vectors;
  const turningPoints = Vector.uninitialized(directions.rows);
  for (let i = 0; i < directions.rows; i++)
    turningPoints.set(i, hypotheses.valueAt(scale(directions.row(i), 1 / directions.get(i, 0))));
  const fit = hypotheses.population(hypotheses.nullAt(0)).fit;
  let unidentified = false;
  for (let j = 1; j < fit.rows; j++) if (norm(fit.row(j)) === 0) unidentified = true;
  return {
    statistics: toArray(statistics),
    estimate: hypotheses.valueAt(hypotheses.estimate.residual),
    standardError: hypotheses.tester.standardError(hypotheses.estimate),
    origin: hypotheses.valueAt(Vector.zeros(contrast.length)),
    unit: norm(contrast),
    turningPoints: toArray(turningPoints),
    unidentified,
  };
}

/** The statistic under each null. Unless it needs each observation, there is one null. */
export function ivDraws(problem: IvProblem, span: Span): Block {
  const hypotheses = new IvHypotheses(problem);
  if (problem.world === IvWorld.Pairs) return replicate(new PairsDraws(hypotheses), span);
  if (hypotheses.tester.needsObservations) return toBlock(drawSystems(hypotheses, span));
  const draws = new MomentDraws(hypotheses, false);
  return toBlock(Matrix.over(draws.statistics(draws.draw(span), hypotheses.nullAt(0)), span.count, 1));
}

/** What `tallyIvMoments` needs of each draw. */
export function ivMomentDraws(problem: IvProblem, span: Span): Block {
  return toBlock(new MomentDraws(new IvHypotheses(problem), true).draw(span));
}

/** A tally for each null. */
export function tallyIvMoments(problem: IvProblem, kept: Dense, tails: Tails): Dense {
  const hypotheses = new IvHypotheses(problem);
  const draws = new MomentDraws(hypotheses, true);
  const tallies = Matrix.zeros(hypotheses.count, TALLY_WIDTH);
  const start = mark();
  for (let c = 0; c < hypotheses.count; c++) {
    const values = hypotheses.nullAt(c);
    addToTally(tallies.row(c), draws.statistics(asMatrix(kept), values), hypotheses.observed(values), tails);
    release(start);
  }
  return toDense(tallies);
}
