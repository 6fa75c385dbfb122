// The bootstrap Wald test of Wilms and Croux (2016, Section 6.1 and Appendix C) that q series have q - 1 cointegrating
// vectors whose weights each add to zero:
//
//   theta_j = sum_i beta_ij,    H0: theta = 0      (18)
//   Q = theta' Cov^-1 theta
//
// The paper draws from the model whose vectors are the spreads from the first series, (17). If the null is false, that
// model has almost no error correction, its draws' theta are as wild as in a spurious regression, and the test has no
// power. So the draws may instead come from the model with the estimated vectors, and are then measured from its theta.
//
// The paper leaves two things open. Its theta changes with the basis of the cointegrating space, so we take the basis
// in which vector j has -1 on the series j + 1, as in (17), and zeros on the other series but the first. For Cov we
// take the covariance of the draws' theta, in the sample's statistic and in each draw's alike.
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
import { Accuracy } from "../accuracy";
import { johansenOf, periodsOf, sampleJohansen } from "../design";
import { ErrorCorrection } from "../error-correction";
import { isChosen, Reporting, SparseEstimate, SparseSettings } from "./estimator";
import { SparseProblem, SparseSample } from "./sample";

export class ZeroSumProblem {
  model!: SparseProblem;
  /** Uses the sparse estimator. Otherwise the estimator is Johansen's. */
  sparse: bool;
  resampling!: ResamplingChoice;
  /** The theta of the model behind the draws, which is zero in the paper. `zeroSums` does not read it.    (q - 1) */
  center!: Float64Array;
}

export class ZeroSumWald {
  /** Q */
  statistic: f64;
  /** Q* for each draw. */
  replicates!: Float64Array;
}

/** Returns the sparse estimate of beta' at the rank q - 1, or null if the residuals are collinear. */
function sparseVectors(model: SparseProblem, settings: SparseSettings, y: Matrix): Matrix | null {
  const sample = new SparseSample(model, y);
  const estimate = new SparseEstimate(sample.data, settings, y.rows - 1, Reporting.Silent).fit();
  return estimate.regular ? sample.modelOf(estimate).vectors : null;
}

/** Sets theta for beta'. Returns false if there is none, or if it has no basis of the required form. */
function setSumsOf(theta: Vector, vectors: Matrix | null): bool {
  if (vectors === null) return false;
  // For beta' = [b B], where b is one column, the basis is -B^-1 beta' = [-B^-1 b  -I]. So theta = -B^-1 b - 1.
  const rank = vectors.rows;
  const block = new LU(vectors.block(0, 1, rank, rank));
  if (block.singularAt() >= 0) return false;
  const onFirst = block.solve(vectors.block(0, 0, rank, 1));
  for (let j = 0; j < rank; j++) theta.set(j, -onFirst.get(j, 0) - 1);
  return isFinite(sum(theta));
}

/** Sets theta for the series y, and returns false if they have none. */
function setSums(theta: Vector, problem: ZeroSumProblem, y: Matrix, accuracy: Accuracy): bool {
  const model = problem.model;
  if (!problem.sparse) {
    const regression = johansenOf(model.data, y, accuracy);
    return regression !== null && setSumsOf(theta, regression.canonicalVectors().rowRange(0, y.rows - 1));
  }
  const settings = model.settings;
  if (setSumsOf(theta, sparseVectors(model, settings, y))) return true;
  if (settings.byForecasts || !isChosen(settings.beta[0])) return false;
  // The zeros that BIC chose leave no basis of the required form, so beta is estimated again with no lasso.
  const withoutLasso: SparseSettings = {
    beta: new Float64Array(1),
    gamma: settings.gamma,
    precision: settings.precision,
    adaptive: false,
    byForecasts: false,
    tolerance: settings.tolerance,
    maxIterations: settings.maxIterations,
  };
  return setSumsOf(theta, sparseVectors(model, withoutLasso, y));
}

/** Returns the sample's theta, or null if it has none. */
export function zeroSums(problem: ZeroSumProblem): Float64Array | null {
  const y = asMatrix(problem.model.data.system.y);
  const theta = Vector.uninitialized(y.rows - 1);
  if (!setSums(theta, problem, y, Accuracy.Full)) return null;
  return toArray(theta);
}

/** Step 1 of Appendix C: estimates alpha and Gamma, given the vectors whose sums are the center. At zero they are (17). */
function drawnModel(problem: ZeroSumProblem): ErrorCorrection {
  const data = problem.model.data;
  const y = asMatrix(data.system.y);
  const spreads = Matrix.zeros(y.rows - 1, y.rows);
  for (let j = 0; j < spreads.rows; j++) {
    spreads.set(j, 0, 1 + problem.center[j]);
    spreads.set(j, j + 1, -1);
  }
  if (!problem.sparse) return ErrorCorrection.givenVectors(sampleJohansen(data), spreads, periodsOf(data));
  const sample = new SparseSample(problem.model, y);
  const estimate = new SparseEstimate(sample.data, problem.model.settings, spreads.rows, Reporting.Silent);
  return sample.modelOf(estimate.fitGiven(sample.scaled(spreads)));
}

/** Steps 2 to 4: each draw rebuilds the series from the observed start, and gives its theta less the center. */
class ZeroSumDraws extends Replication {
  private readonly process: RecursiveProcess;

  constructor(private readonly problem: ZeroSumProblem) {
    super(problem.model.data.system.y.rows - 1);
    this.process = drawnModel(problem).bootstrapProcess(problem.model.data.system, problem.resampling);
  }

  draw(stream: Stream, statistics: Vector): bool {
    if (!setSums(statistics, this.problem, this.process.draw(stream), Accuracy.Fast)) return false;
    for (let j = 0; j < statistics.length; j++) statistics.add(j, -this.problem.center[j]);
    return true;
  }
}

export function zeroSumDraws(problem: ZeroSumProblem, span: Span): Block {
  return replicate(new ZeroSumDraws(problem), span);
}

/** Returns |L^-1 theta|^2 for Cov = L L', and overwrites theta. */
function waldForm(covariance: Cholesky, theta: Vector): f64 {
  const whitened = solveLowerVector(covariance.lower, theta);
  return dot(whitened, whitened);
}

/** Step 5, for the sample's theta and a row of theta for each draw. Returns null if Cov is singular. */
export function zeroSumWald(sums: Float64Array, drawRecord: Dense): ZeroSumWald | null {
  const draws = asMatrix(drawRecord);
  const covariance = new Cholesky(scaleMatrix(rowGram(centerRows(transpose(draws))), 1 / <f64>(draws.rows - 1)));
  if (!covariance.ok) return null;
  const replicates = Vector.uninitialized(draws.rows);
  for (let i = 0; i < draws.rows; i++) replicates.set(i, waldForm(covariance, draws.row(i)));
  return { statistic: waldForm(covariance, asVector(sums)), replicates: toArray(replicates) };
}
