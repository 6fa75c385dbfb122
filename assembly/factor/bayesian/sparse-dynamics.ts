// The factors' VAR in the sparse model: the priors of Phi and of the p periods that start it, and the step for Phi. A
// stationary start depends on Phi, which the normal posterior of Kaufmann and Schumacher (2013) ignores. A Metropolis
// step corrects for that. The symbols are those of gibbs-state.ts.
import { Matrix } from "../../core/matrix";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { scaleMatrix, transpose, weighColumns } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { bilinearForm } from "../../linalg/matrix-vector";
import { BandedNormal } from "../../mcmc/banded-normal";
import { Conditionals } from "../../mcmc/conditionals";
import { Stream } from "../../random/stream";
import { stationaryCovariance } from "../../statistics/companion";
import { lagDesign } from "../../statistics/lags";
import { isStable } from "../../statistics/stability";
import { pathDensity } from "./gibbs-path";
import { FactorState } from "./gibbs-state";
import { Mixing } from "./mixing";
import { SparseModel } from "./sparse-model";

@final
export class SparseDynamics {
  /** The prior precision of the p periods that start the VAR (kp x kp). */
  readonly initialPrecision: Matrix;
  /** The prior precision of each element of [Phi_1 ... Phi_p]. */
  private readonly slopePrecisions: Matrix;

  /** A stationary start is at first that of Phi = 0, whose covariance is the identity. */
  constructor(
    private readonly model: SparseModel,
    private readonly state: FactorState,
  ) {
    const k = state.slopes.rows;
    const precisions = Matrix.uninitialized(k, state.slopes.cols);
    for (let j = 0; j < k; j++) {
      for (let c = 0; c < precisions.cols; c++) {
        const lag = c / k + 1;
        precisions.set(j, c, <f64>(lag * lag) / (model.slopeVariance * (c % k === j ? 1 : model.crossShrinkage)));
      }
    }
    const precision = model.initialVariance > 0 ? 1 / model.initialVariance : 1;
    this.initialPrecision = scaleMatrix(Matrix.identity(precisions.cols), precision);
    this.slopePrecisions = precisions;
  }

  private get isStationary(): bool {
    return this.model.initialVariance === 0 && this.model.shape.lags > 0;
  }

  /** Makes a stationary start that of the state's Phi, after the state has been overwritten. */
  refresh(): void {
    const precision = this.isStationary ? stationaryPrecision(this.state.slopes) : null;
    if (precision) this.initialPrecision.copyFrom(precision);
  }

  /** Returns the K and c of gibbs-path.ts, not yet factored. `twice` is the result of filteredTwice. */
  pathDensity(twice: Matrix): BandedNormal {
    const state = this.state;
    const weightedLoadings = weighColumns(state.loadings, state.errorPrecisions());
    return pathDensity(state, twice, weightedLoadings, Matrix.identity(state.factors.rows), this.initialPrecision);
  }

  /** Returns the log prior of Phi, up to a constant. A mixing leaves its roots as they are, and so its truncation. */
  slopeLogPrior(slopes: Matrix): f64 {
    let total: f64 = 0;
    for (let j = 0; j < slopes.rows; j++)
      for (let c = 0; c < slopes.cols; c++)
        total -= 0.5 * this.slopePrecisions.get(j, c) * slopes.get(j, c) * slopes.get(j, c);
    return total;
  }

  /**
   * Proposes Phi from the factors' regressions on their lags H, which are independent since Q = I:
   *
   *   row j of Phi ~ N(P H'f_j, P),    P = (H'H + P_0^-1)^-1    (kp x kp)
   *
   * P_0 is the diagonal Minnesota prior of Table 5. The paper does not say how it falls with the lag; here it is
   * divided by the lag's square. A proposal that is not stationary is rejected. Returns false if P does not exist.
   */
  drawSlopes(step: Conditionals, stream: Stream): bool {
    const model = this.model;
    const state = this.state;
    const k = state.slopes.rows;
    const size = state.slopes.cols;
    const noTerms = state.factors.rowRange(0, 0);
    // [H f]'[H f]    ((kp + k) x (kp + k))
    const moments = rowGram(lagDesign(state.factors, model.shape.lags, noTerms, model.shape.lags));
    const proposal = Matrix.uninitialized(k, size);
    for (let j = 0; j < k; j++) {
      const precision = moments.block(0, 0, size, size).clone();
      for (let c = 0; c < size; c++) precision.add(c, c, this.slopePrecisions.get(j, c));
      if (!step.normal(proposal.row(j), precision, moments.row(size + j).part(0, size))) return false;
    }
    if (
      isStable(proposal) &&
      (model.initialVariance > 0 || this.acceptStationaryStart(stream, proposal, state.factors))
    )
      state.slopes.copyFrom(proposal);
    return true;
  }

  /** The Metropolis step of a mixing of the factors whose size was drawn without regard to a stationary start. */
  acceptMixing(stream: Stream, mixing: Mixing): bool {
    if (!this.isStationary) return true;
    const first = this.state.factors.block(0, 0, this.state.factors.rows, this.model.shape.lags).clone();
    mixing.mixRows(mixing.direct, first);
    return this.acceptStationaryStart(stream, mixing.mixSlopes(this.state.slopes.clone()), first);
  }

  /**
   * A proposal of Phi and of the factors lacks only the density of the first p periods, so the ratio of that density
   * decides. If it accepts, the precision of the start becomes the proposal's.
   */
  private acceptStationaryStart(stream: Stream, slopes: Matrix, factors: Matrix): bool {
    const precision = stationaryPrecision(slopes);
    if (precision === null) return false;
    const present = this.initialLogDensity(this.initialPrecision, this.state.factors);
    if (Math.log(stream.uniform()) > this.initialLogDensity(precision, factors) - present) return false;
    this.initialPrecision.copyFrom(precision);
    return true;
  }

  /** Returns (log det K - v'K v) / 2, where v stacks the factors of the first p periods and K is their precision. */
  private initialLogDensity(precision: Matrix, factors: Matrix): f64 {
    const first = transpose(factors.block(0, 0, factors.rows, this.model.shape.lags)).flat();
    return 0.5 * (logDeterminant(new Cholesky(precision).lower) - bilinearForm(first, precision, first));
  }
}

/** Returns the precision of p consecutive periods of a stationary VAR with Q = I, the oldest first (equation 47). */
function stationaryPrecision(slopes: Matrix): Matrix | null {
  const k = slopes.rows;
  const covariance = stationaryCovariance(slopes, Matrix.identity(k), slopes.cols / k);
  if (covariance === null) return null;
  // The companion form has the newest period first.
  const oldestFirst = new Int32Array(slopes.cols);
  for (let c = 0; c < oldestFirst.length; c++) oldestFirst[c] = slopes.cols - k * (c / k + 1) + (c % k);
  const root = new Cholesky(covariance.select(oldestFirst, oldestFirst));
  return root.ok ? root.inverse() : null;
}
