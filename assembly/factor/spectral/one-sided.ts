// The one-sided estimator of Forni, Hallin, Lippi and Zaffaroni (2017), in the steps of Trucios et al. (2019, section 2.2), and its
// robust form (section 4.2). The symbols are those of generalized-problem.ts.
//
// After the block filter of step 4, the series follow a static factor model, which is equation (7):
//   y(t) = A(L) x(t) = R u(t) + A(L) xi(t),    with R of size n x q.
// Principal components of y give R and u, and then B(L) = A(L)^-1 R and chi = B(L) u. The blocks depend on the order of the series,
// so all estimates are averaged over random permutations (step 7).
//
// The paper cuts B(L) off at a long lag to form chi. We run the blocks' VARs on R u, which needs no such cut. The variances of the
// forecast errors are not in the paper, and take the estimates as known.
import { mark, release } from "../../core/arena";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Basis } from "../../linalg/basis";
import { addMatrix, centerRows, transpose } from "../../linalg/elementwise";
import { completeBasis } from "../../linalg/orthogonalize";
import { leadingAxes } from "../../linalg/principal-axes";
import { crossProduct, product } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { Eigenpairs } from "../../linalg/symmetric-eigen";
import { norm, scale } from "../../linalg/vectors";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { lessCenter } from "../../statistics/robust/mcd";
import { RobustComponents } from "../../statistics/robust/robpca";
import { RobustScale } from "../../statistics/robust/wrapping";
import { BlockFilter, CommonMoments } from "./block-filter";
import { GeneralizedEstimates, GeneralizedProblem, idiosyncraticVariances, OUTLYING_CELL } from "./generalized-problem";
import { addIdiosyncratic } from "./idiosyncratic";
import { Robustness } from "./kinds";
import { CommonSpectra, Spectra } from "./spectrum";

/**
 * The cleaning rule, equation (18). A period that the robust components flag is replaced by their center, and any other outlying
 * value by its series' robust center. The printed rule has no absolute value, and would miss negative outliers.
 * Overwrites y, and returns it less the components' center.
 */
function cleaned(y: Matrix, robust: RobustComponents): Matrix {
  const start = mark();
  for (let i = 0; i < y.rows; i++) {
    const spread = new RobustScale(y.row(i));
    for (let t = 0; t < y.cols; t++) {
      if (robust.flags[t]) y.set(i, t, robust.center.get(i));
      else if (abs(spread.score(y.get(i, t))) > OUTLYING_CELL) y.set(i, t, spread.center);
    }
    release(start);
  }
  return lessCenter(y, robust.center);
}

@final
class OneSidedEstimator {
  /** The principal axes P (q x n) of the last permutation, from which the eigensolver starts in the next. */
  private readonly axes: Matrix;
  /** The weight of one permutation in the averages. */
  private readonly weight: f64;

  constructor(
    private readonly estimates: GeneralizedEstimates,
    private readonly problem: GeneralizedProblem,
    private readonly x: Matrix,
    private readonly moments: CommonMoments,
  ) {
    this.axes = Matrix.uninitialized(problem.shocks, x.rows);
    this.weight = 1 / <f64>problem.permutations;
  }

  /** Adds one permutation's part of the averages. Returns false if the filtered series have fewer than q components. */
  addPermutation(index: i32): bool {
    const problem = this.problem;
    const estimates = this.estimates;
    const q = problem.shocks;
    const periods = this.x.cols;
    // The stream 0 of the seed shuffles the panel when the number of shocks is chosen.
    const stream = new Stream(<u64>problem.seed, 1 + index);
    // Step 4: y = A(L) x. In the robust form too, it is the series with their outliers that are filtered.
    const filter = new BlockFilter(this.moments, shuffled(stream, this.x.rows), q + 1, problem.order);
    estimates.shortenedBlocks += this.weight * filter.shortenedShare(problem.order.lags);
    let y = filter.apply(this.x);

    // Step 5 or 5*: the leading eigenpairs (P, D) of the covariance of y, which is centered.
    const start = this.axes.rowRange(0, index > 0 ? q : 0);
    let pairs: Eigenpairs | null;
    if (problem.spectral.robustness === Robustness.None) {
      pairs = leadingAxes(centerRows(y), q, start);
      if (pairs === null) return false;
      scale(pairs.values, 1 / <f64>(periods - 1));
    } else {
      const robust = RobustComponents.of(y, q, start, problem.cutoffs, stream);
      if (robust === null) return false;
      pairs = robust.pairs;
      y = cleaned(y, robust);
      for (let t = 0; t < periods; t++) estimates.outlying.add(t, this.weight * <f64>robust.flags[t]);
    }

    // R' = D^(1/2) P    (q x n), and u = D^(-1/2) P y, followed by H periods of zeros    (q x (T + H))
    const impact = this.axes.copyFrom(pairs.vectors).clone();
    const shocks = Matrix.zeros(q, periods + problem.horizon);
    const inSample = shocks.block(0, 0, q, periods).copyFrom(combineRows(this.axes, y));
    for (let k = 0; k < q; k++) {
      scale(impact.row(k), sqrt(pairs.values.get(k)));
      scale(shocks.row(k), 1 / sqrt(pairs.values.get(k)));
    }
    // Step 6: chi = A(L)^-1 R u, which the zeros turn into forecasts after T. It does not depend on how the shocks are rotated.
    addMatrix(estimates.common, this.weight, filter.invert(crossProduct(impact, shocks)));

    // Step 7: shocks and responses are identified before they are averaged.
    const rotation = this.identifyingRotation(impact);
    addMatrix(estimates.factors, this.weight, product(rotation, inSample));
    this.addResponses(filter, product(rotation, impact));
    return true;
  }

  /**
   * Factorizes the first q rows of R as L Q, and returns Q. The shocks Q u have the impacts R Q', which on the first q series are
   * the lower triangle L. If those rows are dependent, Q is completed to an orthogonal matrix.
   */
  private identifyingRotation(impact: Matrix): Matrix {
    const q = impact.rows;
    const leading = transpose(impact.block(0, 0, q, q));
    const basis = Basis.spanning(leading);
    const rotation = Matrix.uninitialized(q, q);
    rotation.rowRange(0, basis.size).copyFrom(basis.rows);
    completeBasis(rotation, basis.size);
    for (let k = 0; k < q; k++) {
      const independentShare = basis.size < q ? 0 : basis.lower.get(k, k) / norm(leading.row(k));
      this.estimates.identification = min(this.estimates.identification, independentShare);
    }
    return rotation;
  }

  /** Adds B(L) = A(L)^-1 R. The error in forecasting chi h + 1 periods ahead has the variance diag(B_0 B_0' + ... + B_h B_h'). */
  private addResponses(filter: BlockFilter, impact: Matrix): void {
    const n = impact.cols;
    const horizon = this.problem.horizon;
    for (let k = 0; k < impact.rows; k++) {
      const impulse = Matrix.zeros(n, horizon + 1);
      impulse.setColumn(0, impact.row(k));
      const responses = filter.invert(impulse);
      addMatrix(this.estimates.responses.rowRange(k * n, n), this.weight, responses);
      for (let i = 0; i < n; i++) {
        for (let h = 0, variance = 0.0; h < horizon; h++) {
          variance += responses.get(i, h) * responses.get(i, h);
          this.estimates.forecastVariances.add(i, h, this.weight * variance);
        }
      }
    }
  }
}

/** Returns false if the filtered series have fewer than q components. */
export function estimateOneSided(
  estimates: GeneralizedEstimates,
  problem: GeneralizedProblem,
  spectra: Spectra,
  common: CommonSpectra,
  commonCovariance: Matrix,
): bool {
  // A permutation only picks blocks from the C_k, so they are computed once.
  const autocovariances: Matrix[] = [commonCovariance];
  for (let lag = 1; lag <= problem.order.lags; lag++) autocovariances.push(common.autocovariance(lag));
  const moments: CommonMoments = {
    autocovariances,
    idiosyncraticVariances: idiosyncraticVariances(spectra, commonCovariance),
  };
  const estimator = new OneSidedEstimator(estimates, problem, spectra.x, moments);
  const start = mark();
  for (let index = 0; index < problem.permutations; index++) {
    if (!estimator.addPermutation(index)) return false;
    progress(index + 1, NaN);
    release(start);
  }
  addIdiosyncratic(estimates, problem, spectra.x);
  return true;
}
