// The one-factor model of Mariano and Murasawa (2003): latent monthly growth is beta f + u, with f and each u an autoregression, and a quarter's growth
// weighs five months. The state holds lags of f, and then lags of each u. The quarterly series come first.
import { Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { constantModel, startAround } from "../../statespace/constant-model";
import { StateSpace, Transition } from "../../statespace/model";
import { Arma } from "../../statistics/arma";
import { companion } from "../../statistics/companion";
import { slopesOfPartials } from "../../statistics/stability";

export const QUARTER_MONTHS = 5;

export class CoincidentProblem {
  /** A row for each month. */
  y!: Dense;
  quarterly: i32;
  lags: i32;
  errorLags: i32;
  /** Whether the start is stationary, or else zero. */
  exact: bool;
  /** Whether the factor's shocks have unit variance, or else the first loading is one. */
  unitShocks: bool;
  estimatesMeans: bool;
}

/** One of f, u_1, u_2, ... */
@final
export class Process {
  constructor(
    readonly loading: f64,
    readonly partials: Vector,
    readonly variance: f64,
  ) {}
}

/** The parameters are, for f and then each u: any loading, the inverse tanh of the partial autocorrelations, and any log variance. */
@final
export class CoincidentLayout {
  /** For each process and one more: its first parameter, and its first state. */
  readonly parameters: Int32Array;
  readonly states: Int32Array;

  constructor(readonly problem: CoincidentProblem) {
    const count = problem.y.cols + 1;
    this.parameters = new Int32Array(count + 1);
    this.states = new Int32Array(count + 1);
    for (let j = 0; j < count; j++) {
      const order = j > 0 ? problem.errorLags : problem.lags;
      const reach = problem.quarterly > 0 && j <= problem.quarterly ? QUARTER_MONTHS : 1;
      this.parameters[j + 1] = this.parameters[j] + i32(this.hasLoading(j)) + order + i32(this.hasVariance(j));
      // The score needs one lag more than each autoregression, and as many of f as of any u.
      this.states[j + 1] = this.states[j] + max(max(order, problem.errorLags) + 1, reach);
    }
  }

  get processes(): i32 {
    return this.states.length - 1;
  }

  hasLoading(j: i32): bool {
    return j > 1 || (j === 1 && this.problem.unitShocks);
  }

  hasVariance(j: i32): bool {
    return j > 0 || !this.problem.unitShocks;
  }

  process(x: Vector, j: i32): Process {
    const first = this.parameters[j] + i32(this.hasLoading(j));
    const partials = Vector.uninitialized(j > 0 ? this.problem.errorLags : this.problem.lags);
    for (let k = 0; k < partials.length; k++) partials.set(k, Math.tanh(x.get(first + k)));
    return new Process(
      this.hasLoading(j) ? x.get(first - 1) : 1,
      partials,
      this.hasVariance(j) ? Math.exp(x.get(first + partials.length)) : 1,
    );
  }

  /** The parameters as loadings, slopes and variances. */
  natural(x: Vector): Vector {
    const found = x.clone();
    for (let j = 0; j < this.processes; j++) {
      const own = this.process(x, j);
      found
        .part(this.parameters[j] + i32(this.hasLoading(j)), own.partials.length)
        .copyFrom(slopesOfPartials(own.partials));
      if (this.hasVariance(j)) found.set(this.parameters[j + 1] - 1, own.variance);
    }
    return found;
  }

  /** With `cumulates`, a last state sums the factor. Null if a process is not stationary. */
  toStateSpace(x: Vector, y: Matrix, cumulates: bool = false): StateSpace | null {
    const problem = this.problem;
    const own = this.states[this.processes];
    const size = own + i32(cumulates);
    const transition = Matrix.zeros(size, size);
    const noise = Matrix.zeros(size, size);
    const initial = Matrix.zeros(size, size);
    const design = Matrix.zeros(y.cols, size);
    for (let j = 0; j < this.processes; j++) {
      const process = this.process(x, j);
      const slopes = slopesOfPartials(process.partials);
      const first = this.states[j];
      const count = this.states[j + 1] - first;
      transition.block(first, first, count, count).copyFrom(companion(Matrix.ofRow(slopes), count));
      noise.set(first, first, process.variance);
      const covariances = new Arma(slopes, Vector.zeros(0)).autocovariances(count);
      if (covariances === null || !(process.variance > 0 && isFinite(process.variance))) return null;
      for (let a = 0; a < count; a++)
        for (let b = 0; b < count; b++)
          initial.set(
            first + a,
            first + b,
            process.variance * (problem.exact ? covariances.get(abs(a - b)) : f64(a + b === 0)),
          );
      for (let lag = 0, months = j > problem.quarterly ? 1 : QUARTER_MONTHS; j > 0 && lag < months; lag++) {
        const weight = months > 1 ? <f64>(3 - abs(lag - 2)) / 3 : 1;
        design.set(j - 1, lag, weight * process.loading);
        design.set(j - 1, first + lag, weight);
      }
    }
    // It lags by a month, so that it needs no shock of its own.
    if (cumulates) transition.set(own, 0, 1);
    if (cumulates) transition.set(own, own, 1);
    return constantModel(
      startAround(initial),
      design,
      Vector.zeros(y.cols),
      new Transition(transition, noise),
      y,
      problem.quarterly > 0 ? 3 : 1,
    );
  }
}
