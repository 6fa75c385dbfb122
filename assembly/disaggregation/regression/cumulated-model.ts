// y(t) = offset(t) + x(t)'b + weight(t) u(t), with u an ARIMA, of which only sums over runs of periods are seen. The state holds the ARMA part,
// the last period's u and its differences, and the run's sum so far. Every cost is linear in the periods.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { solveLyapunov } from "../../linalg/lyapunov";
import { addScaled, dot, scale } from "../../linalg/vectors";
import { FilterPass } from "../../statespace/filter";
import { diffuseDirections } from "../../statespace/initial-state";
import { InitialState, Measurement, StateSpace, Transition } from "../../statespace/model";
import { Arma } from "../../statistics/arma";
import { ErrorStart } from "./kinds";

export class Totals {
  /** In the last period of each run; elsewhere NaN. */
  values!: Float64Array;
  /** Flags the periods whose run goes on. */
  carries!: Int32Array;
  /** The runs' length if they are alike and short, and otherwise one. */
  cycle: i32;
  /** A row for each. */
  regressors!: Dense;
  offsets!: Float64Array;
  /** Empty for ones. */
  weights!: Float64Array;
  differences: i32;
  start: ErrorStart;
}

/** The sum of x over each run so far. */
export function runningSums(totals: Totals, x: Vector): Vector {
  const sums = x.clone();
  for (let t = 1; t < sums.length; t++) if (totals.carries[t - 1]) sums.add(t, sums.get(t - 1));
  return sums;
}

@final
export class CumulatedModel {
  /** u(t), as weights on the state. */
  readonly signal: Vector;
  readonly states: i32;

  constructor(
    readonly totals: Totals,
    private readonly arma: Arma,
  ) {
    const size = arma.transition.rows;
    const signal = Vector.zeros(size + totals.differences + 1);
    signal.set(0, 1);
    signal.part(size, totals.differences).fill(1);
    this.signal = signal;
    this.states = signal.length;
  }

  weightAt(t: i32): f64 {
    return this.totals.weights.length > 0 ? this.totals.weights[t] : 1;
  }

  private transitionAt(t: i32): Transition {
    const size = this.arma.transition.rows;
    const differences = this.totals.differences;
    const matrix = Matrix.zeros(this.states, this.states);
    matrix.block(0, 0, size, size).copyFrom(this.arma.transition);
    for (let j = 0; j < differences; j++)
      matrix
        .row(size + j)
        .part(size + j, differences - j)
        .fill(1);
    for (let j = 0; j < differences; j++) matrix.set(size + j, 0, 1);
    if (this.totals.carries[t])
      addScaled(matrix.row(this.states - 1), this.weightAt(t), this.signal).set(this.states - 1, 1);
    return new Transition(matrix, this.arma.noise);
  }

  /** The run's sum if it is seen, and then the period's own value if that is pinned. */
  private measurementAt(t: i32, seen: bool, pinned: bool): Measurement {
    const design = Matrix.uninitialized(i32(seen) + i32(pinned), this.states);
    for (let i = 0; i < design.rows; i++) scale(design.row(i).copyFrom(this.signal), this.weightAt(t));
    if (seen) design.set(0, this.states - 1, 1);
    return new Measurement(design, Vector.zeros(design.rows));
  }

  /** With no data yet. `pins` flags periods, or is empty. Null if the ARMA part is not stationary. */
  toStateSpace(pins: Int32Array): StateSpace | null {
    const totals = this.totals;
    const size = this.arma.transition.rows;
    const free = totals.start === ErrorStart.Free;
    const own = free ? solveLyapunov(this.arma.transition, this.arma.noise) : this.arma.noise;
    if (own === null) return null;
    const covariance = Matrix.zeros(this.states, this.states);
    covariance.block(0, 0, size, size).copyFrom(own);
    const diffuse = new Int32Array(this.states).fill(i32(free), size, this.states - 1);
    const n = totals.values.length;
    const measurements = new StaticArray<Measurement>(n);
    const transitions = new StaticArray<Transition>(n);
    const knownMeasurements = new StaticArray<Measurement | null>(4);
    const knownTransitions = new StaticArray<Transition | null>(2);
    for (let t = 0; t < n; t++) {
      const carry = totals.carries[t];
      const kind = i32(!isNaN(totals.values[t])) + (pins.length > 0 ? 2 * pins[t] : 0);
      if (knownTransitions[carry] === null || (carry && totals.weights.length > 0))
        knownTransitions[carry] = this.transitionAt(t);
      if (knownMeasurements[kind] === null || (kind && totals.weights.length > 0))
        knownMeasurements[kind] = this.measurementAt(t, (kind & 1) > 0, kind > 1);
      transitions[t] = changetype<Transition>(knownTransitions[carry]);
      measurements[t] = changetype<Measurement>(knownMeasurements[kind]);
    }
    const initial = new InitialState(Vector.zeros(this.states), covariance, diffuseDirections(diffuse));
    return new StateSpace(
      initial,
      measurements,
      transitions,
      Matrix.zeros(n, 1),
      Matrix.zeros(0, 0),
      this.states,
      totals.cycle,
    );
  }
}

/** Generalized least squares, by filtering each regressor as the totals are filtered. */
@final
export class TotalsRegression {
  private constructor(
    readonly coefficients: Vector,
    /** The L of the filtered regressors' cross products. */
    readonly lower: Matrix,
    readonly squares: f64,
    /** The totals, but for those that a free start uses up. */
    readonly count: f64,
    private readonly logDeterminant: f64,
    /** The regressors', and last the totals'. */
    readonly passes: FilterPass[],
  ) {}

  /** Null if the errors are not stationary, or the regressors' sums collinear. */
  static of(model: CumulatedModel): TotalsRegression | null {
    const totals = model.totals;
    const space = model.toStateSpace(new Int32Array(0));
    if (space === null) return null;
    const regressors = asMatrix(totals.regressors);
    const passes: FilterPass[] = [];
    for (let j = 0; j <= regressors.rows; j++) {
      const sums =
        j < regressors.rows
          ? runningSums(totals, regressors.row(j))
          : addScaled(asVector(totals.values).clone(), -1, runningSums(totals, asVector(totals.offsets)));
      passes.push(new FilterPass(space.withData(Matrix.over(sums, sums.length, 1)), j > 0 ? passes[0].steps : null));
    }
    const whitened = Matrix.uninitialized(passes.length, space.periods);
    let count = 0;
    let logDeterminant: f64 = 0;
    for (let t = 0; t < space.periods; t++) {
      const step = passes[0].steps[t];
      if (step.gains.rows === 0 || step.precisions.get(0) === 0) continue;
      logDeterminant += step.logNormalizer - LOG_TWO_PI;
      for (let j = 0; j < passes.length; j++)
        whitened.set(j, count, passes[j].innovations.get(t, 0) * sqrt(step.precisions.get(0)));
      count++;
    }
    const basis = Basis.spanning(whitened.block(0, 0, regressors.rows, count));
    if (basis.size < regressors.rows) return null;
    const residuals = whitened.row(regressors.rows).part(0, count);
    const coefficients = basis.regress(residuals);
    return new TotalsRegression(coefficients, basis.lower, dot(residuals, residuals), count, logDeterminant, passes);
  }

  /** At the best variance of the shocks. */
  get logLikelihood(): f64 {
    return -0.5 * (this.count * (LOG_TWO_PI + 1 + Math.log(this.squares / this.count)) + this.logDeterminant);
  }
}
