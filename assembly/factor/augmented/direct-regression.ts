// y(t + h) on fixed regressors, lags of y and estimated factors at t, in that order.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { scaleMatrix } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addScaled, demean, difference, dot } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { CovarianceChoice, chooseBandwidth, sandwichCovariance } from "../../regression/covariance";
import { CovarianceKind } from "../../regression/kinds";
import { Scheme, Weights } from "../../resampling/kinds";
import { Resampler } from "../../resampling/resampler";
import { Kernel } from "../../statistics/kinds";
import { PanelData } from "../components/pca";

export class AugmentedData {
  panel!: PanelData;
  factors: i32;
  y!: Float64Array;
  /** A constant comes first. */
  fixed!: Dense;
  constant: bool;
  weights: Weights;
}

export class DirectEquation {
  horizon: i32;
  /** y(t), ..., y(t - lags + 1) */
  lags: i32;
  covariance!: CovarianceChoice;
  scheme: Scheme;
  /** Zero takes the sample's bandwidth. */
  blockLength: f64;
  /** Of the dependent wild scheme. */
  multiplierKernel: Kernel;
}

/** The regressors from the first period that has the lags to the last of the data. */
export function directDesign(data: AugmentedData, lags: i32, factors: Matrix): Matrix {
  const first = max(lags - 1, 0);
  const fixed = data.fixed.rows;
  const design = Matrix.uninitialized(fixed + lags + factors.rows, data.y.length - first);
  design.rowRange(0, fixed).copyFrom(asMatrix(data.fixed).block(0, first, fixed, design.cols));
  for (let lag = 0; lag < lags; lag++)
    design.row(fixed + lag).copyFrom(asVector(data.y).part(first - lag, design.cols));
  design.rowRange(fixed + lags, factors.rows).copyFrom(factors.block(0, first, factors.rows, design.cols));
  return design;
}

export function directOutcome(data: AugmentedData, lags: i32, horizon: i32): Vector {
  const first = max(lags - 1, 0) + horizon;
  return asVector(data.y).part(first, data.y.length - first);
}

@final
export class DirectFit {
  private constructor(
    readonly coefficients: Vector,
    readonly residuals: Vector,
    readonly covariance: Matrix,
    readonly bandwidth: f64,
    /** The sum of squares over all the data's periods. */
    readonly variance: f64,
    /** The regressors in the last period. */
    readonly latest: Vector,
  ) {}

  /** Null if the regressors are collinear. */
  static of(data: AugmentedData, equation: DirectEquation, factors: Matrix, outcome: Vector): DirectFit | null {
    const design = directDesign(data, equation.lags, factors);
    const regressors = design.block(0, 0, design.rows, outcome.length);
    const basis = Basis.spanning(regressors);
    if (basis.size < design.rows) return null;
    const residuals = outcome.clone();
    const coefficients = basis.regress(residuals);
    const influence = basis.influence(basis.size);
    const choice = equation.covariance;
    const bandwidth = chooseBandwidth(choice, regressors, data.constant, residuals);
    const variance = dot(residuals, residuals) / <f64>data.y.length;
    const covariance =
      choice.kind === CovarianceKind.Classical
        ? scaleMatrix(rowGram(influence), variance)
        : sandwichCovariance(choice, bandwidth, influence, residuals);
    return new DirectFit(coefficients, residuals, covariance, bandwidth, variance, design.column(design.cols - 1));
  }
}

/** Outcomes from the sample's fitted values and resampled residuals. */
@final
export class DirectProcess {
  private constructor(
    readonly sample: DirectFit,
    private readonly fitted: Vector,
    private readonly centered: Vector,
    private readonly resampler: Resampler,
  ) {}

  /** For regressors that the bindings have found regular. */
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

  draw(stream: Stream): Vector {
    const errors = this.resampler.draw(
      Matrix.ofRow(this.resampler.isWild ? this.sample.residuals : this.centered),
      stream,
    );
    return addScaled(errors.row(0), 1, this.fitted);
  }

  /** A future error is always one of the residuals, which keeps their skewness. */
  drawError(stream: Stream): f64 {
    return this.centered.get(stream.below(this.centered.length));
  }
}
