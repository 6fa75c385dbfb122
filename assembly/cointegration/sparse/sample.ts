// Prepares series for the sparse estimator, and takes its estimates back to their units.
//
// The penalties of Wilms and Croux (2016) depend on the units of the data. By default we estimate on D^-1 y_t, where
// the diagonal D holds the standard deviations of the changes. A constant is not penalized, so it is removed with the
// means of Y, X and Z. With a tilde for the estimates on the scaled series:
//
//   alpha = D alpha~,    beta' = beta~' D^-1,    Gamma_j = D Gamma~_j D^-1,    Omega = D^-1 Omega~ D^-1
//   constant = D (mean Y - Gamma~ mean X - alpha~ beta~' mean Z)
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { centerRows, scaleBothSides, weighColumns, weighRows } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { addScaled, demean, norm } from "../../linalg/vectors";
import { changesOf } from "../../statistics/lags";
import { VecmData, vecmDesign } from "../design";
import { ErrorCorrection } from "../error-correction";
import { isChosen, SparseData, SparseEstimate, SparseSettings } from "./estimator";

export class SparseProblem {
  /** The only term that the data may have is a free constant. */
  data!: VecmData;
  settings!: SparseSettings;
  /** Scales the series so that their changes have unit variance. Otherwise D = I, as in the paper. */
  standardize: bool;
}

/** Stacks X, Z and Y for the series y. */
function designWithoutTerms(data: VecmData, y: Matrix): Matrix {
  const design = vecmDesign(data, y);
  return design.rowRange(data.system.terms.rows, design.rows - data.system.terms.rows);
}

/** Stacks X, Z and Y for the series y, less their means if there is a constant. */
export function centeredDesign(data: VecmData, y: Matrix): Matrix {
  const design = designWithoutTerms(data, y);
  return data.system.terms.rows > 0 ? centerRows(design) : design;
}

@final
export class SparseSample {
  readonly data: SparseData;
  /** The diagonals of D and of D^-1. */
  private readonly scales: Vector;
  private readonly inverseScales: Vector;
  /** The means of the scaled X, Z and Y, in that order. They are zero if there is no constant. */
  private readonly means: Vector;

  /** The series y are the problem's own, or those of a bootstrap draw. */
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
    const design = designWithoutTerms(problem.data, weighRows(y.clone(), inverseScales));
    const means = Vector.zeros(design.rows);
    for (let i = 0; terms > 0 && i < design.rows; i++) means.set(i, demean(design.row(i)));
    this.data = new SparseData(design, q, isChosen(problem.settings.gamma));
    this.scales = scales;
    this.inverseScales = inverseScales;
    this.means = means;
  }

  /** Returns beta~' = beta' D, for vectors in the data's units. */
  scaled(vectors: Matrix): Matrix {
    return weighColumns(vectors, this.scales);
  }

  /** Returns Omega in the data's units. */
  precisionOf(estimate: SparseEstimate): Matrix {
    return scaleBothSides(estimate.precision, this.inverseScales);
  }

  /** Returns the model in the data's units. */
  modelOf(estimate: SparseEstimate): ErrorCorrection {
    const q = this.scales.length;
    const terms = this.problem.data.system.terms.rows;
    const shortRun = Matrix.uninitialized(q, terms + estimate.gamma.cols);
    if (terms > 0) shortRun.setColumn(0, this.scaledConstant(estimate));
    for (let j = 0; j < estimate.gamma.cols; j += q)
      shortRun.block(0, terms + j, q, q).copyFrom(weighColumns(estimate.gamma.block(0, j, q, q), this.inverseScales));
    return new ErrorCorrection(
      weighRows(estimate.loadings.clone(), this.scales),
      weighColumns(estimate.vectors, this.inverseScales),
      weighRows(shortRun, this.scales),
      scaleBothSides(new Cholesky(estimate.precision).inverse(), this.scales),
    );
  }

  /** Returns the constant of the scaled series. */
  private scaledConstant(estimate: SparseEstimate): Vector {
    const q = this.scales.length;
    const meanX = this.means.part(0, estimate.gamma.cols);
    const meanZ = this.means.part(meanX.length, q);
    const constant = this.means.part(meanX.length + q, q).clone();
    addScaled(constant, -1, apply(estimate.gamma, meanX));
    return addScaled(constant, -1, apply(estimate.loadings, apply(estimate.vectors, meanZ)));
  }
}
