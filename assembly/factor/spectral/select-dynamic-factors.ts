// The number of common shocks by the logarithmic criterion of Hallin and Liska (2007), as in Trucios et al. (2019, section 2.3).
// With a robust density it is the criterion of their section 4.1. The symbols are those of spectrum.ts.
//
// For a subpanel of n series, the variance that k dynamic components leave is, as in equation (11),
//   V(k) = (1 / n) times the mean over the frequencies of (tr S(w) - the k largest eigenvalues of S(w)).
// With m = min(n, M^2, sqrt(T / M)), the penalties for each component are
//   p1 = (sqrt(M / T) + 1 / M^2 + 1 / n) log m,    p2 = 1 / sqrt(m),    p3 = log(m) / m.
// The series are shuffled once, and each subpanel is the first n of them over all T periods. The penalty is tuned in stable-choice.ts.
//
// Unless that choice is clear, several orderings vote on it, as in vote.ts.
import { mark, release } from "../../core/arena";
import { asMatrix } from "../../core/boundary";
import { progress } from "../../core/host";
import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { gatherRows } from "../../linalg/elementwise";
import { leadingHermitianEigen } from "../../linalg/hermitian-eigen";
import { sum } from "../../linalg/vectors";
import { shuffled } from "../../random/positions";
import { Stream } from "../../random/stream";
import { StableChoice, stableChoice } from "../stable-choice";
import { isClear, Vote, votingOrders } from "../vote";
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
  /** The number of orderings that vote. With one, the shuffle of the seed decides alone. */
  orderings: i32;
  seed: f64;
}

export class HallinLiskaRecord {
  /** This is null if a single component fits some subpanel exactly, which leaves nothing to choose. */
  choice: StableChoice | null;
  /** 1 - V(k) / V(0) for the whole panel. */
  explained!: Float64Array;
  /** How many orderings chose 0, 1, ... shocks. It is empty if there was no vote. */
  votes!: Int32Array;
}

/** The density of the series in the given order. Its elements are complex, and take two columns each. */
function reordered(density: Matrix, order: Int32Array): Matrix {
  const columns = new Int32Array(2 * order.length);
  for (let at = 0; at < columns.length; at++) columns[at] = 2 * order[at >> 1] + (at & 1);
  return density.select(order, columns);
}

/** Adds one frequency's part of V(0), V(1), ... for the first n series. Returns false if the eigensolver does not converge. */
function addUnexplained(unexplained: Vector, density: Matrix, n: i32, weight: f64): bool {
  const start = mark();
  const maxFactors = unexplained.length - 1;
  // A subpanel's density is the leading block of the whole panel's.
  const pairs = leadingHermitianEigen(density.block(0, 0, n, 2 * n), maxFactors, VALUE_TOLERANCE);
  if (pairs === null) return false;
  // The real parts of the diagonal lie one row and two columns apart, so this view sums to the trace.
  let remainder = sum(new Matrix(density.data, n, 1, density.stride + 2).column(0));
  for (let k = 0; k <= maxFactors; k++) {
    unexplained.add(k, (weight * remainder) / <f64>n);
    if (k < maxFactors) remainder -= pairs.values.get(k);
  }
  release(start);
  return true;
}

/**
 * For each of the `orders`, V(0), ..., V(maxFactors) in a row for each subpanel. Returns null if the eigensolver does not
 * converge.
 */
function unexplainedVariances(spectra: Spectra, orders: Int32Array[], problem: HallinLiskaProblem): Matrix[] | null {
  const sizes = problem.sizes;
  const whole = sizes.length - 1;
  const unexplained: Matrix[] = [];
  for (let r = 0; r < orders.length; r++) unexplained.push(Matrix.zeros(sizes.length, problem.maxFactors + 1));
  const start = mark();
  for (let l = 0; l < spectra.frequencies; l++) {
    const density = spectra.density(l);
    const afterDensity = mark();
    for (let r = 0; r < orders.length; r++) {
      const ordered = reordered(density, orders[r]);
      // The whole panel has the same eigenvalues in any order, so they are found for the first order alone.
      for (let j = 0; j < (r === 0 ? sizes.length : whole); j++)
        if (!addUnexplained(unexplained[r].row(j), ordered, sizes[j], spectra.weight(l))) return null;
      progress(0, NaN);
      release(afterDensity);
    }
    release(start);
  }
  for (let r = 1; r < orders.length; r++) unexplained[r].row(whole).copyFrom(unexplained[0].row(whole));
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

/** Overwrites `unexplained`. Returns null if a single component fits some subpanel exactly. */
function choiceOf(unexplained: Matrix, problem: HallinLiskaProblem): StableChoice | null {
  const usable = usableColumns(unexplained);
  if (usable < 2) return null;
  const spectral = problem.spectral;
  const penalties = Vector.uninitialized(unexplained.rows);
  for (let j = 0; j < penalties.length; j++)
    penalties.set(j, penaltyOf(problem.penalty, problem.sizes[j], spectral.bandwidth, spectral.series.cols));
  return stableChoice(unexplained.block(0, 0, unexplained.rows, usable), penalties, problem.stableSteps);
}

/** Returns null if the eigensolver does not converge. */
export function hallinLiska(problem: HallinLiskaProblem): HallinLiskaRecord | null {
  const spectral = problem.spectral;
  const order = shuffled(new Stream(<u64>problem.seed, 0), spectral.series.rows);
  const spectra = Spectra.of(gatherRows(asMatrix(spectral.series), order), spectral.robustness, spectral.bandwidth);
  const asShuffled = unexplainedVariances(spectra, [range(order.length)], problem);
  if (asShuffled === null) return null;

  const whole = asShuffled[0].row(problem.sizes.length - 1);
  const explained = new Float64Array(whole.length);
  for (let k = 0; k < whole.length; k++) explained[k] = 1 - whole.get(k) / whole.get(0);
  const choice = choiceOf(asShuffled[0], problem);
  const record: HallinLiskaRecord = { choice, explained, votes: new Int32Array(0) };
  if (choice === null || problem.orderings === 1 || isClear(choice, problem.maxFactors, problem.stableSteps))
    return record;

  const asOrdered = unexplainedVariances(spectra, votingOrders(spectra.x, problem.orderings), problem);
  if (asOrdered === null) return null;
  const vote = new Vote(problem.maxFactors);
  for (let r = 0; r < asOrdered.length; r++) vote.add(choiceOf(asOrdered[r], problem));
  record.choice = vote.outcome(choice);
  record.votes = vote.counts();
  return record;
}
