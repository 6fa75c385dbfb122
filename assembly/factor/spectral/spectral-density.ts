// The spectral density as users see it: S(w) / (2 pi), as in step 2 of Trucios et al. (2019, section 2.2). See spectrum.ts for the symbols.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { CommonSpectra, Spectra, SpectralProblem } from "./spectrum";

const TWO_PI: f64 = 2 * Math.PI;

export class SpectralRecord {
  /** w_0, ..., w_M */
  frequencies!: Float64Array;
  /** The two parts of the density, with a block of n rows for each frequency. */
  real!: Dense;
  imaginary!: Dense;
  /** C_0, ..., C_M, in blocks of n rows. */
  commonAutocovariances!: Dense;
  /** The leading eigenvalues of the density    ((M + 1) x q) */
  eigenvalues!: Dense;
}

/** Takes q = `count` dynamic components. Returns null if the eigensolver does not converge. */
export function spectralDensity(problem: SpectralProblem, count: i32): SpectralRecord | null {
  const spectra = Spectra.of(asMatrix(problem.series), problem.robustness, problem.bandwidth);
  const common = CommonSpectra.of(spectra, count);
  if (common === null) return null;
  const n = problem.series.rows;
  const frequencies = new Float64Array(spectra.frequencies);
  const real = Matrix.uninitialized(spectra.frequencies * n, n);
  const imaginary = Matrix.uninitialized(spectra.frequencies * n, n);
  const autocovariances = Matrix.uninitialized(spectra.frequencies * n, n);
  const eigenvalues = Matrix.uninitialized(spectra.frequencies, count);
  const start = mark();
  for (let l = 0; l < spectra.frequencies; l++) {
    frequencies[l] = spectra.frequency(l);
    const columns = spectra.density(l);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++) {
        real.set(l * n + i, j, columns.get(j, 2 * i) / TWO_PI);
        imaginary.set(l * n + i, j, columns.get(j, 2 * i + 1) / TWO_PI);
      }
    }
    for (let k = 0; k < count; k++) eigenvalues.set(l, k, common.eigenvalues.get(l, k) / TWO_PI);
    autocovariances.rowRange(l * n, n).copyFrom(common.autocovariance(l));
    release(start);
  }
  return {
    frequencies,
    real: toDense(real),
    imaginary: toDense(imaginary),
    commonAutocovariances: toDense(autocovariances),
    eigenvalues: toDense(eigenvalues),
  };
}
