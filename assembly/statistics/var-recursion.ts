import { Matrix } from "../core/matrix";
import { multiplyAdd } from "../linalg/contiguous";
import { transpose, transposeInto } from "../linalg/elementwise";
import { addProduct } from "../linalg/products";
import { lagged } from "./lags";

/** y(t) - [A_1 ... A_p] (y(t - 1), ..., y(t - p)) for the periods from `first` on. */
export function lagResiduals(y: Matrix, slopes: Matrix, first: i32): Matrix {
  const residuals = lagged(y, first, 0).clone();
  for (let lag = 1; lag * y.rows <= slopes.cols; lag++) {
    addProduct(residuals, -1, slopes.block(0, (lag - 1) * y.rows, y.rows, y.rows), lagged(y, first, lag));
  }
  return residuals;
}

/** Runs a VAR on paths that have a row for each period, padded with zeros to a multiple of four series. */
@final
export class VarRecursion {
  readonly lags: i32;
  private readonly series: i32;
  /** A row for each element of the past as it lies in a path: the oldest lag first. */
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

  /** A path from series that are rows, and back. */
  byPeriod(y: Matrix): Matrix {
    const path = Matrix.zeros(y.cols, this.weights.cols);
    transposeInto(path.block(0, 0, y.cols, y.rows), y);
    return path;
  }

  bySeries(path: Matrix): Matrix {
    return transpose(path.block(0, 0, path.rows, this.series));
  }

  /** The first rows are the start, and the others hold shocks, to which the lags' terms are added. Returns the path. */
  run(path: Matrix): Matrix {
    const rowBytes = (<usize>path.cols) << 3;
    const pastBytes = rowBytes * this.lags;
    const weights = this.weights.data;
    for (let now = path.at(this.lags), end = path.at(path.rows); now < end; now += rowBytes) {
      for (let column: usize = 0; column < rowBytes; column += 32) {
        // Two sums for each pair of series keep the wait for the latest values short.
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
