// The default start (Durbin and Koopman 2012, section 5.6): nonstationary states are diffuse, and the others have
// their stationary distribution, with the mean a = c + T a and the covariance P = T P T' + R Q R'.
import { positionsOf, unflaggedPositions } from "../core/indices";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addToDiagonal, scaleMatrix } from "../linalg/elementwise";
import { generalEigenvalues } from "../linalg/general-eigen";
import { LU } from "../linalg/lu";
import { solveLyapunov } from "../linalg/lyapunov";
import { sandwich } from "../linalg/products";
import { scatter } from "../linalg/vectors";
import { InitialState, interceptAt } from "./model";
import { LinearSystem } from "./system";

/** A root whose modulus reaches this counts as a unit root, since eigenvalues are computed with rounding error. */
const UNIT_ROOT: f64 = 1 - 1e-9;

/**
 * Flags the states that have no stationary distribution. State j feeds state i if T_ij is not zero, and a loop is a
 * largest set of states that all feed one another. A loop with a unit or explosive root is flagged, with all that it feeds.
 */
export function findNonstationary(transition: Matrix): Int32Array {
  const m = transition.rows;
  const sources = new StaticArray<Int32Array>(m);
  for (let i = 0; i < m; i++) sources[i] = sourcesOf(transition, i);
  const flags = new Int32Array(m);
  for (let i = 0; i < m; i++) {
    const inLoop = new Int32Array(m);
    for (let j = 0; j < m; j++) inLoop[j] = sources[i][j] & sources[j][i];
    const loop = positionsOf(inLoop);
    if (loop[0] < i || generalEigenvalues(transition.select(loop, loop)).radius() < UNIT_ROOT) continue;
    for (let j = 0; j < m; j++) flags[j] |= sources[j][i];
  }
  return flags;
}

/** Flags state i and all that feed it, however indirectly. */
function sourcesOf(transition: Matrix, i: i32): Int32Array {
  const reached = new Int32Array(transition.rows);
  const pending = new Int32Array(transition.rows);
  reached[i] = 1;
  pending[0] = i;
  for (let count = 1; count > 0; ) {
    const state = pending[--count];
    for (let j = 0; j < reached.length; j++) {
      if (reached[j] || transition.get(state, j) === 0) continue;
      reached[j] = 1;
      pending[count++] = j;
    }
  }
  return reached;
}

/** A unit vector for each flagged state. */
export function diffuseDirections(flags: Int32Array): Matrix {
  const states = positionsOf(flags);
  const directions = Matrix.zeros(states.length, flags.length);
  for (let k = 0; k < states.length; k++) directions.set(k, states[k], 1);
  return directions;
}

/**
 * The flagged states are diffuse; the others have the stationary distribution of their own block of
 * the first period's transition. Returns null if that block has none.
 */
export function mixedStart(system: LinearSystem, diffuse: Int32Array): InitialState | null {
  const m = diffuse.length;
  const stable = unflaggedPositions(diffuse);
  const transition = system.transition.at(0).select(stable, stable);
  const noise = sandwich(system.selection.at(0), system.stateCovariance.at(0)).select(stable, stable);
  const stationary = solveLyapunov(transition, noise);
  if (stationary === null) return null;
  // The mean solves (I - T) a = c.
  const intercept = Matrix.uninitialized(stable.length, 1);
  for (let i = 0; i < stable.length; i++) intercept.set(i, 0, interceptAt(system.stateIntercept, 0, stable[i]));
  const level = new LU(addToDiagonal(scaleMatrix(transition, -1), 1)).solve(intercept);

  const mean = Vector.zeros(m);
  const covariance = Matrix.zeros(m, m);
  scatter(mean, stable, level.flat());
  covariance.place(stable, stable, stationary);
  return new InitialState(mean, covariance, diffuseDirections(diffuse));
}
