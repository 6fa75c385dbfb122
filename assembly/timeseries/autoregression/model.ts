// The autoregression of Goncalves and Kilian (2004, equation 3.1), with the intercept of their section 4:
//
//   y(t) = c + phi_1 y(t - 1) + ... + phi_p y(t - p) + e(t),    t = 1, ..., n.
//
// The errors are a martingale difference sequence whose conditional variance may change. The regressors X are rows,
// m = p + 1 of them with the constant, and b = (c, phi) is estimated by least squares.
//
// We fit z = (y - mean) / unit in place of y, so that a large offset costs no digits. The slopes and their covariance
// are the same for both, and the constant is mapped back.
import { asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { generalEigenvalues } from "../../linalg/general-eigen";
import { demean, norm, scale } from "../../linalg/vectors";
import { LagScheme, Weights } from "../../resampling/kinds";
import { companion } from "../../statistics/companion";
import { lagLogDeterminants, orderByCriterion } from "../../statistics/lag-order";
import { trendTerms, withLags } from "../../statistics/lags";
import { Refit } from "../../statistics/refit";
import { AutoregressionStatistic } from "./kinds";

export class AutoregressionProblem {
  /** The p values that start the lags, and then the n that are explained. */
  y!: Float64Array;
  lags: i32;
  constant: bool;
  scheme: LagScheme;
  weights: Weights;
  statistic: AutoregressionStatistic;
  /** Only the responses read the horizon, and only the ARCH statistic its lags. */
  horizon: i32;
  archLags: i32;
}

@final
export class AutoregressionModel {
  /** y = mean + unit z. With no constant, the mean is taken to be zero. */
  readonly z: Vector;
  readonly mean: f64;
  readonly unit: f64;
  /** The rows are z(t), z(t - 1), ..., z(t - p)    (p + 1 x n) */
  readonly variables: Matrix;
  /** The fit of z, or null if its lags are collinear. */
  readonly sample: Refit | null;
  /** The largest modulus of the eigenvalues of the companion matrix of phi. */
  readonly largestRoot: f64;

  constructor(readonly problem: AutoregressionProblem) {
    const z = asVector(problem.y).clone();
    const mean = problem.constant ? demean(z) : 0;
    const unit = norm(z) / sqrt(<f64>z.length);
    scale(z, 1 / unit);
    const variables = withLags(z, problem.lags);
    const sample = Refit.byQR(variables, problem.constant);
    const slopes = sample === null ? Vector.zeros(0) : sample.coefficients.part(i32(problem.constant), problem.lags);
    const transition = companion(Matrix.ofRow(slopes), max(problem.lags, 1));
    this.z = z;
    this.mean = mean;
    this.unit = unit;
    this.variables = variables;
    this.sample = sample;
    this.largestRoot = generalEigenvalues(transition).radius();
  }

  /** Returns phi, from the fit of the sample or of a draw. */
  slopesOf(fit: Refit): Vector {
    return fit.coefficients.part(i32(this.problem.constant), this.problem.lags);
  }

  /**
   * V = (X X')^-1 X diag(e^2) X' (X X')^-1    (m x m), the Eicker-White covariance of sections 3.4 and 4.
   * The iid scheme takes the classical s^2 (X X')^-1. The paper does not say so, but only that reproduces its tables.
   */
  covarianceOf(fit: Refit): Matrix {
    return this.problem.scheme === LagScheme.Iid ? fit.classicalCovariance() : fit.robustCovariance();
  }

  /** Returns g = (unit, -mean, ..., -mean). The constant of y is mean + g'b, where b holds the coefficients of z. */
  constantGradient(): Vector {
    const gradient = Vector.uninitialized(1 + this.problem.lags).fill(-this.mean);
    gradient.set(0, this.unit);
    return gradient;
  }
}

/** Returns the p from `least` to `maxLags` with the least log(e'e / n) + penalty p / n, on the n periods that all can use. */
export function chooseAutoregressionOrder(
  values: Float64Array,
  constant: bool,
  least: i32,
  maxLags: i32,
  penalty: f64,
): i32 {
  const y = Matrix.ofRow(asVector(values));
  const logVariances = lagLogDeterminants(y, trendTerms(i32(constant), y.cols), maxLags);
  return orderByCriterion(logVariances, least, penalty, y.rows, y.cols - maxLags);
}
