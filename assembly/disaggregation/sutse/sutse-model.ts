// Seemingly unrelated time series equations (Harvey 1989; Moauro and Savio 2001, sections 2 and 3). Each of N series is
// a sum of components, and the series are linked only through the covariances of the components' shocks:
//   y(t) = mu(t) + gamma(t) + psi(t) + v(t) + xi(t)                         equation 1, with all its extensions
//   level            mu(t + 1) = mu(t) + beta(t) + eta(t)                   equation 2
//   slope            beta(t + 1) = beta(t) + zeta(t)                        equation 3
//   seasonal         gamma(t) + ... + gamma(t - s + 1) = omega(t)           equation 27
//   cycle            (psi_i, psi*_i) rotates by lambda_i, damped by rho_i   equations 20 to 25
//   autoregression   v(t + 1) = diag(phi) v(t) + shock                      equation 26
//   irregular        xi(t) is white noise
// A series of a lower frequency is seen only as sums over runs of periods (equation 6). We depart from the paper thus:
// - It stacks the lags of every component in the state (equation 7). We add one cumulator c_i(t) for each series, the
//   sum of y_i over the earlier periods of its run, and observe c_i(t) + y_i(t) with no noise when the run ends. The
//   likelihood is the same, the state is smaller, and runs may differ in length.
// - It writes a covariance as Theta D^2 Theta' (equation 8). We estimate the lower triangular Theta D as one matrix,
//   with as many columns as the rank (section 3.3), which stays well defined when an element of D goes to zero.
// - Its covariance of the cycle is that of psi itself. Ours is that of the cycle's shocks, as for the other components.
// The state holds the components in the order of `Component`, and then the N cumulators.
import { asMatrix, Dense } from "../../core/boundary";
import { Catalog } from "../../core/catalog";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scaleMatrix } from "../../linalg/elementwise";
import { solveLyapunov } from "../../linalg/lyapunov";
import { outerGram } from "../../linalg/products";
import { constantModel } from "../../statespace/constant-model";
import { diffuseDirections } from "../../statespace/initial-state";
import { InitialState, StateSpace, Transition } from "../../statespace/model";
import { ABSENT, Component, CovarianceForm } from "./kinds";
import { Parameters } from "./parameters";

export class SutseProblem {
  /** The scaled sums, each in the last period of its run, and elsewhere NaN (periods x N). */
  y!: Dense;
  /** One where a series' run goes on into the next period, and otherwise zero (periods x N). */
  carries!: Dense;
  /**
   * The period of the filter's steady state: the length of the longest runs if they are equal and short, or else one.
   */
  cycle: i32;
  /** What scaling.ts has taken out of each series. */
  centers!: Float64Array;
  scales!: Float64Array;
  /** For each Component, the rank of its shocks' covariance, or ABSENT. */
  ranks!: Int32Array;
  covarianceForm: CovarianceForm;
  /** s */
  seasons: i32;
  /** If this is k > 0, only the first k series have seasonals, and the others load on those (section 3.4). */
  sharedSeasonals: i32;
  /**
   * Those loadings in the series' own units (N x k), or no rows if they are estimated. The first k rows are not read.
   */
  seasonalLoadings!: Dense;
}

/**
 * Dampings and autoregressive coefficients stay below this, so that their components have a stationary distribution.
 */
const MAX_DAMPING: f64 = 0.999;
/** The search starts from these values. Deviations are in the scaled units, in which a period's change is about one. */
const START_DEVIATION: f64 = 0.3;
/** Slopes and seasonals move slowly, so their shocks start smaller. */
const START_SLOW_DEVIATION: f64 = 0.05;
/** The elements of Theta below its diagonal, so that the series start out positively correlated. */
const START_LOADING: f64 = 0.5;
const START_DAMPING: f64 = 0.85;
const START_AUTOREGRESSION: f64 = 0.5;

/** The number of separate processes in a component: one for each series, or for each shared seasonal. */
export function processesOf(problem: SutseProblem, c: Component): i32 {
  return c === Component.Seasonal && problem.sharedSeasonals > 0 ? problem.sharedSeasonals : problem.y.cols;
}

export function statesPerProcess(problem: SutseProblem, c: Component): i32 {
  if (problem.ranks[c] === ABSENT) return 0;
  if (c === Component.Seasonal) return problem.seasons - 1;
  return c === Component.Cycle ? 2 : 1;
}

function statesOf(problem: SutseProblem, c: Component): i32 {
  return processesOf(problem, c) * statesPerProcess(problem, c);
}

/** The system matrices at one value of the parameters. */
@final
export class SutseSystem {
  /** For each Component, the covariance of its shocks. */
  readonly covariances: Matrix[] = [];
  /** For each Component, the weights on the state that give its value for each series (N x states). */
  readonly selectors: Matrix[] = [];
  /** rho, lambda and phi, for each series. */
  readonly dampings: Vector;
  readonly frequencies: Vector;
  readonly autoregressions: Vector;
  /** The weights on the state that give y(t) (N x states). */
  readonly design: Matrix;
  /** The transition of a period in which every run ends, so that the cumulators' rows are zero. */
  private readonly transition: Matrix;
  /** The covariance of the shocks to all states but the cumulators. */
  private readonly noise: Matrix;
  /** The states before this one are diffuse. */
  private firstStationary: i32 = 0;
  /** In a homogeneous model, the Theta D of the first component that has shocks. */
  private sharedRoot: Matrix | null = null;

  constructor(
    private readonly problem: SutseProblem,
    parameters: Parameters,
  ) {
    const n = problem.y.cols;
    let states = n;
    for (let c = 0; c < Component.Count; c++) states += statesOf(problem, c);
    this.dampings = Vector.zeros(n);
    this.frequencies = Vector.zeros(n);
    this.autoregressions = Vector.zeros(n);
    this.design = Matrix.zeros(n, states);
    this.transition = Matrix.zeros(states, states);
    this.noise = Matrix.zeros(states - n, states - n);
    for (let c = 0, first = 0; c < Component.Count; c++) {
      this.addComponent(c, first, parameters);
      first += statesOf(problem, c);
      if (c === Component.Seasonal) this.firstStationary = first;
    }
  }

  /** Sigma = (Theta D) (Theta D)'    (size x size) */
  private covarianceOf(c: Component, size: i32, parameters: Parameters): Matrix {
    const form = this.problem.covarianceForm;
    const rank = min(max(this.problem.ranks[c], 0), size);
    const start = c === Component.Slope || c === Component.Seasonal ? START_SLOW_DEVIATION : START_DEVIATION;
    const sharedRoot = this.sharedRoot;
    // In a homogeneous model, each later covariance is q^2 times the first, and q is its only parameter.
    if (sharedRoot && rank > 0)
      return outerGram(scaleMatrix(sharedRoot.clone(), parameters.take(start / START_DEVIATION)));
    const root = Matrix.zeros(size, rank);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < min(i + 1, rank); j++) {
        if (i === j) root.set(i, j, parameters.take(start));
        else if (form !== CovarianceForm.Diagonal) root.set(i, j, parameters.take(START_LOADING * start));
      }
    }
    if (form === CovarianceForm.Homogeneous && rank > 0) this.sharedRoot = root;
    return outerGram(root);
  }

  /** The component's states begin at `first`, with the current value of each of its processes. */
  private addComponent(c: Component, first: i32, parameters: Parameters): void {
    const n = this.design.rows;
    const size = processesOf(this.problem, c);
    const covariance = this.covarianceOf(c, size, parameters);
    const selector = Matrix.zeros(n, this.design.cols);
    this.covariances.push(covariance);
    this.selectors.push(selector);
    const count = statesOf(this.problem, c);
    if (count === 0) return;

    this.noise.block(first, first, size, size).copyFrom(covariance);
    // The shocks to psi* are independent of those to psi, with the same covariance.
    if (c === Component.Cycle) this.noise.block(first + n, first + n, n, n).copyFrom(covariance);
    // The irregular's block of the transition stays zero.
    const block = this.transition.block(first, first, count, count);
    for (let i = 0; i < size; i++) {
      if (c === Component.Level || c === Component.Slope) block.set(i, i, 1);
      // The levels are the first states, and each gains its slope.
      if (c === Component.Slope) this.transition.set(i, first + i, 1);
      if (c === Component.Seasonal) setSeasonal(block, i, size);
      if (c === Component.Cycle) this.setCycle(block, i, parameters);
      if (c === Component.Autoregression) this.setAutoregression(block, i, parameters);
    }

    const loadings = selector.block(0, first, n, size);
    for (let i = 0; i < size; i++) loadings.set(i, i, 1);
    for (let i = size; i < n; i++)
      for (let j = 0; j < size; j++) loadings.set(i, j, this.seasonalLoading(i, j, parameters));
    // The slope reaches y only through the level.
    if (c !== Component.Slope) this.design.block(0, first, n, size).copyFrom(loadings);
  }

  /** The loading of scaled series i on the seasonal of scaled series j. A search starts from equal shares. */
  private seasonalLoading(i: i32, j: i32, parameters: Parameters): f64 {
    const problem = this.problem;
    if (problem.seasonalLoadings.rows === 0) return parameters.take(1 / <f64>problem.sharedSeasonals);
    return (asMatrix(problem.seasonalLoadings).get(i, j) * problem.scales[j]) / problem.scales[i];
  }

  /**
   * (psi_i, psi*_i) <- rho [cos lambda, sin lambda; -sin lambda, cos lambda] (psi_i, psi*_i). All psi precede all psi*.
   */
  private setCycle(block: Matrix, i: i32, parameters: Parameters): void {
    const star = this.design.rows + i;
    const damping = parameters.take(START_DAMPING, 0, MAX_DAMPING);
    const frequency = parameters.take(parameters.startFrequency, 0, Math.PI);
    this.dampings.set(i, damping);
    this.frequencies.set(i, frequency);
    const cosine = damping * Math.cos(frequency);
    const sine = damping * Math.sin(frequency);
    block.set(i, i, cosine);
    block.set(i, star, sine);
    block.set(star, i, -sine);
    block.set(star, star, cosine);
  }

  private setAutoregression(block: Matrix, i: i32, parameters: Parameters): void {
    const phi = parameters.take(START_AUTOREGRESSION, -MAX_DAMPING, MAX_DAMPING);
    this.autoregressions.set(i, phi);
    block.set(i, i, phi);
  }

  /**
   * The level, slope and seasonal are exactly diffuse. The other components have the covariance P = T P T' + Q of their
   * stationary distribution (equations 18 and 19), and the cumulators start at zero.
   */
  private initialState(): InitialState {
    const states = this.design.cols;
    const first = this.firstStationary;
    const count = this.noise.rows - first;
    const stationary = solveLyapunov(
      this.transition.block(first, first, count, count),
      this.noise.block(first, first, count, count),
    );
    const covariance = Matrix.zeros(states, states);
    covariance.block(first, first, count, count).copyFrom(<Matrix>stationary);
    return new InitialState(
      Vector.zeros(states),
      covariance,
      diffuseDirections(new Int32Array(states).fill(1, 0, first)),
    );
  }

  toStateSpace(): StateSpace {
    const problem = this.problem;
    const n = this.design.rows;
    const firstCumulator = this.noise.rows;
    // The weights on the state that give c(t) + y(t), each run's sum up to and including t    (N x states)
    const sums = this.design.clone();
    for (let i = 0; i < n; i++) sums.set(i, firstCumulator + i, 1);
    const allRunsEnd = new Transition(this.transition, this.noise);
    const model = constantModel(
      this.initialState(),
      sums,
      Vector.zeros(n),
      allRunsEnd,
      asMatrix(problem.y),
      problem.cycle,
    );

    // c_i(t + 1) = c_i(t) + y_i(t) while the run of series i goes on. Periods in which the same runs go on share a
    // transition.
    const patterns = new Catalog();
    const transitions: Transition[] = [];
    const carries = new Int32Array(n);
    for (let t = 0; t < model.periods; t++) {
      for (let i = 0; i < n; i++) carries[i] = <i32>problem.carries.values[t * n + i];
      const pattern = patterns.numberOf(carries);
      if (pattern === transitions.length) {
        const matrix = this.transition.clone();
        for (let i = 0; i < n; i++) if (carries[i]) matrix.row(firstCumulator + i).copyFrom(sums.row(i));
        transitions.push(new Transition(matrix, this.noise));
      }
      model.transitions[t] = transitions[pattern];
    }
    return model;
  }
}

/**
 * gamma_i(t + 1) = -(gamma_i(t) + ... + gamma_i(t - s + 2)). The states go lag by lag, with `size` processes in each.
 */
function setSeasonal(block: Matrix, i: i32, size: i32): void {
  for (let state = i; state < block.cols; state += size) block.set(i, state, -1);
  for (let state = i + size; state < block.cols; state += size) block.set(state, state - size, 1);
}
