// The lag-window estimate of a spectral density, and its dynamic principal components (Forni, Hallin, Lippi and Reichlin 2000).
// These are steps 2 and 3 of Trucios et al. (2019, section 2.2), and with robust autocovariances their equation (16).
//
// For n standardized series x, in rows over T periods, with the autocovariances G_k and the bandwidth M,
//   S(w) = sum over |k| <= M of (1 - |k| / (M + 1)) G_k exp(-i k w),    at w_l = 2 pi l / (2 M + 1) for l = -M, ..., M.
// The common part of S(w) is that of its q leading eigenpairs (lambda, p), and has the autocovariances
//   C_k = (1 / (2 M + 1)) sum over l and the eigenpairs of lambda p p* exp(i k w_l).
//
// We leave out the paper's factor 1 / (2 pi), which cancels in C_k. Only l = 0, ..., M are computed, as S(-w) is the conjugate of S(w).
import { mark, release } from "../../core/arena";
import { Dense } from "../../core/boundary";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scaleMatrix } from "../../linalg/elementwise";
import { leadingHermitianEigen } from "../../linalg/hermitian-eigen";
import { rowProductsInto } from "../../linalg/long-rows";
import { addCrossProduct } from "../../linalg/products";
import { combineRows } from "../../linalg/row-combinations";
import { addScaled, difference, scale, shift } from "../../linalg/vectors";
import { lagged } from "../../statistics/lags";
import { qn } from "../../statistics/robust/qn";
import { RobustScale } from "../../statistics/robust/wrapping";
import { Scaling } from "../../statistics/scaling";
import { Robustness } from "./kinds";

/** The eigensolver's tolerance. It is tight because the errors of the vectors pass into C_k in full. */
const VECTOR_TOLERANCE: f64 = 1e-11;
/** Tells `Scaling.applyToRows` to divide by the standard deviations. */
const TO_UNIT_VARIANCE = true;

export class SpectralProblem {
  /** The series in their own units    (n x T) */
  series!: Dense;
  robustness: Robustness;
  /** M, the last lag with any weight. */
  bandwidth: i32;
}

@final
export class Spectra {
  private constructor(
    /** The series less their centers and over their scales, which may be robust ones. Outliers are left in. */
    readonly x: Matrix,
    readonly scaling: Scaling,
    /** Row k is G_k = (1 / T) sum over t of x(t) x(t - k)', or its robust form, laid flat. */
    private readonly autocovariances: Matrix,
  ) {}

  static of(y: Matrix, robustness: Robustness, bandwidth: i32): Spectra {
    const n = y.rows;
    // The plain and the wrapped autocovariances are those of z. Wrapping, which is equation (17), comes before standardizing.
    const z = y.clone();
    const robust = new Scaling(Vector.uninitialized(n), Vector.uninitialized(n));
    for (let i = 0; robustness !== Robustness.None && i < n; i++) {
      const spread = new RobustScale(y.row(i));
      robust.means.set(i, spread.center);
      robust.deviations.set(i, spread.scale);
      // A series that is constant but for a few values would be wrapped to a constant, so it is left as it is.
      if (robustness === Robustness.Wrapping && isFlat(spread.wrap(z.row(i)))) z.row(i).copyFrom(y.row(i));
    }
    const scaling = robustness === Robustness.MaGenton ? robust : Scaling.applyToRows(z, TO_UNIT_VARIANCE);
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

  /** M + 1, the number of frequencies from 0 to pi. */
  get frequencies(): i32 {
    return this.autocovariances.rows;
  }

  /** G_0 */
  get covariance(): Matrix {
    return Matrix.over(this.autocovariances.row(0), this.x.rows, this.x.rows);
  }

  /** w_l */
  frequency(l: i32): f64 {
    return (2 * Math.PI * <f64>l) / <f64>(2 * this.frequencies - 1);
  }

  /** The weight of w_l in a mean over all 2 M + 1 frequencies, in which it also stands for -w_l. */
  weight(l: i32): f64 {
    return (l === 0 ? 1.0 : 2.0) / <f64>(2 * this.frequencies - 1);
  }

  /** S(w_l), as n x 2 n. Row j holds its column j, with the real and the imaginary part of each element side by side. */
  density(l: i32): Matrix {
    const n = this.x.rows;
    const density = Matrix.uninitialized(n, 2 * n);
    const start = mark();
    // As G_-k = G_k', S = (A + A') + i (B' - B), where A and B sum the weighted G_k cos(k w) and G_k sin(k w) over k >= 0.
    // G_0 enters both A and A', so it has half its weight.
    const weights = Matrix.uninitialized(2, this.frequencies);
    for (let k = 0; k < weights.cols; k++) {
      const window = k === 0 ? 0.5 : 1 - <f64>k / <f64>weights.cols;
      weights.set(0, k, window * Math.cos(<f64>k * this.frequency(l)));
      weights.set(1, k, window * Math.sin(<f64>k * this.frequency(l)));
    }
    const halves = combineRows(weights, this.autocovariances);
    const cosines = Matrix.over(halves.row(0), n, n);
    const sines = Matrix.over(halves.row(1), n, n);
    for (let j = 0; j < n; j++) {
      for (let i = 0; i < n; i++) {
        density.set(j, 2 * i, cosines.get(j, i) + cosines.get(i, j));
        density.set(j, 2 * i + 1, sines.get(j, i) - sines.get(i, j));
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

/**
 * G_k by Ma and Genton (2000), for series of unit scale: with a = x_i(t) and b = x_j(t - k), its element (i, j) is
 * (Qn(a + b)^2 - Qn(a - b)^2) / 4. As in Trucios et al. (2019), nothing is done to make the result positive definite.
 */
function setRobustCovariances(target: Matrix, x: Matrix, lag: i32): void {
  const current = lagged(x, lag, 0);
  const earlier = lagged(x, lag, lag);
  const start = mark();
  for (let i = 0; i < x.rows; i++) {
    for (let j = 0; j < (lag > 0 ? x.rows : i + 1); j++) {
      const ofSum = qn(addScaled(current.row(i).clone(), 1, earlier.row(j)));
      const ofDifference = qn(difference(current.row(i), earlier.row(j)));
      target.set(i, j, lag === 0 && i === j ? 1 : (ofSum * ofSum - ofDifference * ofDifference) / 4);
      if (lag === 0) target.set(j, i, target.get(i, j));
      release(start);
    }
    progress(0, NaN);
  }
}

/** The common part of the density at each frequency. */
@final
export class CommonSpectra {
  private constructor(
    private readonly spectra: Spectra,
    /** The leading eigenvalues    ((M + 1) x q) */
    readonly eigenvalues: Matrix,
    /** Two rows a and b for each frequency and eigenpair, with a + i b = sqrt(weight lambda) p. */
    private readonly parts: Matrix,
  ) {}

  /** Takes q = `count` eigenpairs. Returns null if the eigensolver does not converge. */
  static of(spectra: Spectra, count: i32): CommonSpectra | null {
    const eigenvalues = Matrix.uninitialized(spectra.frequencies, count);
    const parts = Matrix.uninitialized(2 * count * spectra.frequencies, spectra.x.rows);
    const start = mark();
    for (let l = 0; l < spectra.frequencies; l++) {
      const pairs = leadingHermitianEigen(spectra.density(l), count, VECTOR_TOLERANCE);
      if (pairs === null) return null;
      eigenvalues.row(l).copyFrom(pairs.values);
      for (let k = 0; k < count; k++) {
        // A density by Ma and Genton's covariances can have negative eigenvalues.
        const root = sqrt(spectra.weight(l) * max(pairs.values.get(k), 0));
        for (let at = 0; at < 2 * parts.cols; at++)
          parts.set(2 * (l * count + k) + (at & 1), at >> 1, root * pairs.vectors.get(k, at));
      }
      release(start);
    }
    return new CommonSpectra(spectra, eigenvalues, parts);
  }

  /** C_k for k = `lag`    (n x n) */
  autocovariance(lag: i32): Matrix {
    const parts = this.parts;
    const autocovariance = Matrix.zeros(parts.cols, parts.cols);
    const start = mark();
    // The real part of exp(i k w) (a + i b) (a - i b)' is (a cos(k w) - b sin(k w)) a' + (b cos(k w) + a sin(k w)) b'.
    const shifted = parts.clone();
    for (let row = 0; row < parts.rows; row += 2) {
      const angle = <f64>lag * this.spectra.frequency(row / (2 * this.eigenvalues.cols));
      addScaled(scale(shifted.row(row), Math.cos(angle)), -Math.sin(angle), parts.row(row + 1));
      addScaled(scale(shifted.row(row + 1), Math.cos(angle)), Math.sin(angle), parts.row(row));
    }
    addCrossProduct(autocovariance, 1, shifted, parts);
    release(start);
    return autocovariance;
  }
}
