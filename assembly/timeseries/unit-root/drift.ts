// Whether series drift. The changes of k series, which are rows, follow a VAR with a constant c and other terms d(t):
//
//   dy(t) = c + D d(t) + G_1 dy(t - 1) + ... + G_q dy(t - q) + e(t),    Var e(t) = Sigma.
//
// There is no drift if c = 0. The levels are left out, since a spurious relation among them could stand in for c.
import { asMatrix, Dense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Basis, triangularFactor } from "../../linalg/basis";
import { stack } from "../../linalg/elementwise";
import { solveLowerVector } from "../../linalg/triangular";
import { dot } from "../../linalg/vectors";
import { lagLogDeterminants, orderByCriterion } from "../../statistics/lag-order";
import { changesOf, lagDesign, lagged, trendTerms } from "../../statistics/lags";

const BY_QR = true;

export class DriftRecord {
  /** Hotelling's statistic for c = 0. It is NaN if the changes are collinear or are fitted exactly. */
  statistic: f64;
  /** The degrees of freedom of Sigma's estimate. */
  degrees: i32;
}

/** Returns the q from 0 to `maxLags` that a criterion with this penalty for each coefficient chooses. */
export function orderOfChanges(changes: Matrix, terms: Matrix, maxLags: i32, penalty: f64): i32 {
  const logDeterminants = lagLogDeterminants(changes, terms, maxLags);
  return orderByCriterion(logDeterminants, 0, penalty, changes.rows, changes.cols - maxLags);
}

/** `otherTerms` holds d(t) for all the periods of y. */
export function driftStatistic(y: Dense, otherTerms: Dense, maxLags: i32, penalty: f64): DriftRecord {
  const k = y.rows;
  const changes = changesOf(asMatrix(y));
  const terms = stack(lagged(asMatrix(otherTerms), 1, 0), trendTerms(1, changes.cols));
  const lags = orderOfChanges(changes, terms, maxLags, penalty);
  const design = lagDesign(changes, lags, terms, lags);
  const regressors = Basis.spanning(design.rowRange(0, design.rows - k));
  const degrees = design.cols - regressors.size;
  const residuals = design.rowRange(design.rows - k, k);
  const constant = terms.rows - 1;
  const lower = triangularFactor(design, BY_QR);
  if (lower === null) return { statistic: NaN, degrees };
  // With E E' = L L', this is L^-1 c.    (k)
  const whitened = solveLowerVector(
    lower.block(regressors.size, regressors.size, k, k),
    regressors.regressRows(residuals).column(constant),
  );
  // Var c = Sigma / h^2, where h is the length of the constant's residual on d(t). The usual variance takes out the
  // lagged changes too. That is the same if c = 0, but under a strong drift they all but explain the constant.
  const h = lower.get(constant, constant);
  return { statistic: h * h * <f64>degrees * dot(whitened, whitened), degrees };
}
