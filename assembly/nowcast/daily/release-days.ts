// The days that share a pattern of releases, as one sweep of the sampler sees them. The symbols are those of
// daily-model.ts, with o the series that the pattern shows.
import { asVector } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky, logDeterminant } from "../../linalg/cholesky";
import { innerProduct } from "../../linalg/elementwise";
import { rowGram, rowProducts } from "../../linalg/long-rows";
import { applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, dot } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { ScaleMove } from "../../mcmc/scale-move";
import { ReleasePattern } from "./daily-model";
import { addFormProduct, LinearForms } from "./linear-forms";

@final
export class ReleaseDays {
  readonly series: Int32Array;
  /** y (o x days) */
  private readonly y: Matrix;
  /** The growth of each subject (subjects x days), once `readGrowth` has been called. */
  private readonly x: Matrix;
  /** u = y - b x (o x days), once `findResiduals` has been called. */
  readonly residuals: Matrix;

  constructor(
    private readonly pattern: ReleasePattern,
    /** P = Sigma_oo^-1 */
    readonly precision: Matrix,
  ) {
    const days = pattern.values.length / pattern.series.length;
    this.series = pattern.series;
    this.y = Matrix.over(asVector(pattern.values), pattern.series.length, days);
    this.x = Matrix.uninitialized(pattern.forms.length / days, days);
    this.residuals = Matrix.uninitialized(pattern.series.length, days);
  }

  /**
   * Each day adds -u'P u / 2 to the log density of z. With u = y - B x, where B has each series' loading in the column
   * of its subject (o x subjects), that is x'B'P y - x'B'P B x / 2.
   */
  addToGrowth(density: BandedNormal, forms: LinearForms, loadings: Vector): void {
    const subjects = this.pattern.subjects;
    const numbers = this.pattern.forms;
    const days = this.y.cols;
    for (let a = 0; a < this.x.rows; a++) {
      // These are row a of B'P, of B'P B and of B'P y.
      const weights = Vector.zeros(subjects.length);
      for (let i = 0; i < subjects.length; i++)
        if (subjects[i] === a) addScaled(weights, loadings.get(this.series[i]), this.precision.row(i));
      const quadratic = Vector.zeros(this.x.rows);
      for (let j = 0; j < subjects.length; j++)
        quadratic.add(subjects[j], weights.get(j) * loadings.get(this.series[j]));
      const linear = applyTransposed(this.y, weights);
      for (let b = 0; b < this.x.rows; b++)
        for (let day = 0; day < days; day++) {
          const once = a === b ? linear.get(day) : 0;
          addFormProduct(density, forms, numbers[a * days + day], numbers[b * days + day], quadratic.get(b), once);
        }
    }
  }

  /** The log density of the releases at x = 0, without its power of 2 pi: (days log det P - sum of y'P y) / 2. */
  logDensityAtZero(): f64 {
    const determinant = logDeterminant(new Cholesky(this.precision).lower);
    return 0.5 * (<f64>this.y.cols * determinant - innerProduct(this.precision, rowGram(this.y)));
  }

  /** `values` has the value of every form. */
  readGrowth(values: Vector): void {
    const x = this.x.flat();
    const forms = this.pattern.forms;
    for (let at = 0; at < x.length; at++) x.set(at, values.get(forms[at]));
  }

  /**
   * Adds these days to the conditional N(K^-1 c, K^-1) of the indicators' loadings:
   *   K_ij = P_ij x_i'x_j
   *   c_i = sum over j of P_ij x_i'y_j, with y_j - x_j for an estimate of GDP, whose loading is known to be 1.
   */
  addToLoadings(precision: Matrix, linear: Vector, estimates: i32): void {
    const series = this.series;
    const subjects = this.pattern.subjects;
    const xx = rowGram(this.x);
    const xy = rowProducts(this.x, this.y);
    for (let i = 0; i < series.length; i++) {
      const row = series[i] - estimates;
      if (row < 0) continue;
      for (let j = 0; j < series.length; j++) {
        const column = series[j] - estimates;
        const squares = this.precision.get(i, j) * xx.get(subjects[i], subjects[j]);
        linear.add(row, this.precision.get(i, j) * xy.get(subjects[i], j) - (column < 0 ? squares : 0));
        if (column >= 0) precision.add(row, column, squares);
      }
    }
  }

  findResiduals(loadings: Vector): void {
    this.residuals.copyFrom(this.y);
    for (let i = 0; i < this.series.length; i++)
      addScaled(this.residuals.row(i), -loadings.get(this.series[i]), this.x.row(this.pattern.subjects[i]));
  }

  /**
   * When growth is multiplied by c and the indicators' loadings are divided by it, only the estimates' errors change.
   * The errors become u + e - c e, where e is x for an estimate and zero for an indicator.
   */
  addToScale(move: ScaleMove, estimates: i32): void {
    const series = this.series;
    const subjects = this.pattern.subjects;
    for (let i = 0; i < series.length && series[i] < estimates; i++) {
      const e = this.x.row(subjects[i]);
      for (let j = 0; j < series.length; j++) {
        const weight = this.precision.get(i, j);
        const squares = series[j] < estimates ? weight * dot(e, this.x.row(subjects[j])) : 0;
        move.quadratic += squares;
        move.linear += weight * dot(e, this.residuals.row(j)) + squares;
      }
    }
  }
}
