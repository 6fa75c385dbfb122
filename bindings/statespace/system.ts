import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { checkedLater, checkOptions, either, integer, listOf, oneOf, record, required, text } from "../core/options.ts";
import { count } from "../core/wording.ts";
import { type Dense, emptyDense, isList, type MatrixInput, toDense, toNumbers, toRows } from "../engine/dense.ts";
import type { Kernels } from "../engine/kernels.ts";

/** A matrix, a number for a 1 x 1 matrix, or an array with a matrix for each period. */
export type SystemMatrix = number | MatrixInput | readonly MatrixInput[];

/** A vector, a number for a vector of one, or an array with a vector for each period. */
export type SystemVector = number | ArrayLike<number> | MatrixInput;

/** The distribution of the first period's state, before its observations. */
export interface InitialState {
  /**
   * The states about which nothing is known, counted from 0. Default: none if `covariance` is given,
   * and otherwise those that depend on a unit or explosive root of the first period's transition.
   */
  readonly diffuse?: readonly number[] | "all";
  /** Default: the stationary mean, or zero if `covariance` is given. */
  readonly mean?: number | ArrayLike<number>;
  /** Default: the stationary covariance of the states that are not diffuse. */
  readonly covariance?: number | MatrixInput;
}

/**
 * A linear Gaussian model of p series, with m states and g shocks:
 * y[t] = d + Z a[t] + e[t] with e ~ N(0, H), and a[t+1] = c + T a[t] + R u[t] with u ~ N(0, Q).
 */
export interface StateSpaceSystem {
  /** Z, p x m. */
  readonly design: SystemMatrix;
  /** H, p x p; it may be singular. Default: zero. */
  readonly observationCovariance?: SystemMatrix;
  /** d, of length p. Default: zero. */
  readonly observationIntercept?: SystemVector;
  /** T, m x m. */
  readonly transition: SystemMatrix;
  /** R, m x g. Default: the identity. */
  readonly selection?: SystemMatrix;
  /** Q, g x g; it may be singular. */
  readonly stateCovariance: SystemMatrix;
  /** c, of length m. Default: zero. */
  readonly stateIntercept?: SystemVector;
  readonly initial?: InitialState;
  /** Default: state1, state2, ... */
  readonly stateNames?: readonly string[];
}

type KernelSystem = ReturnType<Kernels["structuralSystem"]>;
type Varying = KernelSystem["design"];

/** A checked system with its data, as the kernels take it. */
export interface Problem {
  readonly y: Dense;
  readonly system: KernelSystem;
  readonly diffuse: Int32Array;
  readonly initialMean: Float64Array;
  readonly initialCovariance: Dense;
}

const MAX_STATES = 2000;
const matrix = checkedLater("a matrix, or one for each period");
const vector = checkedLater("a vector, or one for each period");
const systemRules = {
  design: required(matrix),
  observationCovariance: matrix,
  observationIntercept: vector,
  transition: required(matrix),
  selection: matrix,
  stateCovariance: required(matrix),
  stateIntercept: vector,
  initial: record,
  stateNames: listOf(text),
};

function checkPeriods(name: string, given: number, needed: number): void {
  if (given >= needed) return;
  throw new DataError(
    "shape-mismatch",
    `${name} is given for ${count(given, "period")}, but the data and any forecast cover ${needed}.`,
  );
}

function toVarying(input: unknown, name: string, periods: number): Varying {
  if (typeof input === "number") return { stacked: toDense([[input]], name), count: 1 };
  if (!(Array.isArray(input) && Array.isArray(input[0]) && isList(input[0][0])))
    return { stacked: toDense(input, name), count: 1 };
  checkPeriods(name, input.length, periods);
  const { rows, cols } = toDense(input[0], `${name}[0]`);
  checkCells(periods * rows * cols, name);
  const values = new Float64Array(periods * rows * cols);
  for (let t = 0; t < periods; t++) {
    const at = `${name}[${t}]`;
    values.set(
      checkShape({ stacked: toDense(input[t], at), count: 1 }, at, rows, cols, "like the first").stacked.values,
      t * rows * cols,
    );
  }
  return { stacked: { rows: periods * rows, cols, values }, count: periods };
}

function checkShape(varying: Varying, name: string, rows: number, cols: number, reason: string): Varying {
  const given = [varying.stacked.rows / varying.count, varying.stacked.cols];
  if (given[0] === rows && given[1] === cols) return varying;
  throw new DataError("shape-mismatch", `${name} is ${given.join(" x ")}; it must be ${rows} x ${cols} (${reason}).`);
}

/** Returns a matrix with no rows if the vector is absent, one row if it is constant, or else one for each period. */
function toVectors(input: unknown, name: string, length: number, periods: number): Dense {
  if (input === undefined) return emptyDense(length);
  const varies = Array.isArray(input) && isList(input[0]);
  if (varies) checkPeriods(name, input.length, periods);
  const vectors = toDense(varies ? input.slice(0, periods) : [isList(input) ? input : [input]], name);
  if (vectors.cols === length) return vectors;
  throw new DataError("shape-mismatch", `${name} has ${count(vectors.cols, "element")}; it must have ${length}.`);
}

function diagonal(size: number, value: number): Varying {
  checkCells(size * size, "A square matrix of this size");
  const values = new Float64Array(size * size);
  for (let i = 0; i < size; i++) values[i * size + i] = value;
  return { stacked: { rows: size, cols: size, values }, count: 1 };
}

function toKernelSystem(system: StateSpaceSystem, { rows: periods, cols: p }: Dense): KernelSystem {
  const read = (name: "design" | "observationCovariance" | "transition" | "selection" | "stateCovariance"): Varying =>
    toVarying(system[name], name, periods);
  const transition = read("transition");
  const m = transition.stacked.cols;
  if (m === 0 || m > MAX_STATES)
    throw new DataError("shape-mismatch", `transition has ${m} states; it must have 1 to ${MAX_STATES}.`);
  const selection = system.selection === undefined ? diagonal(m, 1) : read("selection");
  const g = selection.stacked.cols;
  const noise = system.observationCovariance === undefined ? diagonal(p, 0) : read("observationCovariance");
  return {
    transition: checkShape(transition, "transition", m, m, "states x states"),
    design: checkShape(read("design"), "design", p, m, "series x states"),
    observationCovariance: checkShape(noise, "observationCovariance", p, p, "series x series"),
    selection: checkShape(selection, "selection", m, g, "states x shocks"),
    stateCovariance: checkShape(
      read("stateCovariance"),
      "stateCovariance",
      g,
      g,
      'shocks x shocks; "selection" maps shocks to states',
    ),
    observationIntercept: toVectors(system.observationIntercept, "observationIntercept", p, periods),
    stateIntercept: toVectors(system.stateIntercept, "stateIntercept", m, periods),
  };
}

export function toProblem(system: StateSpaceSystem, y: Dense): Problem {
  checkOptions("The system", system, systemRules);
  const checked = toKernelSystem(system, y);
  const m = checked.transition.stacked.cols;
  const { initial = {}, stateNames } = system;
  checkOptions("The system's initial state", initial, {
    diffuse: either(listOf(integer(0, m - 1)), oneOf("all")),
    mean: checkedLater("a vector"),
    covariance: checkedLater("a matrix"),
  });
  if (stateNames && (stateNames.length !== m || new Set(stateNames).size !== m)) {
    throw new DataError("shape-mismatch", `stateNames must hold ${count(m, "distinct name")}, one for each state.`);
  }
  const known = initial.covariance !== undefined;
  const diffuse = new Int32Array(known || initial.diffuse ? m : 0);
  if (initial.diffuse === "all") diffuse.fill(1);
  else for (const state of initial.diffuse ?? []) diffuse[state] = 1;
  const name = "initial.covariance";
  return {
    y,
    system: checked,
    diffuse,
    initialMean: toVectors(initial.mean ?? (known ? new Float64Array(m) : undefined), "initial.mean", m, 1).values,
    initialCovariance: known
      ? checkShape(toVarying(initial.covariance, name, 1), name, m, m, "states x states").stacked
      : emptyDense(),
  };
}

export function stateNamesOf(system: StateSpaceSystem, problem: Problem): readonly string[] {
  return system.stateNames ?? Array.from({ length: problem.system.transition.stacked.cols }, (_, j) => `state${j + 1}`);
}

/** Splits a kernel's matrix into `count` matrices of equal size. */
export function splitMatrices({ values }: Dense, count: number, rows: number, cols: number): number[][][] {
  return Array.from({ length: count }, (_, t) =>
    Array.from({ length: rows }, (_, i) => toNumbers(values, (t * rows + i) * cols, cols)),
  );
}

export function fromVarying({ stacked, count }: Varying): SystemMatrix {
  return count === 1 ? toRows(stacked) : splitMatrices(stacked, count, stacked.rows / count, stacked.cols);
}
