// The sparse error-correction model of Wilms and Croux (2016) at one rank, and the rank that their Section 4 selects
// from that fit. The estimator and its symbols are in estimator.ts. The bindings repeat the selection until it settles.
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Basis } from "../../linalg/basis";
import { innerProduct } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { symmetricEigenvalues } from "../../linalg/symmetric-eigen";
import { ErrorCorrectionRecord, toRecord } from "../error-correction-record";
import { Reporting, SparseData, SparseEstimate } from "./estimator";
import { SparseProblem, SparseSample } from "./sample";

export class SparseRecord {
  model!: ErrorCorrectionRecord;
  /** Omega */
  precision!: Dense;
  /** lambda1 for each vector, lambda2 and lambda3. They refer to the scaled series. */
  betaPenalties!: Float64Array;
  gammaPenalty: f64;
  precisionPenalty: f64;
  iterations: i32;
  converged: bool;
  /** The rank that the criterion selects, given this fit's Gamma. */
  selectedRank: i32;
}

/**
 * The rank selection criterion of Bunea, She and Wegkamp (2011). With Y~ = Y - Gamma X, P the projection on the rows
 * of Z and l their rank, it counts the eigenvalues of Y~ P Y~' that reach
 *
 *   mu = 2 S^2 (q + l),    S^2 = |Y~ - Y~ P|^2 / (q (n - l)).
 *
 * If Z and the terms leave no degrees of freedom, that S^2 is zero or undefined, and we take |E|^2 / (q n) instead.
 */
function selectedRank(data: SparseData, estimate: SparseEstimate, terms: i32): i32 {
  const longRun = estimate.longRunPart();
  const q = longRun.rows;
  const n = longRun.cols;
  const levels = Basis.spanning(data.z);
  const l = levels.size;
  const fitsExactly = n - terms - l <= 0;
  const errors = fitsExactly ? estimate.residuals() : levels.residualsOf(longRun);
  const variance = innerProduct(errors, errors) / <f64>(q * (fitsExactly ? n : n - l));
  const threshold = 2 * variance * <f64>(q + l);
  const eigenvalues = symmetricEigenvalues(rowGram(rowProducts(longRun, levels.rows)));
  let rank = 0;
  while (rank < q && eigenvalues.get(rank) >= threshold) rank++;
  return rank;
}

/** Returns null if the residuals become collinear. */
export function fitSparseVecm(problem: SparseProblem, rank: i32): SparseRecord | null {
  const sample = new SparseSample(problem, asMatrix(problem.data.system.y));
  const estimate = new SparseEstimate(sample.data, problem.settings, rank, Reporting.EachCycle).fit();
  if (!estimate.regular) return null;
  return {
    model: toRecord(problem.data, sample.modelOf(estimate)),
    precision: toDense(sample.precisionOf(estimate)),
    betaPenalties: toArray(estimate.betaPenalties),
    gammaPenalty: estimate.gammaPenalty,
    precisionPenalty: estimate.precisionPenalty,
    iterations: estimate.iterations,
    converged: estimate.converged,
    selectedRank: selectedRank(sample.data, estimate, problem.data.system.terms.rows),
  };
}
