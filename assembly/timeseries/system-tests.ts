// Tests of the residuals u(t) of a system of k equations over n periods (Lutkepohl 2005).
import { asMatrix, Dense } from "../core/boundary";
import { Basis } from "../linalg/basis";
import { centerRows, innerProduct } from "../linalg/elementwise";
import { rowProducts } from "../linalg/long-rows";
import { lagged } from "../statistics/lags";
import { jarqueBera } from "../statistics/residual-tests";

export class SystemTests {
  /** Q = n sum over j of tr(C_j' C_0^-1 C_j C_0^-1), where C_j is the autocovariance at lag j. It has no small-sample adjustment. */
  portmanteau: f64;
  /** The sum of Jarque and Bera's statistic over the orthogonalized residuals. It depends on the order of the series. */
  normality: f64;
}

/** The residuals are rows (k x n), and the portmanteau test covers the lags 1 to `lags`. */
export function testSystemResiduals(residuals: Dense, lags: i32): SystemTests {
  const n = <f64>residuals.cols;
  const centered = centerRows(asMatrix(residuals).clone());
  // W = L^-1 U, where L L' = U U' = n C_0, so that the rows of W are orthonormal    (k x n)
  const orthonormal = Basis.spanning(centered).rows;
  let portmanteau: f64 = 0;
  for (let lag = 1; lag <= lags; lag++) {
    // R_j = sum over t of w(t) w(t - j)'    (k x k), for which tr(R_j' R_j) is the trace in Q
    const correlations = rowProducts(lagged(orthonormal, lag, 0), lagged(orthonormal, lag, lag));
    portmanteau += n * innerProduct(correlations, correlations);
  }
  let normality: f64 = 0;
  for (let i = 0; i < orthonormal.rows; i++) normality += jarqueBera(orthonormal.row(i));
  return { portmanteau, normality };
}
