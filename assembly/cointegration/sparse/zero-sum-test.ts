// The bootstrap Wald test that q series have q - 1 relations whose weights each add to zero (Wilms and Croux 2016).
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { centerRows, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { LU } from "../../linalg/lu";
import { solveLowerVector } from "../../linalg/triangular";
import { dot, sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { RecursiveProcess, ResamplingChoice } from "../../timeseries/dynamics";
import { ErrorCorrection, johansenOf, sampleJohansen } from "../error-correction";
import { SparseEstimate } from "./estimator";
import { SparseProblem, SparseSample } from "./sparse-vecm";

export class ZeroSumProblem {
  model!: SparseProblem;
  /** Otherwise the estimator is Johansen's. */
  sparse: bool;
  resampling!: ResamplingChoice;
}

/** The weights' sums, once each relation has -1 on one series after the first. They do not depend on the basis of the relations. */
function setSums(target: Vector, problem: ZeroSumProblem, y: Matrix, exact: bool): bool {
  const rank = y.rows - 1;
  let vectors: Matrix;
  if (problem.sparse) {
    const sample = new SparseSample(problem.model, y);
    const estimate = new SparseEstimate(sample.data, problem.model.settings, rank, false).fit();
    if (!estimate.regular) return false;
    vectors = sample.modelOf(estimate).vectors;
  } else {
    const core = johansenOf(problem.model.data, y, exact);
    if (core === null) return false;
    vectors = core.vectors(core.errors).rowRange(0, rank);
  }
  const block = new LU(vectors.block(0, 1, rank, rank));
  if (block.singularAt() >= 0) return false;
  const first = block.solve(vectors.block(0, 0, rank, 1));
  for (let j = 0; j < rank; j++) target.set(j, -first.get(j, 0) - 1);
  return isFinite(sum(target));
}

/** Null if the first series is not in the relations' span as the null has it. */
export function zeroSums(problem: ZeroSumProblem): Float64Array | null {
  const y = asMatrix(problem.model.data.system.y);
  const sums = Vector.uninitialized(y.rows - 1);
  if (!setSums(sums, problem, y, true)) return null;
  return toArray(sums);
}

/** The model whose relations are the spreads from the first series. */
function spreadModel(problem: ZeroSumProblem): ErrorCorrection {
  const data = problem.model.data;
  const y = asMatrix(data.system.y);
  const spreads = Matrix.zeros(y.rows - 1, y.rows);
  for (let j = 0; j < spreads.rows; j++) {
    spreads.set(j, 0, 1);
    spreads.set(j, j + 1, -1);
  }
  if (!problem.sparse) return ErrorCorrection.givenVectors(sampleJohansen(data), spreads, y.cols - data.system.lags);
  const sample = new SparseSample(problem.model, y);
  return sample.modelOf(
    new SparseEstimate(sample.data, problem.model.settings, spreads.rows, false).fitGiven(sample.scaled(spreads)),
  );
}

class ZeroSumDraws extends Replication {
  private readonly process: RecursiveProcess;

  constructor(private readonly problem: ZeroSumProblem) {
    super(problem.model.data.system.y.rows - 1);
    const system = problem.model.data.system;
    const dynamics = spreadModel(problem).inLevels(system.lags);
    this.process = new RecursiveProcess(system, dynamics, dynamics.residuals(system), problem.resampling, false);
  }

  draw(stream: Stream, statistics: Vector): bool {
    return setSums(statistics, this.problem, this.process.draw(stream), false);
  }
}

export function zeroSumDraws(problem: ZeroSumProblem, span: Span): Block {
  return replicate(new ZeroSumDraws(problem), span);
}

/** The Wald statistic of the sample and then of each draw, all with the draws' covariance. NaN if that is singular. */
export function waldByDraws(estimates: Float64Array, drawRecord: Dense): Float64Array {
  const draws = asMatrix(drawRecord);
  const root = new Cholesky(scaleMatrix(rowGram(centerRows(transpose(draws))), 1 / <f64>(draws.rows - 1)));
  const statistics = Vector.uninitialized(1 + draws.rows).fill(NaN);
  for (let i = 0; root.ok && i <= draws.rows; i++) {
    const whitened = solveLowerVector(root.lower, i === 0 ? asVector(estimates) : draws.row(i - 1));
    statistics.set(i, dot(whitened, whitened));
  }
  return toArray(statistics);
}
