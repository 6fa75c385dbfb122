// The factor-augmented regression (Djogbenou 2016, sections 1.2 and 2.2.2):
//   y(t + h) = delta'z(t) + eps(t + h),    z(t) = (w(t), y(t), ..., y(t - p + 1), f(t)),
// where w holds the fixed regressors and f the r principal components of a panel. Z has a row for each of the k regressors and a
// column for each period. The thesis puts the factors first in z, and we put them last.
import { asMatrix, asVector, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addScaled, demean, difference, dot, norm } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { CovarianceChoice, chooseBandwidth, sandwichCovariance } from "../../regression/covariance";
import { CovarianceKind } from "../../regression/kinds";
import { Scheme, Weights } from "../../resampling/kinds";
import { Resampler } from "../../resampling/resampler";
import { Kernel } from "../../statistics/kinds";
import { Components } from "../components/drawn-components";
import { PanelData, scaledPanel } from "../components/scaled-panel";

/** The data over all T periods. */
export class AugmentedData {
  panel!: PanelData;
  /** r */
  factors: i32;
  y!: Float64Array;
  /** The regressors w, in rows. If there is a `constant`, it is the first. */
  fixed!: Dense;
  constant: bool;
  /** The multipliers of the wild draws, for both the panel and the regression's errors. */
  weights: Weights;
}

/** The regression for one horizon, with its covariance estimator and its bootstrap scheme. */
export class DirectEquation {
  /** h */
  horizon: i32;
  /** p */
  lags: i32;
  covariance!: CovarianceChoice;
  scheme: Scheme;
  /** The block length of the block and the dependent wild schemes. Zero stands for the sample's HAC bandwidth. */
  blockLength: f64;
  /** The kernel that gives the correlations of the dependent wild scheme's multipliers. */
  multiplierKernel: Kernel;
}

export class FactorsRecord {
  /** F, with F F' / T = I    (r x T) */
  factors!: Dense;
  /** L'    (N x r) */
  loadings!: Dense;
  /** The share of each series' mean square that each factor explains    (N x r) */
  marginalRSquared!: Dense;
}

/** The factors f of a panel whose rank the bindings have checked. */
export function unitFactors(panel: PanelData, count: i32): FactorsRecord {
  const components = Components.ofSample(scaledPanel(panel), count);
  const x = components.x;
  const loadings = transpose(components.loadings);
  // As the factors are orthonormal, the share is lambda_ik^2 / (x_i'x_i / T).
  const shares = Matrix.uninitialized(x.rows, count);
  for (let i = 0; i < x.rows; i++) {
    const meanSquare = dot(x.row(i), x.row(i)) / <f64>x.cols;
    for (let k = 0; k < count; k++) shares.set(i, k, (loadings.get(i, k) * loadings.get(i, k)) / meanSquare);
  }
  return { factors: toDense(components.factors), loadings: toDense(loadings), marginalRSquared: toDense(shares) };
}

/** Z, from the first period that has p values of y up to T. Its last h columns have no outcome yet. */
function directDesign(data: AugmentedData, lags: i32, factors: Matrix): Matrix {
  const first = max(lags - 1, 0);
  const fixed = data.fixed.rows;
  const design = Matrix.uninitialized(fixed + lags + factors.rows, data.y.length - first);
  design.rowRange(0, fixed).copyFrom(asMatrix(data.fixed).block(0, first, fixed, design.cols));
  for (let lag = 0; lag < lags; lag++)
    design.row(fixed + lag).copyFrom(asVector(data.y).part(first - lag, design.cols));
  design.rowRange(fixed + lags, factors.rows).copyFrom(factors.block(0, first, factors.rows, design.cols));
  return design;
}

/** y(t + h), for the periods t of `directDesign` that have it. */
function directOutcome(data: AugmentedData, lags: i32, horizon: i32): Vector {
  const first = max(lags - 1, 0) + horizon;
  return asVector(data.y).part(first, data.y.length - first);
}

/** The log of the residual sum of squares for p = 0, ..., `maxLags` with no factors, on the periods that all orders can use. */
export function directLagCriteria(data: AugmentedData, horizon: i32, maxLags: i32): Float64Array {
  const residuals = directOutcome(data, maxLags, horizon).clone();
  const whole = directDesign(data, maxLags, Matrix.zeros(0, data.y.length));
  const design = whole.block(0, 0, whole.rows, residuals.length);
  const basis = Basis.spanning(design.rowRange(0, data.fixed.rows), maxLags);
  const logSquares = Vector.uninitialized(maxLags + 1);
  for (let lags = 0; lags <= maxLags; lags++) {
    if (lags > 0) basis.add(design.row(data.fixed.rows + lags - 1));
    basis.removeFrom(residuals);
    logSquares.set(lags, 2 * Math.log(norm(residuals)));
  }
  return toArray(logSquares);
}

/** The least-squares fit, which is equation (2.3). */
@final
export class DirectFit {
  private constructor(
    readonly coefficients: Vector,
    readonly residuals: Vector,
    /** The covariance of the coefficients    (k x k) */
    readonly covariance: Matrix,
    readonly bandwidth: f64,
    /** sigma^2. As in equation (2.22), the sum of squared residuals is divided by T, although there are fewer of them. */
    readonly variance: f64,
    /** z(T), from which the forecast is made. */
    readonly latest: Vector,
  ) {}

  /** Returns null if the regressors are collinear. */
  static of(data: AugmentedData, equation: DirectEquation, factors: Matrix, outcome: Vector): DirectFit | null {
    const design = directDesign(data, equation.lags, factors);
    const regressors = design.block(0, 0, design.rows, outcome.length);
    const basis = Basis.spanning(regressors);
    if (basis.size < design.rows) return null;
    const residuals = outcome.clone();
    const coefficients = basis.regress(residuals);
    // (Z Z')^-1 Z    (k x n)
    const influence = basis.influence(basis.size);
    const choice = equation.covariance;
    const bandwidth = chooseBandwidth(choice, regressors, data.constant, residuals);
    const variance = dot(residuals, residuals) / <f64>data.y.length;
    // sigma^2 (Z Z')^-1 as in equation (2.22), or (Z Z')^-1 Omega (Z Z')^-1 as in equation (2.8), with Omega by HC0 or HAC.
    const covariance =
      choice.kind === CovarianceKind.Classical
        ? scaleMatrix(rowGram(influence), variance)
        : sandwichCovariance(choice, bandwidth, influence, residuals);
    return new DirectFit(coefficients, residuals, covariance, bandwidth, variance, design.column(design.cols - 1));
  }
}

/**
 * The bootstrap's outcomes y*(t + h) = delta'z(t) + eps*(t + h), which is equation (2.13). The design is fixed: z holds the
 * sample's factors and the observed lags of y.
 */
@final
export class DirectProcess {
  private constructor(
    readonly sample: DirectFit,
    private readonly fitted: Vector,
    private readonly centered: Vector,
    private readonly resampler: Resampler,
  ) {}

  /** Fits the sample, whose regressors the bindings have checked for collinearity. */
  static of(data: AugmentedData, equation: DirectEquation, factors: Matrix): DirectProcess {
    const outcome = directOutcome(data, equation.lags, equation.horizon);
    const sample = <DirectFit>DirectFit.of(data, equation, factors, outcome);
    const centered = sample.residuals.clone();
    demean(centered);
    const length = equation.blockLength > 0 ? equation.blockLength : sample.bandwidth;
    return new DirectProcess(
      sample,
      difference(outcome, sample.residuals),
      centered,
      new Resampler(equation.scheme, data.weights, outcome.length, length, equation.multiplierKernel),
    );
  }

  /** Returns y*. Wild schemes multiply the residuals as they are. The iid scheme draws from the centered ones, so that its errors have mean zero. */
  draw(stream: Stream): Vector {
    const residuals = this.resampler.isWild ? this.sample.residuals : this.centered;
    const errors = this.resampler.draw(Matrix.ofRow(residuals), stream);
    return addScaled(errors.row(0), 1, this.fitted);
  }

  /** Draws eps*(T + h) from the centered residuals in every scheme, because a symmetric multiplier would erase their skewness. */
  drawError(stream: Stream): f64 {
    return this.centered.get(stream.below(this.centered.length));
  }
}
