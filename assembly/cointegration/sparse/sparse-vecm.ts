import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { innerProduct, scaleBothSides, weighColumns, weighRows } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { apply } from "../../linalg/matrix-vector";
import { symmetricEigenvalues } from "../../linalg/symmetric-eigen";
import { addScaled, demean, norm } from "../../linalg/vectors";
import { changesOf } from "../../statistics/lags";
import { ErrorCorrection, VecmData, vecmDesign } from "../error-correction";
import { ErrorCorrectionRecord, toRecord } from "../vecm/vecm";
import { SparseData, SparseEstimate, SparseSettings } from "./estimator";

export class SparseProblem {
  /** Its only term, if it has one, is an unrestricted constant. */
  data!: VecmData;
  settings!: SparseSettings;
  /** Works on series whose changes have unit variance. */
  standardize: bool;
}

/** Series made ready for the estimator, and the way back to their units. */
@final
export class SparseSample {
  readonly data: SparseData;
  private readonly scales: Vector;
  private readonly inverseScales: Vector;
  /** Of the lagged changes, the lagged levels and the changes. */
  private readonly means: Vector;

  constructor(
    private readonly problem: SparseProblem,
    y: Matrix,
  ) {
    const q = y.rows;
    const terms = problem.data.system.terms.rows;
    const scales = Vector.uninitialized(q).fill(1);
    const inverseScales = scales.clone();
    for (let i = 0; problem.standardize && i < q; i++) {
      const changes = changesOf(y.rowRange(i, 1)).row(0);
      demean(changes);
      scales.set(i, norm(changes) / sqrt(<f64>changes.length));
      inverseScales.set(i, 1 / scales.get(i));
    }
    const whole = vecmDesign(problem.data, weighRows(y.clone(), inverseScales));
    const design = whole.rowRange(terms, whole.rows - terms);
    const means = Vector.zeros(design.rows);
    for (let i = 0; terms > 0 && i < design.rows; i++) means.set(i, demean(design.row(i)));
    const lagged = design.rows - 2 * q;
    this.data = new SparseData(
      design.rowRange(lagged + q, q),
      design.rowRange(0, lagged),
      design.rowRange(lagged, q),
      problem.settings.gamma < 0,
    );
    this.scales = scales;
    this.inverseScales = inverseScales;
    this.means = means;
  }

  /** Vectors in the data's units, as the estimator sees them. */
  scaled(vectors: Matrix): Matrix {
    return weighColumns(vectors, this.scales);
  }

  precisionOf(estimate: SparseEstimate): Matrix {
    return scaleBothSides(estimate.precision, this.inverseScales);
  }

  modelOf(estimate: SparseEstimate): ErrorCorrection {
    const q = this.scales.length;
    const lagged = estimate.gamma.cols;
    const terms = this.problem.data.system.terms.rows;
    const shortRun = Matrix.uninitialized(q, terms + lagged);
    const constant = addScaled(
      this.means.part(lagged + q, q).clone(),
      -1,
      apply(estimate.gamma, this.means.part(0, lagged)),
    );
    if (terms > 0)
      shortRun.setColumn(
        0,
        addScaled(constant, -1, apply(estimate.loadings, apply(estimate.vectors, this.means.part(lagged, q)))),
      );
    for (let j = 0; j < lagged; j += q)
      shortRun.block(0, terms + j, q, q).copyFrom(weighColumns(estimate.gamma.block(0, j, q, q), this.inverseScales));
    const covariance = scaleBothSides(new Cholesky(estimate.precision).inverse(), this.scales);
    return new ErrorCorrection(
      weighRows(estimate.loadings.clone(), this.scales),
      weighColumns(estimate.vectors, this.inverseScales),
      weighRows(shortRun, this.scales),
      covariance,
    );
  }
}

/**
 * The criterion of Bunea, She and Wegkamp (2011): the number of eigenvalues of the fit of Y - Gamma X on Z that pass
 * 2 s^2 (q + rank Z). Where Z fits exactly, s^2 is the penalized fit's.
 */
function selectedRank(data: SparseData, estimate: SparseEstimate, constant: i32): i32 {
  const longRun = estimate.longRunPart();
  const basis = Basis.spanning(data.z);
  const degrees = longRun.cols - constant - basis.size;
  const errors = degrees > 0 ? basis.residualsOf(longRun) : estimate.residuals();
  const variance =
    innerProduct(errors, errors) / <f64>(longRun.rows * (degrees > 0 ? longRun.cols - basis.size : longRun.cols));
  const values = symmetricEigenvalues(rowGram(rowProducts(longRun, basis.rows)));
  let rank = 0;
  while (rank < values.length && values.get(rank) >= 2 * variance * <f64>(longRun.rows + basis.size)) rank++;
  return rank;
}

export class SparseRecord {
  model!: ErrorCorrectionRecord;
  precision!: Dense;
  betaPenalties!: Float64Array;
  gammaPenalty: f64;
  precisionPenalty: f64;
  iterations: i32;
  converged: bool;
  /** The rank that the criterion gives for this fit. */
  selectedRank: i32;
}

/** Null if the residuals become collinear. */
export function fitSparseVecm(problem: SparseProblem, rank: i32): SparseRecord | null {
  const sample = new SparseSample(problem, asMatrix(problem.data.system.y));
  const estimate = new SparseEstimate(sample.data, problem.settings, rank, true).fit();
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
