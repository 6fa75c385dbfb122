// Bands for the responses of a VAR: by the delta method, or by the bootstrap with the bias correction of Kilian (1998).
import { mark, release } from "../core/arena";
import { asMatrix, asVector, toArray } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { Basis } from "../linalg/basis";
import { Cholesky } from "../linalg/cholesky";
import { addMatrix, scaleMatrix, transpose } from "../linalg/elementwise";
import { addRankOne } from "../linalg/matrix-vector";
import { addScaled, multiplyInto } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Block, Replication, replicate, Span } from "../resampling/replicate";
import { Dynamics, DynamicsRecord, largestRoot, RecursiveProcess, ResamplingChoice, SystemData } from "./dynamics";
import { lagged } from "./lags";
import { describeResponses, ResponseChoice, ResponseDraws, responseWidth } from "./responses";
import { lagResiduals } from "./var-recursion";
import { VarFit } from "./vector-autoregression";

/** Derivatives are central differences over this share of a standard error. */
const STEP: f64 = 1e-4;
const SHRINKING_STEPS = 7;

export class VarDrawProblem {
  data!: SystemData;
  resampling!: ResamplingChoice;
  choice!: ResponseChoice;
  /** The mean of the slopes' draws, row by row; empty for no correction. */
  meanSlopes!: Float64Array;
}

/** Null if there are none, or they overflow. */
export function responsesOf(dynamics: DynamicsRecord, choice: ResponseChoice): Float64Array | null {
  const found = Vector.uninitialized(responseWidth(dynamics.slopes.rows, choice));
  if (!describeResponses(Dynamics.of(dynamics), choice, found)) return null;
  return toArray(found);
}

function sampleFit(data: SystemData): VarFit {
  return <VarFit>VarFit.of(data, asMatrix(data.y), true);
}

/** variances += the squared derivative along a change in the slopes and the covariance. */
function addDirection(
  variances: Vector,
  at: Dynamics,
  choice: ResponseChoice,
  slopes: Matrix,
  covariance: Matrix,
): void {
  const sides = Matrix.zeros(2, variances.length);
  for (let side = 0; side < 2; side++) {
    const step = side === 0 ? STEP : -STEP;
    const moved = new Dynamics(
      addMatrix(at.slopes.clone(), step, slopes),
      at.termCoefficients,
      addMatrix(at.covariance.clone(), step, covariance),
    );
    describeResponses(moved, choice, sides.row(side));
  }
  const change = addScaled(sides.row(0), -1, sides.row(1));
  addScaled(variances, 0.25 / (STEP * STEP), multiplyInto(change, change, change));
}

/** Asymptotic standard errors under normal errors. The estimates' covariance is a sum of squares of directions. */
export function responseErrors(data: SystemData, choice: ResponseChoice): Float64Array {
  const fit = sampleFit(data);
  const at = fit.dynamics;
  const k = data.y.rows;
  const shocks = transpose(new Cholesky(at.covariance).lower);
  const lagRoots = fit.inverseRoot().block(data.terms.rows, data.terms.rows, at.slopes.cols, at.slopes.cols);
  const periods = <f64>(data.y.cols - data.lags);
  const variances = Vector.zeros(responseWidth(k, choice));
  const start = mark();
  for (let i = 0; i < k; i++) {
    for (let j = 0; j < lagRoots.rows; j++) {
      addDirection(
        variances,
        at,
        choice,
        addRankOne(Matrix.zeros(k, at.slopes.cols), 1, shocks.row(i), lagRoots.row(j)),
        Matrix.zeros(k, k),
      );
      release(start);
    }
    for (let j = 0; j <= i; j++) {
      const half = addRankOne(
        Matrix.zeros(k, k),
        1 / sqrt(i === j ? 2 * periods : periods),
        shocks.row(i),
        shocks.row(j),
      );
      addDirection(variances, at, choice, Matrix.zeros(k, at.slopes.cols), addMatrix(transpose(half), 1, half));
      release(start);
    }
  }
  for (let i = 0; i < variances.length; i++) variances.set(i, sqrt(variances.get(i)));
  return toArray(variances);
}

/** Takes off as much of the bias as leaves the VAR stable. One that is not stable stays as it is. */
function withoutBias(slopes: Matrix, bias: Matrix): Matrix {
  if (largestRoot(slopes) >= 1) return slopes;
  const whole = addMatrix(slopes.clone(), -1, bias);
  if (largestRoot(whole) < 1) return whole;
  let share: f64 = 0;
  for (let step = 0, more = 0.5; step < SHRINKING_STEPS; step++, more /= 2) {
    if (largestRoot(addMatrix(slopes.clone(), -(share + more), bias)) < 1) share += more;
  }
  return addMatrix(slopes.clone(), -share, bias);
}

class SlopeDraws extends Replication {
  constructor(
    private readonly data: SystemData,
    private readonly process: RecursiveProcess,
  ) {
    super(data.y.rows * data.y.rows * data.lags);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const fit = VarFit.of(this.data, this.process.draw(stream), false);
    if (fit !== null) statistics.copyFrom(fit.dynamics.slopes.clone().flat());
    return fit !== null;
  }
}

export function varSlopeDraws(problem: VarDrawProblem, span: Span): Block {
  const data = problem.data;
  const sample = sampleFit(data).dynamics;
  return replicate(
    new SlopeDraws(data, new RecursiveProcess(data, sample, sample.residuals(data), problem.resampling, false)),
    span,
  );
}

class VarResponseDraws extends ResponseDraws {
  constructor(
    private readonly problem: VarDrawProblem,
    process: RecursiveProcess,
    private readonly bias: Matrix | null,
  ) {
    super(process, problem.choice, problem.data.y.rows);
  }

  refit(y: Matrix): Dynamics | null {
    const fit = VarFit.of(this.problem.data, y, false);
    if (fit === null) return null;
    const bias = this.bias;
    const dynamics = fit.dynamics;
    return bias === null
      ? dynamics
      : new Dynamics(withoutBias(dynamics.slopes, bias), dynamics.termCoefficients, dynamics.covariance);
  }
}

export function varResponseDraws(problem: VarDrawProblem, span: Span): Block {
  const data = problem.data;
  let population = sampleFit(data).dynamics;
  // Scaled so that their covariance is the estimate's, which divides by the degrees of freedom.
  const residuals = population.residuals(data);
  scaleMatrix(residuals, sqrt(<f64>residuals.cols / <f64>(residuals.cols - data.terms.rows - population.slopes.cols)));
  let bias: Matrix | null = null;
  if (problem.meanSlopes.length > 0) {
    const estimated = addMatrix(
      Matrix.over(asVector(problem.meanSlopes), data.y.rows, population.slopes.cols),
      -1,
      population.slopes,
    );
    const slopes = withoutBias(population.slopes, estimated);
    const terms = Basis.spanning(lagged(asMatrix(data.terms), data.lags, 0));
    population = new Dynamics(
      slopes,
      terms.regressRows(lagResiduals(asMatrix(data.y), slopes, data.lags)),
      population.covariance,
    );
    bias = estimated;
  }
  return replicate(
    new VarResponseDraws(problem, new RecursiveProcess(data, population, residuals, problem.resampling, false), bias),
    span,
  );
}
