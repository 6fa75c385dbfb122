// The clusters of series whose errors move together, each of which one more factor could fit. The search for peaks
// tries them. If the innovations of series i were a factor, the log-likelihood would rise by about T / 2 times
//
//   gain_i = -sum over the other series n of log(1 - r_in^2)
//
// where r is the correlation of two series' innovations. The symbols are those of gibbs-state.ts.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { centerRows, gatherRows } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addScaled, demean, norm, scale } from "../../linalg/vectors";
import { residualsOf } from "./gibbs-errors";
import { FactorState } from "./gibbs-state";

/** The work grows with the square of the series, so of more than this only evenly spaced ones are used. */
const MOST_SERIES = 600;
/** 1 - r^2 counts as at least this, since series may be exact copies. */
const LEAST_UNEXPLAINED: f64 = 1e-3;

@inline
function unexplained(correlation: f64): f64 {
  return max(1 - correlation * correlation, LEAST_UNEXPLAINED);
}

@final
export class ErrorClusters {
  /** e (N x T), and psi(L) e (N x (T - q)), both scaled so that the rows of the second have length one. */
  private readonly errors: Matrix;
  private readonly innovations: Matrix;

  constructor(x: Matrix, state: FactorState) {
    const errors = centerRows(residualsOf(x, state.loadings, state.regressors()));
    const innovations = Matrix.uninitialized(x.rows, x.cols - state.shape.errorLags);
    for (let i = 0; i < x.rows; i++) {
      demean(state.filterInto(innovations.row(i), errors.row(i), i));
      const length = norm(innovations.row(i));
      scale(errors.row(i), length > 0 ? 1 / length : 0);
      scale(innovations.row(i), length > 0 ? 1 / length : 0);
    }
    this.errors = errors;
    this.innovations = innovations;
  }

  /**
   * Returns the paths of up to `count` clusters among the given series, the most promising first. A path is the sum of
   * the series' errors, with the weights r / (1 - r^2) that a factor's estimate gives them.
   */
  pathsAmong(all: Int32Array, count: i32): Matrix {
    const series = new Int32Array(min(all.length, MOST_SERIES));
    for (let a = 0; a < series.length; a++) series[a] = all[(a * all.length) / series.length];
    const correlations = rowGram(gatherRows(this.innovations, series));
    const gains = Vector.zeros(series.length);
    for (let a = 0; a < series.length; a++) {
      // A series weighs as much in its own cluster as its closest partner does.
      let closest: f64 = 0;
      for (let b = 0; b < series.length; b++) {
        if (b === a) continue;
        gains.add(a, -Math.log(unexplained(correlations.get(a, b))));
        closest = max(closest, abs(correlations.get(a, b)));
      }
      correlations.set(a, a, closest);
    }
    const paths = Matrix.zeros(min(count, series.length >> 1), this.errors.cols);
    for (let c = 0; c < paths.rows; c++) {
      let center = 0;
      for (let a = 1; a < series.length; a++) if (gains.get(a) > gains.get(center)) center = a;
      for (let a = 0; a < series.length; a++) {
        const correlation = correlations.get(center, a);
        addScaled(paths.row(c), correlation / unexplained(correlation), this.errors.row(series[a]));
        // The members of this cluster should not be the center of the next.
        gains.set(a, gains.get(a) * (1 - abs(correlation)) * (1 - abs(correlation)));
      }
      gains.set(center, -1);
    }
    return paths;
  }
}
