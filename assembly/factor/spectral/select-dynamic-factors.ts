// The number of common shocks by the logarithmic criterion of Hallin and Liska (2007), as in Trucios et al. (2019, section 2.3).
// With a robust density it is the criterion of their section 4.1. The symbols are those of spectrum.ts.
//
// For a subpanel of n series, the variance that k dynamic components leave is, as in equation (11),
//   V(k) = (1 / n) times the mean over the frequencies of (tr S(w) - the k largest eigenvalues of S(w)).
// With m = min(n, M^2, sqrt(T / M)), the penalties for each component are
//   p1 = (sqrt(M / T) + 1 / M^2 + 1 / n) log m,    p2 = 1 / sqrt(m),    p3 = log(m) / m.
// The series are shuffled once, and each subpanel is the first n of them over all T periods. The penalty is tuned in stable-choice.ts.
import { mark, release } from "../../core/arena";
import { asMatrix } from "../../core/boundary";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { gatherRows } from "../../linalg/elementwise";
import { leadingHermitianEigen } from "../../linalg/hermitian-eigen";
import { sum } from "../../linalg/vectors";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { StableChoice, stableChoice } from "../stable-choice";
import { HallinLiskaPenalty } from "./kinds";
import { Spectra, SpectralProblem } from "./spectrum";

/** The eigensolver's tolerance can be loose, since only eigenvalues are used and their error is about the square of the vectors'. */
const VALUE_TOLERANCE: f64 = 1e-4;
/** A V(k) below this share of V(0) is rounding error, or comes from a robust density's negative eigenvalues. It has no usable log. */
const LEAST_UNEXPLAINED: f64 = 1e-10;

export class HallinLiskaProblem {
  spectral!: SpectralProblem;
  /** The number of series in each subpanel. The last is the whole panel. */
  sizes!: Int32Array;
  maxFactors: i32;
  penalty: HallinLiskaPenalty;
  stableSteps: i32;
  seed: f64;
}

export class HallinLiskaRecord {
  /** This is null if a single component fits some subpanel exactly, which leaves nothing to choose. */
  choice: StableChoice | null;
  /** 1 - V(k) / V(0) for the whole panel. */
  explained!: Float64Array;
}

/** V(0), ..., V(maxFactors), in a row for each subpanel. Returns null if the eigensolver does not converge. */
function unexplainedVariances(spectra: Spectra, sizes: Int32Array, maxFactors: i32): Matrix | null {
  const unexplained = Matrix.zeros(sizes.length, maxFactors + 1);
  const start = mark();
  for (let l = 0; l < spectra.frequencies; l++) {
    const density = spectra.density(l);
    const afterDensity = mark();
    for (let j = 0; j < sizes.length; j++) {
      // A subpanel's density is the leading block of the whole panel's.
      const n = sizes[j];
      const pairs = leadingHermitianEigen(density.block(0, 0, n, 2 * n), maxFactors, VALUE_TOLERANCE);
      if (pairs === null) return null;
      // The real parts of the diagonal lie one row and two columns apart, so this view sums to the trace.
      let remainder = sum(new Matrix(density.data, n, 1, density.stride + 2).column(0));
      for (let k = 0; k <= maxFactors; k++) {
        unexplained.add(j, k, (spectra.weight(l) * remainder) / <f64>n);
        if (k < maxFactors) remainder -= pairs.values.get(k);
      }
      release(afterDensity);
    }
    progress(0, NaN);
    release(start);
  }
  return unexplained;
}

/** How many of V(0), V(1), ... have a usable log in every subpanel. */
function usableColumns(unexplained: Matrix): i32 {
  for (let k = 0; k < unexplained.cols; k++)
    for (let j = 0; j < unexplained.rows; j++)
      if (!(unexplained.get(j, k) > LEAST_UNEXPLAINED * unexplained.get(j, 0))) return k;
  return unexplained.cols;
}

/** p1, p2 or p3. */
function penaltyOf(penalty: HallinLiskaPenalty, n: f64, bandwidth: f64, periods: f64): f64 {
  const m = min(min(n, bandwidth * bandwidth), sqrt(periods / bandwidth));
  if (penalty === HallinLiskaPenalty.P1)
    return (sqrt(bandwidth / periods) + 1 / (bandwidth * bandwidth) + 1 / n) * Math.log(m);
  return penalty === HallinLiskaPenalty.P2 ? 1 / sqrt(m) : Math.log(m) / m;
}

/** Returns null if the eigensolver does not converge. */
export function hallinLiska(problem: HallinLiskaProblem): HallinLiskaRecord | null {
  const spectral = problem.spectral;
  const sizes = problem.sizes;
  const order = shuffled(new Stream(<u64>problem.seed, 0), spectral.series.rows);
  const spectra = Spectra.of(gatherRows(asMatrix(spectral.series), order), spectral.robustness, spectral.bandwidth);
  const unexplained = unexplainedVariances(spectra, sizes, problem.maxFactors);
  if (unexplained === null) return null;

  const whole = unexplained.row(sizes.length - 1);
  const explained = new Float64Array(whole.length);
  for (let k = 0; k < whole.length; k++) explained[k] = 1 - whole.get(k) / whole.get(0);
  const usable = usableColumns(unexplained);
  if (usable < 2) return { choice: null, explained };

  const penalties = Vector.uninitialized(sizes.length);
  for (let j = 0; j < sizes.length; j++)
    penalties.set(j, penaltyOf(problem.penalty, sizes[j], spectral.bandwidth, spectral.series.cols));
  return {
    choice: stableChoice(unexplained.block(0, 0, sizes.length, usable), penalties, problem.stableSteps),
    explained,
  };
}
