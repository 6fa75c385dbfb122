// Any linear model of several series, as a VAR in levels: y(t) = C terms(t) + [A_1 ... A_p] lags + e(t).
import { asMatrix, Dense, toDense } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Basis } from "../linalg/basis";
import { Cholesky } from "../linalg/cholesky";
import { addMatrix, centerRows, innerProduct } from "../linalg/elementwise";
import { rowProducts } from "../linalg/long-rows";
import { addProduct, product } from "../linalg/products";
import { dot } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Scheme, Weights } from "../resampling/kinds";
import { Resampler } from "../resampling/resampler";
import { lagged } from "../statistics/lags";
import { jarqueBera } from "../statistics/residual-tests";
import { lagResiduals, VarRecursion } from "../statistics/var-recursion";

/** Series and terms are rows over the same periods. Terms are deterministic or exogenous. */
export class SystemData {
  y!: Dense;
  terms!: Dense;
  lags: i32;
}

export class DynamicsRecord {
  slopes!: Dense;
  termCoefficients!: Dense;
  covariance!: Dense;
}

@final
export class Dynamics {
  constructor(
    readonly slopes: Matrix,
    readonly termCoefficients: Matrix,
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

  /** The terms' part of each period after the start. */
  drift(terms: Matrix): Matrix {
    return product(this.termCoefficients, lagged(terms, this.lags, 0));
  }

  residuals(data: SystemData): Matrix {
    return addMatrix(lagResiduals(asMatrix(data.y), this.slopes, this.lags), -1, this.drift(asMatrix(data.terms)));
  }

  /** The responses at the horizons 0 to `horizon` to shocks with the given impact, in blocks of rows from the last horizon to the first. */
  responses(impact: Matrix, horizon: i32): Matrix {
    const k = this.slopes.rows;
    const blocks = Matrix.zeros((horizon + this.lags) * k, impact.cols);
    blocks.rowRange(horizon * k, k).copyFrom(impact);
    for (let h = horizon - 1; h >= 0; h--)
      addProduct(blocks.rowRange(h * k, k), 1, this.slopes, blocks.rowRange((h + 1) * k, this.slopes.cols));
    return blocks.rowRange(0, (horizon + 1) * k);
  }
}

export class ResamplingChoice {
  scheme: Scheme;
  weights: Weights;
  blockLength: f64;
}

/** Rebuilds the series from resampled residuals. */
@final
export class RecursiveProcess {
  private readonly recursion: VarRecursion;
  private readonly resampler: Resampler;
  private readonly errors: Matrix;
  /** The start and then the drift, with a row for each period. */
  private readonly fixed: Matrix;

  /** With `fromZero` the path has neither the observed start nor the terms. */
  constructor(data: SystemData, dynamics: Dynamics, residuals: Matrix, choice: ResamplingChoice, fromZero: bool) {
    const recursion = new VarRecursion(dynamics.slopes);
    const fixed = asMatrix(data.y).clone();
    lagged(fixed, data.lags, 0).copyFrom(dynamics.drift(asMatrix(data.terms)));
    this.recursion = recursion;
    this.resampler = new Resampler(choice.scheme, choice.weights, residuals.cols, choice.blockLength);
    this.errors = recursion.byPeriod(centerRows(residuals.clone()));
    this.fixed = recursion.byPeriod(fromZero ? fixed.clear() : fixed);
  }

  draw(stream: Stream): Matrix {
    const path = this.fixed.clone();
    this.resampler.addDrawnPeriods(path.rowRange(this.recursion.lags, this.errors.rows), this.errors, stream);
    return this.recursion.bySeries(this.recursion.run(path));
  }

  /** The series that the given errors make. */
  driveBy(errors: Matrix): Matrix {
    const path = this.fixed.clone();
    addMatrix(path.rowRange(this.recursion.lags, errors.cols), 1, this.recursion.byPeriod(errors));
    return this.recursion.bySeries(this.recursion.run(path));
  }
}

/** Rows of forecasts, then of their standard errors. The terms reach to the end of the horizon. */
export function forecastDynamics(data: SystemData, record: DynamicsRecord): Dense {
  const dynamics = Dynamics.of(record);
  const k = data.y.rows;
  const horizon = data.terms.cols - data.y.cols;
  const first = data.y.cols - data.lags;
  const shocks = Matrix.uninitialized(k, data.lags + horizon);
  shocks.block(0, 0, k, data.lags).copyFrom(lagged(asMatrix(data.y), first, 0));
  lagged(shocks, data.lags, 0).copyFrom(dynamics.drift(lagged(asMatrix(data.terms), first, 0)));
  const recursion = new VarRecursion(dynamics.slopes);
  const found = Matrix.uninitialized(2 * k, horizon);
  found.rowRange(0, k).copyFrom(lagged(recursion.bySeries(recursion.run(recursion.byPeriod(shocks))), data.lags, 0));
  const responses = dynamics.responses(new Cholesky(dynamics.covariance).lower, horizon);
  for (let i = 0; i < k; i++) {
    for (let h = 0, variance = 0.0; h < horizon; h++) {
      const response = responses.row((horizon - h) * k + i);
      variance += dot(response, response);
      found.set(k + i, h, sqrt(variance));
    }
  }
  return toDense(found);
}

export class SystemTests {
  portmanteau: f64;
  /** Jarque and Bera's, summed over the residuals that Cholesky makes orthogonal (Lutkepohl 2005). */
  normality: f64;
}

export function testSystemResiduals(residuals: Dense, lags: i32): SystemTests {
  const n = <f64>residuals.cols;
  const units = Basis.spanning(centerRows(asMatrix(residuals).clone())).rows;
  let portmanteau: f64 = 0;
  for (let lag = 1; lag <= lags; lag++) {
    const correlations = rowProducts(lagged(units, lag, 0), lagged(units, lag, lag));
    portmanteau += n * innerProduct(correlations, correlations);
  }
  let normality: f64 = 0;
  for (let i = 0; i < units.rows; i++) normality += jarqueBera(units.row(i));
  return { portmanteau, normality };
}
