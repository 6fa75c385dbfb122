// Seemingly unrelated time series equations (Harvey 1989; Moauro and Savio 2001), seen through sums. Each component has a state for each series,
// or for each shared seasonal, and each series has one for the sum of its run so far.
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
import { Component } from "./kinds";

export class SutseProblem {
  /** A row for each period: the runs' sums or NaN, and flags for the runs that go on. */
  y!: Dense;
  carries!: Dense;
  cycle: i32;
  /** For each Component, the rank of its shocks' covariance; -1 if it is absent. */
  ranks!: Int32Array;
  seasons: i32;
  /** The number of seasonal patterns that all series share, or zero; and their loadings, or no rows to estimate them. */
  sharedSeasonals: i32;
  seasonalLoadings!: Dense;
  /** Whether the covariances are diagonal, or proportional. */
  independent: bool;
  homogeneous: bool;
}

const MAX_DAMPING: f64 = 0.999;

/** Deals out parameters. With none, it notes where a search may start, and within what bounds. */
@final
export class Parameters {
  readonly starts: f64[] = [];
  readonly lower: f64[] = [];
  readonly upper: f64[] = [];
  private position: i32 = 0;

  constructor(
    private readonly values: Vector | null,
    readonly frequency: f64 = 0,
  ) {}

  take(start: f64, lower: f64 = -Infinity, upper: f64 = Infinity): f64 {
    const values = this.values;
    if (values) return values.get(this.position++);
    this.starts.push(start);
    this.lower.push(lower);
    this.upper.push(upper);
    return start;
  }
}

@final
export class SutseSystem {
  /** For each Component: its shocks' covariance, and what it adds to each series as weights on the state. */
  readonly covariances: Matrix[] = [];
  readonly parts: Matrix[] = [];
  /** For each series: the cycle's damping and frequency, and the autoregression's slope. */
  readonly dynamics: Matrix;
  readonly design: Matrix;
  private readonly transition: Matrix;
  private readonly noise: Matrix;
  /** The states before these are diffuse. */
  private firstStationary: i32 = 0;
  private root: Matrix | null = null;
  private next: i32 = 0;

  constructor(
    private readonly problem: SutseProblem,
    parameters: Parameters,
  ) {
    const n = problem.y.cols;
    let states = n;
    for (let c = 0; c < Component.Count; c++) states += statesOf(problem, c);
    this.dynamics = Matrix.zeros(n, 3);
    this.design = Matrix.zeros(n, states);
    this.transition = Matrix.zeros(states, states);
    this.noise = Matrix.zeros(states - n, states - n);
    for (let c = 0; c < Component.Count; c++) this.addComponent(c, parameters);
  }

  private covarianceOf(c: Component, size: i32, parameters: Parameters): Matrix {
    const problem = this.problem;
    const rank = min(max(problem.ranks[c], 0), size);
    const start = c === Component.Slope || c === Component.Seasonal ? 0.05 : 0.3;
    const known = this.root;
    if (known && rank > 0) return outerGram(scaleMatrix(known.clone(), parameters.take(start / 0.3)));
    const root = Matrix.zeros(size, rank);
    for (let i = 0; i < size; i++)
      for (let j = 0; j < min(i + 1, rank); j++)
        if (i === j || !problem.independent) root.set(i, j, parameters.take(i === j ? start : 0.5 * start));
    if (problem.homogeneous && rank > 0) this.root = root;
    return outerGram(root);
  }

  private addComponent(c: Component, parameters: Parameters): void {
    const problem = this.problem;
    const n = problem.y.cols;
    const size = c === Component.Seasonal && problem.sharedSeasonals > 0 ? problem.sharedSeasonals : n;
    const covariance = this.covarianceOf(c, size, parameters);
    const part = Matrix.zeros(n, this.design.cols);
    const first = this.next;
    const count = statesOf(problem, c);
    this.covariances.push(covariance);
    this.parts.push(part);
    this.next += count;
    if (c <= Component.Seasonal) this.firstStationary = this.next;
    if (count === 0) return;
    const own = this.transition.block(first, first, count, count);
    this.noise.block(first, first, size, size).copyFrom(covariance);
    if (c === Component.Cycle) this.noise.block(first + n, first + n, n, n).copyFrom(covariance);
    for (let i = 0; i < size; i++) {
      part.set(i, first + i, 1);
      if (c <= Component.Slope) own.set(i, i, 1);
      if (c === Component.Slope) this.transition.set(i, first + i, 1);
      if (c === Component.Cycle) this.setCycle(own, i, parameters);
      if (c === Component.Autoregression) own.set(i, i, parameters.take(0.5, -MAX_DAMPING, MAX_DAMPING));
      if (c === Component.Autoregression) this.dynamics.set(i, 2, own.get(i, i));
      // The effects of one year sum to a shock.
      for (let at = i; c === Component.Seasonal && at < count; at += size) own.set(i, at, -1);
      for (let at = i + size; c === Component.Seasonal && at < count; at += size) own.set(at, at - size, 1);
    }
    for (let i = size; i < n; i++)
      for (let j = 0; j < size; j++)
        part.set(
          i,
          first + j,
          problem.seasonalLoadings.rows > 0
            ? asMatrix(problem.seasonalLoadings).get(i, j)
            : parameters.take(1 / <f64>size),
        );
    if (c !== Component.Slope) this.design.block(0, first, n, size).copyFrom(part.block(0, first, n, size));
  }

  private setCycle(own: Matrix, i: i32, parameters: Parameters): void {
    const n = this.design.rows;
    const damping = parameters.take(0.85, 0, MAX_DAMPING);
    const frequency = parameters.take(parameters.frequency, 0, Math.PI);
    this.dynamics.set(i, 0, damping);
    this.dynamics.set(i, 1, frequency);
    for (let k = 0; k < 2; k++) {
      own.set(k * n + i, k * n + i, damping * Math.cos(frequency));
      own.set(k * n + i, (1 - k) * n + i, (k === 0 ? damping : -damping) * Math.sin(frequency));
    }
  }

  toStateSpace(): StateSpace {
    const problem = this.problem;
    const n = this.design.rows;
    const own = this.noise.rows;
    const first = this.firstStationary;
    const covariance = Matrix.zeros(own + n, own + n);
    covariance
      .block(first, first, own - first, own - first)
      .copyFrom(
        <Matrix>(
          solveLyapunov(
            this.transition.block(first, first, own - first, own - first),
            this.noise.block(first, first, own - first, own - first),
          )
        ),
      );
    const sums = this.design.clone();
    for (let i = 0; i < n; i++) sums.set(i, own + i, 1);
    const initial = new InitialState(
      Vector.zeros(own + n),
      covariance,
      diffuseDirections(new Int32Array(own + n).fill(1, 0, first)),
    );
    const model = constantModel(
      initial,
      sums,
      Vector.zeros(n),
      new Transition(this.transition, this.noise),
      asMatrix(problem.y),
      problem.cycle,
    );
    const patterns = new Catalog();
    const transitions: Transition[] = [];
    const flags = new Int32Array(n);
    for (let t = 0; t < model.periods; t++) {
      for (let i = 0; i < n; i++) flags[i] = <i32>problem.carries.values[t * n + i];
      const number = patterns.numberOf(flags);
      if (number === transitions.length) {
        const matrix = this.transition.clone();
        for (let i = 0; i < n; i++) if (flags[i]) matrix.row(own + i).copyFrom(sums.row(i));
        transitions.push(new Transition(matrix, this.noise));
      }
      model.transitions[t] = transitions[number];
    }
    return model;
  }
}

function statesOf(problem: SutseProblem, c: Component): i32 {
  const n = problem.y.cols;
  if (problem.ranks[c] < 0) return 0;
  if (c === Component.Seasonal)
    return (problem.seasons - 1) * (problem.sharedSeasonals > 0 ? problem.sharedSeasonals : n);
  return c === Component.Cycle ? 2 * n : n;
}
