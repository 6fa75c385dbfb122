// The panel factor model of Zirogiannis and Tripodis (2013, equations 1 and 2), with p indicators for each of J units
// (their theta) over n periods, and one index for each unit:
//
//   Y(t) = B U(t) + e(t),          e ~ N(0, D)      Y is Jp x 1, B is Jp x J, and D is diagonal
//   U(t + 1) = T U(t) + eta(t),    eta ~ N(0, Q)    U is J x 1, and T and Q are J x J
//
// Row j p + i of Y is indicator i of unit j. Section 2.5 lists which entries of B, D, T and Q the units may share, or
// must have zero. Here all parameters lie in one vector: the loadings, the noise variances, the diagonal of T, and then
// the other entries of T and of Q. An entry's slot is the position of its parameter, so entries that are shared have
// one slot.
//
// The indices have unit variance, which for one unit gives Q = 1 - phi^2 (equation 38). The paper has no such rule for
// linked units. Here the diagonal of Q is set so that G = T G T' + Q has ones on its diagonal. The paper also leaves
// open how the links fall with distance; kinds.ts has our forms.
import { asMatrix, Dense } from "../../core/boundary";
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { LU } from "../../linalg/lu";
import { solveLyapunov } from "../../linalg/lyapunov";
import { gather } from "../../linalg/vectors";
import { Bounds } from "../../optimize/bounds";
import { Coupling } from "./kinds";

export class IndexForm {
  /** J. */
  units: i32;
  /** The slots of B, row by row. A row has J of them with cross loadings, and otherwise only that of its own unit. */
  loadingSlots!: Int32Array;
  /** The slots of the diagonal of D (Jp), and of the diagonal of T (J). */
  noiseSlots!: Int32Array;
  persistenceSlots!: Int32Array;
  /**
   * The unit of each parameter: its indicator's standard deviation for a loading, that indicator's variance for a noise
   * variance, and otherwise one.
   */
  scales!: Float64Array;
  /** The slot from which the parameters off the diagonal of T follow, and after them those of Q. */
  firstCoupling: i32;
  /** The forms of T and of Q off their diagonals. */
  transition: Coupling;
  shocks: Coupling;
  /** Whether the diagonal of Q is one number, so that the indices' variances are one on average only. */
  commonShocks: bool;
  /** The distances or the weights between the units (J x J), if a coupling needs them. */
  neighbors!: Dense;
  /** Whether U(1) has a diffuse prior, as in section 4.3. Otherwise it is N(0, G). */
  diffuse: bool;
  /** Whether nothing links the units, so that each can be filtered alone. */
  separable: bool;
}

/** The loadings fill the slots before that of the first noise variance. */
export function loadingCount(form: IndexForm): i32 {
  return form.noiseSlots[0];
}

export function hasCrossLoadings(form: IndexForm): bool {
  return form.loadingSlots.length > form.noiseSlots.length;
}

/** Returns B (Jp x J). */
export function fullLoadings(form: IndexForm, parameters: Vector): Matrix {
  const rows = form.noiseSlots.length;
  const values = gather(parameters, form.loadingSlots);
  if (hasCrossLoadings(form)) return Matrix.over(values, rows, form.units);
  const p = rows / form.units;
  const loadings = Matrix.zeros(rows, form.units);
  for (let row = 0; row < rows; row++) loadings.set(row, row / p, values.get(row));
  return loadings;
}

/** A search needs no bounds, since the likelihood is -Infinity wherever the parameters are not allowed. */
export function unbounded(size: i32): Bounds {
  return new Bounds(Vector.uninitialized(size).fill(-Infinity), Vector.uninitialized(size).fill(Infinity));
}

/** T has an entry for each ordered pair of units. Q is symmetric, so only its lower triangle has parameters. */
enum Symmetry {
  None,
  Symmetric,
}

/** Returns a J x J matrix with a zero diagonal, whose other entries come from the next parameters of the cursor. */
function couplingMatrix(form: IndexForm, coupling: Coupling, symmetry: Symmetry, cursor: Cursor): Matrix {
  const links = Matrix.zeros(form.units, form.units);
  if (coupling === Coupling.None) return links;
  const neighbors = asMatrix(form.neighbors);
  const strength = coupling === Coupling.Free ? 0 : cursor.take();
  const inverseRange = coupling === Coupling.Distance ? Math.exp(-cursor.take()) : 0;
  for (let j = 0; j < form.units; j++) {
    for (let l = 0, end = symmetry === Symmetry.Symmetric ? j : form.units; l < end; l++) {
      if (l === j) continue;
      if (coupling === Coupling.Free) links.set(j, l, cursor.take());
      else if (coupling === Coupling.Weights) links.set(j, l, strength * neighbors.get(j, l));
      else links.set(j, l, strength * Math.exp(-neighbors.get(j, l) * inverseRange));
      if (symmetry === Symmetry.Symmetric) links.set(l, j, links.get(j, l));
    }
  }
  return links;
}

/**
 * Fills in the diagonal of Q, which is zero so far, so that diag(G) = 1. Returns false if T is not stable. G is linear
 * in Q:
 *
 *   diag(G) = diag(G_0) + E diag(Q)
 *
 * where G_0 belongs to Q as it is so far, and column l of E is diag(G) for a Q whose only nonzero entry is Q_ll = 1. If
 * the units share one variance, those J equations are added up to one.
 */
function setShockVariances(form: IndexForm, transition: Matrix, shocks: Matrix): bool {
  const units = form.units;
  const fromCovariances = solveLyapunov(transition, shocks);
  if (fromCovariances === null) return false;
  const unknowns = form.commonShocks ? 1 : units;
  const effects = Matrix.zeros(unknowns, unknowns);
  for (let l = 0; l < unknowns; l++) {
    const unitShocks = Matrix.zeros(units, units);
    for (let j = l; j < units; j += unknowns) unitShocks.set(j, j, 1);
    const effect = <Matrix>solveLyapunov(transition, unitShocks);
    for (let j = 0; j < units; j++) effects.add(j % unknowns, l, effect.get(j, j));
  }
  const shortfalls = Matrix.zeros(unknowns, 1);
  for (let j = 0; j < units; j++) shortfalls.add(j % unknowns, 0, 1 - fromCovariances.get(j, j));
  const variances = new LU(effects).solve(shortfalls);
  for (let j = 0; j < units; j++) shocks.set(j, j, variances.get(j % unknowns, 0));
  return true;
}

/** T, Q and the indices' stationary covariance G = T G T' + Q (equation 8). */
@final
export class IndexDynamics {
  constructor(
    readonly transition: Matrix,
    readonly shocks: Matrix,
    readonly covariance: Matrix,
  ) {}

  /** Returns the dynamics of all units, or null unless T is stable and Q is positive definite. */
  static of(form: IndexForm, parameters: Vector): IndexDynamics | null {
    const cursor = new Cursor(parameters);
    cursor.position = form.firstCoupling;
    const transition = couplingMatrix(form, form.transition, Symmetry.None, cursor);
    const shocks = couplingMatrix(form, form.shocks, Symmetry.Symmetric, cursor);
    for (let j = 0; j < form.units; j++) transition.set(j, j, parameters.get(form.persistenceSlots[j]));
    if (!setShockVariances(form, transition, shocks) || !new Cholesky(shocks).ok) return null;
    return new IndexDynamics(transition, shocks, <Matrix>solveLyapunov(transition, shocks));
  }

  /** Returns the dynamics of a unit that nothing links to others: T = phi, Q = 1 - phi^2 and G = 1. */
  static ofUnit(phi: f64): IndexDynamics {
    const dynamics = new IndexDynamics(Matrix.identity(1), Matrix.identity(1), Matrix.identity(1));
    dynamics.transition.set(0, 0, phi);
    dynamics.shocks.set(0, 0, 1 - phi * phi);
    return dynamics;
  }
}
