// The one-factor model of Mariano and Murasawa (2003, section 2), for N series of demeaned growth rates in T months:
//   y*_it = beta_i f_t + u_it                              latent monthly growth           (equation 3)
//   phi_f(L) f_t = v_0t,      v_0t ~ N(0, sigma_0^2)       the common factor, an AR(p)     (equation 4)
//   phi_i(L) u_it = v_it,     v_it ~ N(0, sigma_i^2)       a specific factor, an AR(q)     (equation 5)
// All shocks are independent. A monthly series is y* itself. A quarterly one is seen in its quarter's last month, as
//   y_it = (y*_it + 2 y*_{i,t-1} + 3 y*_{i,t-2} + 2 y*_{i,t-3} + y*_{i,t-4}) / 3           (equation 2)
// The quarterly series come first. Process 0 is f, and process j > 0 is u of series j - 1.
//
// The state holds lags of f, and then lags of each u. The paper keeps five values of every process, which limits p and
// q. Here each process has as many as the aggregation and the gradient need.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { constantModel, zeroMeanStart } from "../../statespace/constant-model";
import { StateSpace, Transition } from "../../statespace/model";
import { Arma } from "../../statistics/arma";
import { companion } from "../../statistics/companion";
import { Scaling } from "../../statistics/scaling";
import { slopesOfPartials } from "../../statistics/stability";

export const MONTHS_PER_QUARTER = 3;
/** A quarter's growth is a weighted sum of the growth of this many months. */
export const AGGREGATED_MONTHS = 5;

/** The weight of y*_{t-lag} in a quarter's growth: 1/3, 2/3, 1, 2/3, 1/3. */
export function aggregationWeight(lag: i32): f64 {
  return <f64>(3 - abs(lag - 2)) / 3;
}

export class CoincidentProblem {
  /** Growth in percent, with a row for each series and NaN where it is missing (N x T). */
  growth!: Dense;
  /** The sample mean and standard deviation of each series. */
  means!: Float64Array;
  deviations!: Float64Array;
  /** The number of quarterly series. */
  quarterly: i32;
  /** p */
  lags: i32;
  /** q */
  errorLags: i32;
  /** True starts the state from its stationary distribution (equation 13), and false from s_0 = 0 (equations 14 to 17). */
  exact: bool;
  /** True standardizes the series and sets sigma_0^2 = 1, as Stock and Watson (1991) do. False sets the first loading to 1. */
  unitShocks: bool;
  /** True estimates how far the means are from the sample's. */
  estimatesMeans: bool;
}

/** `growth` (N x T) less the means, and with `unitShocks` divided by the deviations too (T x N). */
export function standardizeGrowth(problem: CoincidentProblem, growth: Dense, means: Vector): Matrix {
  const units = problem.unitShocks ? asVector(problem.deviations) : Vector.uninitialized(means.length).fill(1);
  return new Scaling(means, units).standardize(transpose(asMatrix(growth)));
}

/** The parameters of one process: f, or the u of one series. */
@final
export class Process {
  constructor(
    /** beta of the series, or 1 for f. */
    readonly loading: f64,
    /** The partial autocorrelations, which determine phi(L). */
    readonly partials: Vector,
    /** sigma^2 */
    readonly variance: f64,
  ) {}
}

/** Whether the state has one more element, the sum f_1 + ... + f_{t-1}. */
export enum FactorSum {
  Omitted,
  Included,
}

/**
 * Places the parameters in a vector x with no constraints, and the processes in the state. For each process in turn,
 * x holds beta, the inverse tanh of the partial autocorrelations, and log sigma^2, leaving out what the model fixes.
 */
@final
export class CoincidentLayout {
  /** The demeaned series, standardized too with `unitShocks` (T x N). */
  readonly y: Matrix;
  /** Process j has the elements of x from parameters[j] up to parameters[j + 1]. */
  readonly parameters: Int32Array;
  /** Process j has the states from states[j] up to states[j + 1], the latest value first. */
  readonly states: Int32Array;

  constructor(readonly problem: CoincidentProblem) {
    const series = problem.growth.rows;
    this.y = standardizeGrowth(problem, problem.growth, asVector(problem.means));
    this.parameters = new Int32Array(series + 2);
    this.states = new Int32Array(series + 2);
    for (let j = 0; j <= series; j++) {
      const order = this.order(j);
      const aggregated = problem.quarterly > 0 && j <= problem.quarterly ? AGGREGATED_MONTHS : 1;
      this.parameters[j + 1] = this.parameters[j] + i32(this.hasLoading(j)) + order + i32(this.hasVariance(j));
      // The gradient needs each process with all the lags of its autoregression, and as many lags of f as of any u.
      this.states[j + 1] = this.states[j] + max(max(order, problem.errorLags) + 1, aggregated);
    }
  }

  get processes(): i32 {
    return this.states.length - 1;
  }

  get parameterCount(): i32 {
    return this.parameters[this.processes];
  }

  order(j: i32): i32 {
    return j > 0 ? this.problem.errorLags : this.problem.lags;
  }

  hasLoading(j: i32): bool {
    return j > 1 || (j === 1 && this.problem.unitShocks);
  }

  hasVariance(j: i32): bool {
    return j > 0 || !this.problem.unitShocks;
  }

  /** A view of the elements of x that belong to the autoregression of process j. */
  dynamics(x: Vector, j: i32): Vector {
    return x.part(this.parameters[j] + i32(this.hasLoading(j)), this.order(j));
  }

  /** The position in x of the variance of process j, if it has one. */
  varianceAt(j: i32): i32 {
    return this.parameters[j + 1] - 1;
  }

  process(x: Vector, j: i32): Process {
    const partials = this.dynamics(x, j).clone();
    for (let k = 0; k < partials.length; k++) partials.set(k, Math.tanh(partials.get(k)));
    const loading = this.hasLoading(j) ? x.get(this.parameters[j]) : 1;
    return new Process(loading, partials, this.hasVariance(j) ? Math.exp(x.get(this.varianceAt(j))) : 1);
  }

  /** The parameters in their natural form, beta, phi and sigma^2, in the order of x. */
  natural(x: Vector): Vector {
    const natural = x.clone();
    for (let j = 0; j < this.processes; j++) {
      const process = this.process(x, j);
      this.dynamics(natural, j).copyFrom(slopesOfPartials(process.partials));
      if (this.hasVariance(j)) natural.set(this.varianceAt(j), process.variance);
    }
    return natural;
  }

  /**
   * The form s_t = F s_{t-1} + G v_t, y_t = H s_t of equations 8 and 9, with m states. The filter skips missing values,
   * where the paper fills them with zeros, so the log-likelihood is higher by log(2 pi) / 2 for each one.
   * Returns null if a process is not stationary, or a variance is not positive and finite.
   */
  toStateSpace(x: Vector, y: Matrix, factorSum: FactorSum): StateSpace | null {
    const problem = this.problem;
    const sumState = this.states[this.processes];
    const m = sumState + i32(factorSum === FactorSum.Included);
    const transition = Matrix.zeros(m, m);
    const noise = Matrix.zeros(m, m);
    const initial = Matrix.zeros(m, m);
    const design = Matrix.zeros(y.cols, m);
    for (let j = 0; j < this.processes; j++) {
      const process = this.process(x, j);
      const slopes = slopesOfPartials(process.partials);
      const first = this.states[j];
      const count = this.states[j + 1] - first;
      // F has a companion block for each process, and G Var(v) G' has sigma^2 at the block's first state.    (m x m)
      transition.block(first, first, count, count).copyFrom(companion(Matrix.ofRow(slopes), count));
      noise.set(first, first, process.variance);
      // The exact P_{1|0} has a Toeplitz block of autocovariances, which solves equation 13 with no inverse.
      // The approximate one is G Var(v) G'.    (m x m)
      const autocovariances = new Arma(slopes, Vector.zeros(0)).autocovariances(count);
      if (autocovariances === null || !(process.variance > 0 && isFinite(process.variance))) return null;
      for (let a = 0; a < count; a++) {
        for (let b = 0; b < count; b++) {
          const perUnitShock = problem.exact ? autocovariances.get(abs(a - b)) : f64(a + b === 0);
          initial.set(first + a, first + b, process.variance * perUnitShock);
        }
      }
      if (j > 0) this.setDesignRow(design.row(j - 1), j, process.loading);
    }
    if (factorSum === FactorSum.Included) {
      // c_t = c_{t-1} + f_{t-1}. The sum stops a month short, so that it needs no shock of its own.
      transition.set(sumState, 0, 1);
      transition.set(sumState, sumState, 1);
    }
    const noMeasurementNoise = Vector.zeros(y.cols);
    const cycle = problem.quarterly > 0 ? MONTHS_PER_QUARTER : 1;
    return constantModel(
      zeroMeanStart(initial),
      design,
      noMeasurementNoise,
      new Transition(transition, noise),
      y,
      cycle,
    );
  }

  /** The row of H for the series of process j: y_t = sum over lags of w_lag (beta f_{t-lag} + u_{t-lag}) (equation 7). */
  private setDesignRow(row: Vector, j: i32, loading: f64): void {
    const isQuarterly = j <= this.problem.quarterly;
    const months = isQuarterly ? AGGREGATED_MONTHS : 1;
    for (let lag = 0; lag < months; lag++) {
      const weight = isQuarterly ? aggregationWeight(lag) : 1;
      row.set(lag, weight * loading);
      row.set(this.states[j] + lag, weight);
    }
  }
}
