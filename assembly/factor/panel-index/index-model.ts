// Y(t) = B U(t) + noise and U(t + 1) = T U(t) + shocks, with an index U for each unit (Zirogiannis and Tripodis 2013).
// Row j p + i of Y is indicator i of unit j. The indices have unit variance, which sets the diagonal of the shocks' covariance.
import { asMatrix, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { LU } from "../../linalg/lu";
import { solveLyapunov } from "../../linalg/lyapunov";
import { gather } from "../../linalg/vectors";
import { Coupling } from "./kinds";

export class IndexForm {
  units: i32;
  /** Which parameter each entry is: of B, with a column for every unit or for the own one alone; of the noise variances; and of T's diagonal. */
  loadingSlots!: Int32Array;
  noiseSlots!: Int32Array;
  persistenceSlots!: Int32Array;
  /** The parameters of T, and then of Q, off the diagonal follow from here. */
  firstCoupling: i32;
  transition: Coupling;
  shocks: Coupling;
  /** Whether the shocks share one variance, so that the indices' variances are one on average only. */
  commonShocks: bool;
  /** The distances or the weights. */
  neighbors!: Dense;
  diffuse: bool;
  /** Whether each unit can be filtered alone. */
  separable: bool;
}

/** Fills in all but the diagonal from the parameters at `first`, and returns where the next ones are. */
function couple(target: Matrix, coupling: Coupling, symmetric: bool, neighbors: Matrix, x: Vector, first: i32): i32 {
  let next = first;
  for (let j = 0; coupling !== Coupling.None && j < target.rows; j++) {
    for (let l = 0, end = symmetric ? j : target.rows; l < end; l++) {
      if (l === j) continue;
      if (coupling === Coupling.Free) target.set(j, l, x.get(next++));
      else
        target.set(
          j,
          l,
          x.get(first) *
            (coupling === Coupling.Weights
              ? neighbors.get(j, l)
              : Math.exp(-neighbors.get(j, l) * Math.exp(-x.get(first + 1)))),
        );
      if (symmetric) target.set(l, j, target.get(j, l));
    }
  }
  return next + (coupling === Coupling.Weights ? 1 : coupling === Coupling.Distance ? 2 : 0);
}

/** T, Q and G = T G T' + Q. */
@final
export class IndexDynamics {
  constructor(
    readonly transition: Matrix,
    readonly shocks: Matrix,
    readonly covariance: Matrix,
  ) {}

  /** Null unless T is stable and Q positive definite. */
  static of(form: IndexForm, x: Vector): IndexDynamics | null {
    const n = form.units;
    const transition = Matrix.zeros(n, n);
    const shocks = Matrix.zeros(n, n);
    for (let j = 0; j < n; j++) transition.set(j, j, x.get(form.persistenceSlots[j]));
    couple(
      shocks,
      form.shocks,
      true,
      asMatrix(form.neighbors),
      x,
      couple(transition, form.transition, false, asMatrix(form.neighbors), x, form.firstCoupling),
    );
    const rest = solveLyapunov(transition, shocks);
    if (rest === null) return null;
    // The diagonal of G is linear in that of Q, through the sum of the squared elements of T's powers.
    const count = form.commonShocks ? 1 : n;
    const effects = Matrix.zeros(count, count);
    const lacking = Matrix.zeros(count, 1);
    for (let l = 0; l < count; l++) {
      const unit = Matrix.zeros(n, n);
      for (let j = l; j < n; j += count) unit.set(j, j, 1);
      const effect = <Matrix>solveLyapunov(transition, unit);
      for (let j = 0; j < n; j++) effects.add(j % count, l, effect.get(j, j));
    }
    for (let j = 0; j < n; j++) lacking.add(j % count, 0, 1 - rest.get(j, j));
    const variances = new LU(effects).solve(lacking);
    for (let j = 0; j < n; j++) shocks.set(j, j, variances.get(j % count, 0));
    return new Cholesky(shocks).ok
      ? new IndexDynamics(transition, shocks, <Matrix>solveLyapunov(transition, shocks))
      : null;
  }
}

/** B, with a column for each unit. */
export function fullLoadings(form: IndexForm, x: Vector): Matrix {
  const rows = form.noiseSlots.length;
  const values = gather(x, form.loadingSlots);
  if (values.length === rows * form.units) return Matrix.over(values, rows, form.units);
  const loadings = Matrix.zeros(rows, form.units);
  for (let row = 0; row < rows; row++) loadings.set(row, row / (rows / form.units), values.get(row));
  return loadings;
}
