// Lag-window spectral densities, without the factor 1 / (2 pi), and their dynamic principal components (Forni et al. 2000).
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { gatherRows, scaleMatrix } from "../../linalg/elementwise";
import { leadingHermitianEigen } from "../../linalg/hermitian-eigen";
import { rowProductsInto } from "../../linalg/long-rows";
import { addCrossProduct } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { addScaled, difference, scale, shift, sum } from "../../linalg/vectors";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { lagged } from "../../statistics/lags";
import { qn } from "../../statistics/robust/qn";
import { RobustScale } from "../../statistics/robust/wrapping";
import { Scaling } from "../../statistics/scaling";
import { Robustness } from "./kinds";

const VECTOR_TOLERANCE: f64 = 1e-11;
const VALUE_TOLERANCE: f64 = 1e-4;

export class SpectralProblem {
  /** A row for each. */
  series!: Dense;
  robustness: Robustness;
  /** M, the last lag with any weight. */
  bandwidth: i32;
}

@final
export class Spectra {
  private constructor(
    /** The standardized series, outliers and all. */
    readonly x: Matrix,
    readonly scaling: Scaling,
    /** Row k is G_k, the mean of x(t) x(t - k)', laid flat. */
    private readonly autocovariances: Matrix,
  ) {}

  static of(y: Matrix, robustness: Robustness, bandwidth: i32): Spectra {
    const n = y.rows;
    const z = y.clone();
    const robust = new Scaling(Vector.uninitialized(n), Vector.uninitialized(n));
    for (let i = 0; robustness !== Robustness.None && i < n; i++) {
      const spread = new RobustScale(y.row(i));
      robust.means.set(i, spread.center);
      robust.deviations.set(i, spread.scale);
      // A series that is constant but for a few values would be wrapped to nothing.
      if (robustness === Robustness.Wrapping && isFlat(spread.wrap(z.row(i)))) z.row(i).copyFrom(y.row(i));
    }
    const scaling = robustness === Robustness.MaGenton ? robust : Scaling.applyToRows(z, true);
    const x = y.clone();
    for (let i = 0; i < n; i++) scale(shift(x.row(i), -scaling.means.get(i)), 1 / scaling.deviations.get(i));
    const autocovariances = Matrix.uninitialized(bandwidth + 1, n * n);
    for (let lag = 0; lag <= bandwidth; lag++) {
      const g = Matrix.over(autocovariances.row(lag), n, n);
      if (robustness === Robustness.MaGenton) setRobustCovariances(g, x, lag);
      else scaleMatrix(rowProductsInto(g, lagged(z, lag, 0), lagged(z, lag, lag)), 1 / <f64>z.cols);
    }
    return new Spectra(x, scaling, autocovariances);
  }

  /** Those from 0 to pi; the others mirror them. */
  get frequencies(): i32 {
    return this.autocovariances.rows;
  }

  get covariance(): Matrix {
    return Matrix.over(this.autocovariances.row(0), this.x.rows, this.x.rows);
  }

  frequency(l: i32): f64 {
    return (2 * Math.PI * <f64>l) / <f64>(2 * this.frequencies - 1);
  }

  /** Of a frequency and its mirror image, in a mean over all. */
  weight(l: i32): f64 {
    return (l === 0 ? 1.0 : 2.0) / <f64>(2 * this.frequencies - 1);
  }

  /** The sum over |k| <= M of (1 - |k| / (M + 1)) G_k exp(-i k w). Row j is its column j, in pairs. */
  density(l: i32): Matrix {
    const n = this.x.rows;
    const density = Matrix.uninitialized(n, 2 * n);
    const start = mark();
    const weights = Matrix.uninitialized(2, this.frequencies);
    for (let k = 0; k < weights.cols; k++) {
      const window = k === 0 ? 0.5 : 1 - <f64>k / <f64>weights.cols;
      weights.set(0, k, window * Math.cos(<f64>k * this.frequency(l)));
      weights.set(1, k, window * Math.sin(<f64>k * this.frequency(l)));
    }
    const halves = combineRows(weights, this.autocovariances);
    const even = Matrix.over(halves.row(0), n, n);
    const odd = Matrix.over(halves.row(1), n, n);
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) {
        density.set(j, 2 * i, even.get(j, i) + even.get(i, j));
        density.set(j, 2 * i + 1, odd.get(j, i) - odd.get(i, j));
      }
    }
    release(start);
    return density;
  }
}

function isFlat(x: Vector): bool {
  for (let t = 1; t < x.length; t++) if (x.get(t) !== x.get(0)) return false;
  return true;
}

/** Ma and Genton (2000), for series of unit scale. */
function setRobustCovariances(target: Matrix, x: Matrix, lag: i32): void {
  const now = lagged(x, lag, 0);
  const before = lagged(x, lag, lag);
  const start = mark();
  for (let i = 0; i < x.rows; i++) {
    for (let j = 0; j < (lag > 0 ? x.rows : i + 1); j++) {
      const together = qn(addScaled(now.row(i).clone(), 1, before.row(j)));
      const apart = qn(difference(now.row(i), before.row(j)));
      target.set(i, j, lag === 0 && i === j ? 1 : (together * together - apart * apart) / 4);
      if (lag === 0) target.set(j, i, target.get(i, j));
      release(start);
    }
    progress(0, NaN);
  }
}

/** The part of each density that its leading eigenpairs span. */
@final
export class CommonSpectra {
  private constructor(
    private readonly spectra: Spectra,
    /** A row for each frequency. */
    readonly eigenvalues: Matrix,
    /** For each frequency and pair: the real and the imaginary part of the vector, times the root of its weighted value. */
    private readonly parts: Matrix,
  ) {}

  /** Null if there is no convergence. */
  static of(spectra: Spectra, count: i32): CommonSpectra | null {
    const eigenvalues = Matrix.uninitialized(spectra.frequencies, count);
    const parts = Matrix.uninitialized(2 * count * spectra.frequencies, spectra.x.rows);
    const start = mark();
    for (let l = 0; l < spectra.frequencies; l++) {
      const pairs = leadingHermitianEigen(spectra.density(l), count, VECTOR_TOLERANCE);
      if (pairs === null) return null;
      eigenvalues.row(l).copyFrom(pairs.values);
      for (let k = 0; k < count; k++) {
        const root = sqrt(spectra.weight(l) * max(pairs.values.get(k), 0));
        for (let at = 0; at < 2 * parts.cols; at++)
          parts.set(2 * (l * count + k) + (at & 1), at >> 1, root * pairs.vectors.get(k, at));
      }
      release(start);
    }
    return new CommonSpectra(spectra, eigenvalues, parts);
  }

  /** C_k, the mean over frequencies of the common density times exp(i k w). */
  autocovariance(lag: i32): Matrix {
    const parts = this.parts;
    const found = Matrix.zeros(parts.cols, parts.cols);
    const start = mark();
    const turned = parts.clone();
    for (let row = 0; row < parts.rows; row += 2) {
      const angle = <f64>lag * this.spectra.frequency(row / (2 * this.eigenvalues.cols));
      addScaled(scale(turned.row(row), Math.cos(angle)), -Math.sin(angle), parts.row(row + 1));
      addScaled(scale(turned.row(row + 1), Math.cos(angle)), Math.sin(angle), parts.row(row));
    }
    addCrossProduct(found, 1, turned, parts);
    release(start);
    return found;
  }
}

export class SpectralRecord {
  /** The rows of each frequency's `density`, and then those of each lag's C_k. */
  densities!: Dense;
  commonAutocovariances!: Dense;
  eigenvalues!: Dense;
}

/** Null if there is no convergence. */
export function spectralDensity(problem: SpectralProblem, count: i32): SpectralRecord | null {
  const spectra = Spectra.of(asMatrix(problem.series), problem.robustness, problem.bandwidth);
  const common = CommonSpectra.of(spectra, count);
  if (common === null) return null;
  const n = problem.series.rows;
  const densities = Matrix.uninitialized(spectra.frequencies * n, 2 * n);
  const autocovariances = Matrix.uninitialized(spectra.frequencies * n, n);
  const start = mark();
  for (let l = 0; l < spectra.frequencies; l++) {
    densities.rowRange(l * n, n).copyFrom(spectra.density(l));
    autocovariances.rowRange(l * n, n).copyFrom(common.autocovariance(l));
    release(start);
  }
  return {
    densities: toDense(densities),
    commonAutocovariances: toDense(autocovariances),
    eigenvalues: toDense(common.eigenvalues),
  };
}

/**
 * V(k) of Hallin and Liska (2007): the mean variance that 0 to `most` dynamic components leave. It has a row for each of
 * `sizes`, which are the first series after a shuffle. Null if there is no convergence.
 */
export function unexplainedSpectra(problem: SpectralProblem, sizes: Int32Array, most: i32, seed: f64): Dense | null {
  const series = gatherRows(asMatrix(problem.series), shuffled(new Stream(<u64>seed, 0), problem.series.rows));
  const spectra = Spectra.of(series, problem.robustness, problem.bandwidth);
  const found = Matrix.zeros(sizes.length, most + 1);
  const start = mark();
  for (let l = 0; l < spectra.frequencies; l++) {
    const density = spectra.density(l);
    const inner = mark();
    for (let j = 0; j < sizes.length; j++) {
      const n = sizes[j];
      const pairs = leadingHermitianEigen(density.block(0, 0, n, 2 * n), most, VALUE_TOLERANCE);
      if (pairs === null) return null;
      // A stride two longer makes the real diagonal a column.
      let rest = sum(new Matrix(density.data, n, 1, density.stride + 2).column(0));
      for (let k = 0; k <= most; k++) {
        found.add(j, k, (spectra.weight(l) * rest) / <f64>n);
        if (k < most) rest -= pairs.values.get(k);
      }
      release(inner);
    }
    progress(0, NaN);
    release(start);
  }
  return toDense(found);
}
