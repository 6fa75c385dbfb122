// The two directions of the VAR y(t) = A_1 y(t - 1) + ... + A_p y(t - p) + u(t) in k series: from y to u, and from u to y.
// The slopes are [A_1 ... A_p] (k x kp), and y has a row for each series.
import { Matrix } from "../core/matrix";
import { multiplyAdd } from "../linalg/contiguous";
import { transpose, transposeInto } from "../linalg/elementwise";
import { addProduct } from "../linalg/products";
import { lagged } from "./lags";

/** Returns u(t) = y(t) - A_1 y(t - 1) - ... - A_p y(t - p), for the periods from `first` on. */
export function lagResiduals(y: Matrix, slopes: Matrix, first: i32): Matrix {
  const residuals = lagged(y, first, 0).clone();
  for (let lag = 1; lag * y.rows <= slopes.cols; lag++) {
    addProduct(residuals, -1, slopes.block(0, (lag - 1) * y.rows, y.rows, y.rows), lagged(y, first, lag));
  }
  return residuals;
}

/**
 * Builds y from u. It works on paths, which have a row for each period, so that a period's p lags are contiguous in memory.
 * The rows are padded with zeros to a multiple of four series, which the loop computes together.
 */
@final
export class VarRecursion {
  readonly lags: i32;
  private readonly series: i32;
  /** A_p' above ... above A_1', each padded to the path's width, so that the rows match the lags as they lie in a path. */
  private readonly weights: Matrix;

  constructor(slopes: Matrix) {
    const k = slopes.rows;
    const lags = slopes.cols / k;
    const width = (k + 3) & ~3;
    const weights = Matrix.zeros(lags * width, width);
    for (let lag = 0; lag < lags; lag++)
      transposeInto(weights.block((lags - 1 - lag) * width, 0, k, k), slopes.block(0, lag * k, k, k));
    this.lags = lags;
    this.series = k;
    this.weights = weights;
  }

  /** Returns the path of series that are rows. */
  byPeriod(y: Matrix): Matrix {
    const path = Matrix.zeros(y.cols, this.weights.cols);
    transposeInto(path.block(0, 0, y.cols, y.rows), y);
    return path;
  }

  /** Returns the series of a path, as rows. */
  bySeries(path: Matrix): Matrix {
    return transpose(path.block(0, 0, path.rows, this.series));
  }

  /** The first p rows of the path hold the start, and the others hold u(t), which is overwritten by y(t). Returns the path. */
  run(path: Matrix): Matrix {
    const rowBytes = (<usize>path.cols) << 3;
    const pastBytes = rowBytes * this.lags;
    const weights = this.weights.data;
    for (let now = path.at(this.lags), end = path.at(path.rows); now < end; now += rowBytes) {
      for (let column: usize = 0; column < rowBytes; column += 32) {
        // Each pair of series has two running sums, which halves the chain of additions that the next period must wait for.
        let left = v128.load(now + column);
        let right = v128.load(now + column, 16);
        let nextLeft = f64x2.splat(0);
        let nextRight = nextLeft;
        for (let past = now - pastBytes, row = weights + column; past < now; past += 16, row += rowBytes << 1) {
          const value = v128.load64_splat(past);
          const next = v128.load64_splat(past, 8);
          left = multiplyAdd(left, value, v128.load(row));
          right = multiplyAdd(right, value, v128.load(row, 16));
          nextLeft = multiplyAdd(nextLeft, next, v128.load(row + rowBytes));
          nextRight = multiplyAdd(nextRight, next, v128.load(row + rowBytes, 16));
        }
        v128.store(now + column, f64x2.add(left, nextLeft));
        v128.store(now + column, f64x2.add(right, nextRight), 16);
      }
    }
    return path;
  }
}
