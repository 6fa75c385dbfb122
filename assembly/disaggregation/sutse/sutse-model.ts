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
  /** The mean length of each series' runs. The series are in the rising order of these. */
  ratios!: Float64Array;
  /** What scaling.ts has taken out of each series. */
  centers!: Float64Array;
  scales!: Float64Array;
  /** For each Component, the rank of its shocks' covariance, or ABSENT. */
  ranks!: Int32Array;
  covarianceForm: CovarianceForm;
  /** Whether the cycles and the autoregressions are restrained as restraint.ts describes. */
  restrainsDynamics: bool;
  /** Whether a homogeneous model has the shares kappa of restraint.ts. */
  discountsNoise: bool;
  /** s */
  seasons: i32;
  /** If this is k > 0, only the first k series have seasonals, and the others load on those (section 3.4). */
  sharedSeasonals: i32;
  /**
   * Those loadings in the series' own units (N x k), or no rows if they are estimated. The first k rows are the identity.
   */
  seasonalLoadings!: Dense;
}

/**
 * Dampings and autoregressive coefficients stay below this, so that their components have a stationary distribution.
 */
const MAX_DAMPING: f64 = 0.999;
/** Sums cannot tell a cycle that is shorter than this many of their runs from a longer one. */
export const SHORTEST_CYCLE: f64 = 2;
/** The share kappa starts here. It stays at one unless the log-likelihood gains this much for each unit that it falls. */
const START_SHARE: f64 = 0.7;
const DISCOUNT_COST: f64 = 1.5;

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

/** The largest rank among the components that have a process for every series. */
export function largestRank(problem: SutseProblem): i32 {
  let largest = 0;
  for (let c = 0; c < Component.Count; c++)
    if (processesOf(problem, c) === problem.y.cols) largest = max(largest, problem.ranks[c]);
  return largest;
}

/** Whether all series have the cycle's damping and frequency, and the autoregressive coefficient, of the first. */
function sharesDynamics(problem: SutseProblem): bool {
  return problem.restrainsDynamics && problem.covarianceForm !== CovarianceForm.Diagonal;
}

/** The length of the runs whose aliases the dynamics of series i must avoid, or one if they are not restrained. */
function restrainingRatio(problem: SutseProblem, i: i32): f64 {
  if (!problem.restrainsDynamics) return 1;
  return problem.ratios[sharesDynamics(problem) ? problem.y.cols - 1 : i];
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
  /** The log of the prior on the shares kappa, which the search adds to the log-likelihood. It is zero without them. */
  logPrior: f64 = 0;
  /** The transition of a period in which every run ends, so that the cumulators' rows are zero. */
  private readonly transition: Matrix;
  /** The covariance of the shocks to all states but the cumulators. */
  private readonly noise: Matrix;
  /** The states before this one are diffuse. */
  private firstStationary: i32 = 0;
  /** In a homogeneous model, the Theta D that the components share, scaled so that its first element is one. */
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

  /** Theta D, of which Sigma = (Theta D) (Theta D)'    (size x rank) */
  private rootOf(c: Component, size: i32, parameters: Parameters): Matrix {
    const problem = this.problem;
    const rank = min(max(problem.ranks[c], 0), size);
    const deviation = parameters.start.deviations.get(c);
    const loading = parameters.start.loadings.get(c);
    if (rank === 0) return Matrix.zeros(size, 0);
    if (problem.covarianceForm !== CovarianceForm.Homogeneous || size < problem.y.cols)
      return this.triangle(size, rank, parameters.take(deviation), deviation, loading, parameters);
    // In a homogeneous model, each root is q times the first columns of the shared one, and q is its only parameter.
    // Every component has a q, so that any of them can vanish without the other parameters growing without bound.
    const isFirst = this.sharedRoot === null;
    if (isFirst) this.sharedRoot = this.triangle(size, largestRank(problem), 1, 1, loading, parameters);
    const root = scaleMatrix((<Matrix>this.sharedRoot).block(0, 0, size, rank).clone(), parameters.take(deviation));
    if (problem.discountsNoise && !isFirst && c >= Component.Cycle) this.discount(root, parameters);
    return root;
  }

  /** Multiplies the loadings of the lower frequencies on the shocks of the highest by a share kappa. */
  private discount(root: Matrix, parameters: Parameters): void {
    const ratios = this.problem.ratios;
    const kappa = parameters.take(START_SHARE, 0, 1);
    this.logPrior -= DISCOUNT_COST * (1 - kappa);
    for (let j = 0; j < root.cols && ratios[j] === ratios[0]; j++)
      for (let i = j; i < root.rows; i++) if (ratios[i] > ratios[0]) root.set(i, j, kappa * root.get(i, j));
  }

  /** A lower triangle that begins with `corner`. Its other elements are parameters, which start as in `Start`. */
  private triangle(size: i32, rank: i32, corner: f64, deviation: f64, loading: f64, parameters: Parameters): Matrix {
    const root = Matrix.zeros(size, rank);
    root.set(0, 0, corner);
    for (let i = 1; i < size; i++) {
      for (let j = 0; j < min(i + 1, rank); j++) {
        if (i === j) root.set(i, j, parameters.take(deviation));
        else if (this.problem.covarianceForm !== CovarianceForm.Diagonal)
          root.set(i, j, parameters.take(loading * deviation));
      }
    }
    return root;
  }

  /** The component's states begin at `first`, with the current value of each of its processes. */
  private addComponent(c: Component, first: i32, parameters: Parameters): void {
    const n = this.design.rows;
    const size = processesOf(this.problem, c);
    const covariance = outerGram(this.rootOf(c, size, parameters));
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
    const problem = this.problem;
    const follows = i > 0 && sharesDynamics(problem);
    const startFrequency = (2 * Math.PI) / (parameters.start.cycleLength * problem.ratios[problem.y.cols - 1]);
    const highestFrequency = (2 * Math.PI) / (SHORTEST_CYCLE * restrainingRatio(problem, i));
    const damping = follows ? this.dampings.get(0) : parameters.take(parameters.start.damping, 0, MAX_DAMPING);
    const frequency = follows ? this.frequencies.get(0) : parameters.take(startFrequency, 0, highestFrequency);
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
    const follows = i > 0 && sharesDynamics(this.problem);
    const least = restrainingRatio(this.problem, i) > 1 ? 0 : -MAX_DAMPING;
    const phi = follows
      ? this.autoregressions.get(0)
      : parameters.take(parameters.start.autoregression, least, MAX_DAMPING);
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

  /** Drops the covariances between different shocks, so that each series is estimated on its own. */
  unlink(): SutseSystem {
    const noise = this.noise;
    for (let i = 0; i < noise.rows; i++) for (let j = 0; j < noise.cols; j++) if (i !== j) noise.set(i, j, 0);
    return this;
  }

  /** The model for the scaled sums `y`, which may have more gaps than the problem's own. */
  toStateSpace(y: Matrix = asMatrix(this.problem.y)): StateSpace {
    const problem = this.problem;
    const n = this.design.rows;
    const firstCumulator = this.noise.rows;
    // The weights on the state that give c(t) + y(t), each run's sum up to and including t    (N x states)
    const sums = this.design.clone();
    for (let i = 0; i < n; i++) sums.set(i, firstCumulator + i, 1);
    const allRunsEnd = new Transition(this.transition, this.noise);
    const model = constantModel(this.initialState(), sums, Vector.zeros(n), allRunsEnd, y, problem.cycle);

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
