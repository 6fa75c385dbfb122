// Checks that a model's restrictions can hold, and that they identify its factors. Bai and Wang (2012, Propositions 1
// to 3) prove identification for their own schemes. Other restrictions need a test, which here is a local rank
// condition.
//
// For any invertible k x k matrix I + A, the factors (I + A) f give the same likelihood. To first order in A,
//
//   Lambda_l changes by -Lambda_l A,    Q by A Q + Q A',    Phi_l by A Phi_l - Phi_l A
//
// So each restriction that is to keep holding asks for g'vec(A) = 0, where vec runs along the rows. The factors are
// identified if only A = 0 meets all of them, that is, if M = sum of g g' / g'g (k^2 x k^2) is not singular. The rank
// of M is the same for almost all parameters, so it is taken at random ones. The symbols are those of gibbs-state.ts.
import { asMatrix } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { symmetricEigen } from "../../linalg/symmetric-eigen";
import { addScaled, norm } from "../../linalg/vectors";
import { normals } from "../../random/normal";
import { Stream } from "../../random/stream";
import { IdentifiedModel } from "./identified-model";
import { ShockForm } from "./kinds";
import { LoadingSpace } from "./restricted-loadings";

/** An eigenvalue of M below this share of the largest is rounding error. */
const RANK_TOLERANCE: f64 = 1e-11;

/** Each field is -1 if there is no such fault. */
export class RestrictionCheck {
  /** A group of linked series whose ties cannot all hold. */
  conflictingTies: i32 = -1;
  /** A group whose ties can hold, but not together with its signs. */
  conflictingSigns: i32 = -1;
  /**
   * Some of factor `source` can be added to factor `mixed` with no restriction broken. If they are one, its scale is
   * free.
   */
  mixed: i32 = -1;
  source: i32 = -1;
}

/**
 * The loading of series i on factor j at lag l changes by -sum_n Lambda_l[i, n] A[n, j]. Adds that to g, but for the
 * sign.
 */
function addLoadingEffect(gradient: Vector, loadings: Matrix, k: i32, cell: i32, weight: f64): void {
  const regressor = cell / loadings.cols;
  // A constant has no row in these loadings, and does not change.
  if (regressor >= loadings.rows) return;
  const j = regressor % k;
  for (let n = 0; n < k; n++) gradient.add(n * k + j, weight * loadings.get(regressor - j + n, cell % loadings.cols));
}

/** M += g g' / g'g. Then g is cleared for the next restriction. */
function addCondition(conditions: Matrix, gradient: Vector): void {
  const length = norm(gradient);
  for (let a = 0; a < gradient.length; a++)
    if (gradient.get(a) !== 0) addScaled(conditions.row(a), gradient.get(a) / (length * length), gradient);
  gradient.fill(0);
}

/** Adds a condition for each tie and for each fixed loading. */
function addLoadingConditions(conditions: Matrix, model: IdentifiedModel, loadings: Matrix): void {
  const k = model.shape.factors;
  const gradient = Vector.zeros(k * k);
  const onFactors = loadings.rowRange(0, k * (model.shape.loadingLags + 1));
  const isFree = new Int32Array(loadings.rows * loadings.cols);
  for (let g = 0; g < model.linked.length; g++) {
    const cells = model.linked[g].cells;
    const ties = asMatrix(model.linked[g].ties);
    for (let a = 0; a < cells.length; a++) isFree[cells[a]] = 1;
    for (let tie = 0; tie < ties.rows; tie++) {
      for (let a = 0; a < cells.length; a++) addLoadingEffect(gradient, onFactors, k, cells[a], ties.get(tie, a));
      addCondition(conditions, gradient);
    }
  }
  for (let cell = 0; cell < isFree.length; cell++) {
    if (!isFree[cell]) addLoadingEffect(gradient, onFactors, k, cell, 1);
    addCondition(conditions, gradient);
  }
}

/** Adds a condition for each fixed element of Q and of Phi. */
function addDynamicsConditions(conditions: Matrix, model: IdentifiedModel, stream: Stream): void {
  const k = model.shape.factors;
  const gradient = Vector.zeros(k * k);
  const variances = Vector.uninitialized(k);
  for (let j = 0; j < k; j++) variances.set(j, model.shockForm === ShockForm.Identity ? 1 : 1 + stream.uniform());
  for (let a = 0; a < k; a++) {
    for (let b = 0; b < k; b++) {
      // In a diagonal Q, the element (a, b) changes by A[a, b] Q_bb + A[b, a] Q_aa.
      if (model.shockForm === ShockForm.Identity || (a !== b && model.shockForm === ShockForm.Diagonal)) {
        gradient.add(a * k + b, variances.get(b));
        gradient.add(b * k + a, variances.get(a));
        addCondition(conditions, gradient);
      }
      // In a diagonal Phi it changes by A[a, b] (Phi_bb - Phi_aa), so A[a, b] must be zero.
      if (a !== b && model.diagonalDynamics && model.shape.lags > 0) conditions.add(a * k + b, a * k + b, 1);
    }
  }
}

export function checkRestrictions(model: IdentifiedModel): RestrictionCheck {
  const check = new RestrictionCheck();
  const k = model.shape.factors;
  // The stream is fixed, so that the verdict does not depend on the user's seed.
  const stream = new Stream(0, 0);
  const loadings = asMatrix(model.fixed).clone();
  for (let g = 0; g < model.linked.length; g++) {
    const space = new LoadingSpace(model.linked[g]);
    if (!space.consistent) check.conflictingTies = g;
    else if (!space.placeFeasible(loadings)) check.conflictingSigns = g;
    space.place(loadings, normals(stream, space.dimension));
  }
  const conditions = Matrix.zeros(k * k, k * k);
  addLoadingConditions(conditions, model, loadings);
  addDynamicsConditions(conditions, model, stream);
  const pairs = symmetricEigen(conditions);
  const last = pairs.values.length - 1;
  if (pairs.values.get(last) > RANK_TOLERANCE * max(pairs.values.get(0), 1)) return check;
  // The last eigenvector is an A that keeps all restrictions. Its largest element names the two factors.
  const mixing = pairs.vectors.row(last);
  let largest = 0;
  for (let c = 1; c <= last; c++) if (abs(mixing.get(c)) > abs(mixing.get(largest))) largest = c;
  check.mixed = largest / k;
  check.source = largest % k;
  return check;
}
