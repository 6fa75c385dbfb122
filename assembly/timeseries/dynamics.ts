// Any linear model of k series, written as a VAR in levels with p lags (Lutkepohl 2005):
//
//   y(t) = C d(t) + A_1 y(t - 1) + ... + A_p y(t - p) + u(t),    E u(t) u(t)' = Sigma.
//
// The terms d(t) are deterministic or exogenous. Series and terms are rows over T periods, of which the first p only
// start the lags, so that there are n = T - p residuals. The order p may be zero.
import { asMatrix, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Cholesky } from "../linalg/cholesky";
import { addMatrix, centerRows } from "../linalg/elementwise";
import { addProduct, product } from "../linalg/products";
import { dot } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Scheme, Weights } from "../resampling/kinds";
import { Resampler } from "../resampling/resampler";
import { lagged } from "../statistics/lags";
import { lagResiduals, VarRecursion } from "../statistics/var-recursion";
import { ForecastBlock } from "./kinds";

export class SystemData {
  /** The series (k x T). */
  y!: Dense;
  /** The terms d(t), with a row for each. For a forecast they run on past period T. */
  terms!: Dense;
  lags: i32;
}

/** The fields of `Dynamics`, in the form that crosses to the bindings. */
export class DynamicsRecord {
  slopes!: Dense;
  termCoefficients!: Dense;
  covariance!: Dense;
}

@final
export class Dynamics {
  constructor(
    /** [A_1 ... A_p]    (k x kp) */
    readonly slopes: Matrix,
    /** C    (k x terms) */
    readonly termCoefficients: Matrix,
    /** Sigma    (k x k) */
    readonly covariance: Matrix,
  ) {}

  static of(record: DynamicsRecord): Dynamics {
    return new Dynamics(asMatrix(record.slopes), asMatrix(record.termCoefficients), asMatrix(record.covariance));
  }

  get lags(): i32 {
    return this.slopes.cols / this.slopes.rows;
  }

  toRecord(): DynamicsRecord {
    return {
      slopes: toDense(this.slopes),
      termCoefficients: toDense(this.termCoefficients),
      covariance: toDense(this.covariance),
    };
  }

  /** Returns C d(t) for the periods of `terms` after the first p. */
  drift(terms: Matrix): Matrix {
    return product(this.termCoefficients, lagged(terms, this.lags, 0));
  }

  /** u(t) = y(t) - A_1 y(t - 1) - ... - A_p y(t - p) - C d(t)    (k x n) */
  residuals(data: SystemData): Matrix {
    const filtered = lagResiduals(asMatrix(data.y), this.slopes, this.lags);
    return addMatrix(filtered, -1, this.drift(asMatrix(data.terms)));
  }

  /**
   * The responses Theta_0 = B, Theta_1, ..., Theta_H to shocks whose impact is B (k x shocks), where H is the horizon.
   * They are stacked from the last to the first, so Theta_h starts in row (H - h) k.
   */
  responses(impact: Matrix, horizon: i32): Matrix {
    const k = this.slopes.rows;
    // In this order the p blocks that a step needs lie just below its own. The zeros at the bottom are the time before the shock.
    const blocks = Matrix.zeros((horizon + max(this.lags, 1)) * k, impact.cols);
    blocks.rowRange(horizon * k, k).copyFrom(impact);
    for (let block = horizon - 1; block >= 0; block--) {
      // Theta_h = [A_1 ... A_p] [Theta_{h-1}; ...; Theta_{h-p}]    (k x shocks)
      const earlier = blocks.rowRange((block + 1) * k, this.slopes.cols);
      addProduct(blocks.rowRange(block * k, k), 1, this.slopes, earlier);
    }
    return blocks.rowRange(0, (horizon + 1) * k);
  }
}

/** The arguments of a `Resampler`, in the form that crosses from the bindings. */
export class ResamplingChoice {
  scheme: Scheme;
  weights: Weights;
  blockLength: f64;
}

/** The value of `fromZero` by which a bootstrap path has the sample's start and terms. */
export const FROM_SAMPLE = false;

/**
 * The recursive-design bootstrap (Runkle 1987): y*(t) = C d(t) + A_1 y*(t - 1) + ... + A_p y*(t - p) + u*(t), where
 * u* is drawn from the centered residuals. Jentsch and Lunsford (2019) center their moving blocks at each position in
 * a block. Ours wrap around the end of the sample, so centering the residuals once has the same effect.
 */
@final
export class RecursiveProcess {
  private readonly recursion: VarRecursion;
  private readonly resampler: Resampler;
  /** The centered residuals, with a row for each period. */
  private readonly errors: Matrix;
  /** What all draws share, with a row for each period: y(1), ..., y(p), and after them C d(t). */
  private readonly startAndDrift: Matrix;

  /** With `fromZero` the path has neither the observed start nor the terms. */
  constructor(data: SystemData, dynamics: Dynamics, residuals: Matrix, choice: ResamplingChoice, fromZero: bool) {
    const recursion = new VarRecursion(dynamics.slopes);
    const startAndDrift = asMatrix(data.y).clone();
    lagged(startAndDrift, data.lags, 0).copyFrom(dynamics.drift(asMatrix(data.terms)));
    if (fromZero) startAndDrift.clear();
    this.recursion = recursion;
    this.resampler = new Resampler(choice.scheme, choice.weights, residuals.cols, choice.blockLength);
    this.errors = recursion.byPeriod(centerRows(residuals.clone()));
    this.startAndDrift = recursion.byPeriod(startAndDrift);
  }

  /** Returns one bootstrap sample y* (k x T). */
  draw(stream: Stream): Matrix {
    const path = this.startAndDrift.clone();
    this.resampler.addDrawnPeriods(path.rowRange(this.recursion.lags, this.errors.rows), this.errors, stream);
    return this.recursion.bySeries(this.recursion.run(path));
  }

  /** Returns the sample y* (k x T) for errors u* (k x n) that the caller has drawn. */
  driveBy(errors: Matrix): Matrix {
    const path = this.startAndDrift.clone();
    addMatrix(path.rowRange(this.recursion.lags, errors.cols), 1, this.recursion.byPeriod(errors));
    return this.recursion.bySeries(this.recursion.run(path));
  }
}

/** y(T + h | T) = C d(T + h) + sum over j of A_j y(T + h - j | T), for h = 1, ..., H    (k x H) */
function pointForecasts(data: SystemData, dynamics: Dynamics, horizon: i32): Matrix {
  const k = data.y.rows;
  const p = data.lags;
  const first = data.y.cols - p;
  // The path starts from the last p observations. Future errors are at their mean of zero, so only the terms drive it.
  const startAndDrift = Matrix.uninitialized(k, p + horizon);
  startAndDrift.block(0, 0, k, p).copyFrom(lagged(asMatrix(data.y), first, 0));
  lagged(startAndDrift, p, 0).copyFrom(dynamics.drift(lagged(asMatrix(data.terms), first, 0)));
  const recursion = new VarRecursion(dynamics.slopes);
  const path = recursion.run(recursion.byPeriod(startAndDrift));
  return lagged(recursion.bySeries(path), p, 0);
}

/**
 * Forecasts up to the last period of the terms, in the blocks of `ForecastBlock`. The standard errors take the
 * parameters as known.
 */
export function forecastDynamics(data: SystemData, record: DynamicsRecord): Dense {
  const dynamics = Dynamics.of(record);
  const k = data.y.rows;
  const horizon = data.terms.cols - data.y.cols;
  const forecasts = Matrix.uninitialized(ForecastBlock.Count * k, horizon);
  forecasts.rowRange(ForecastBlock.Estimates * k, k).copyFrom(pointForecasts(data, dynamics, horizon));
  // MSE(h) = Theta_0 Theta_0' + ... + Theta_{h-1} Theta_{h-1}'    (k x k), where Theta_0 Theta_0' = Sigma
  const responses = dynamics.responses(new Cholesky(dynamics.covariance).lower, horizon);
  for (let i = 0; i < k; i++) {
    for (let h = 0, variance = 0.0; h < horizon; h++) {
      const response = responses.row((horizon - h) * k + i);
      variance += dot(response, response);
      forecasts.set(ForecastBlock.StandardErrors * k + i, h, sqrt(variance));
    }
  }
  return toDense(forecasts);
}
