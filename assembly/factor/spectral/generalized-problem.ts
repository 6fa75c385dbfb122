// What the two estimators of the general dynamic factor model take and give. For n series over T periods, the model is
//   x(t) = chi(t) + xi(t),    chi(t) = B_0 u(t) + B_1 u(t - 1) + ...,
// as in equations (1) and (8) of Trucios et al. (2019): q orthonormal shocks u drive the common components chi, and the
// idiosyncratic components xi are only weakly correlated among the series. Forecasts and responses reach H periods ahead.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { NormalCutoffs } from "../../statistics/robust/mcd";
import { BlockOrder } from "./block-filter";
import { Spectra, SpectralProblem } from "./spectrum";

/** Standardized series keep at least this idiosyncratic variance. Its estimate can be zero or negative, and is divided by. */
const LEAST_IDIOSYNCRATIC: f64 = 1e-6;
/**
 * The c1 of equation (18), for which the paper gives no value. A value further than this many robust scales from its
 * center is outlying.
 */
export const OUTLYING_CELL: f64 = 3;

export class GeneralizedProblem {
  spectral!: SpectralProblem;
  /** q */
  shocks: i32;
  /** H */
  horizon: i32;
  order!: BlockOrder;
  permutations: i32;
  seed: f64;
  /** The chi-squared quantiles that robust principal components need, for q degrees of freedom. */
  cutoffs!: NormalCutoffs;
  /** The most lags that an idiosyncratic component's autoregression may have. */
  idiosyncraticLags: i32;
  /** Whether a robust fit wraps the idiosyncratic components, and so takes even their lasting deviations for outliers. */
  wrapsIdiosyncratic: bool;
  /** The number of generalized principal components. Zero asks for the one-sided estimator. */
  staticFactors: i32;
}

/** The estimates for the standardized series. They start at zero, and an estimator adds to them. */
@final
export class GeneralizedEstimates {
  /** The shocks u, or the static factors, in rows over the T periods. */
  readonly factors: Matrix;
  /** chi over the sample, and then its forecasts    (n x (T + H)) */
  readonly common: Matrix;
  /** The forecasts of xi, and the variances of the errors in forecasting x    (n x H) */
  readonly idiosyncratic: Matrix;
  readonly forecastVariances: Matrix;
  /** B_0, ..., B_H, in a row for each shock and series. Static factors have no rows. */
  readonly responses: Matrix;
  /** For each period, the share of the permutations in which all its values were replaced as outlying. */
  readonly outlying: Vector;
  /**
   * How well the first q series tell the shocks apart: the least share of one's impact, by length, that is not a combination of
   * the impacts on those before it, in any permutation.
   */
  identification: f64 = 1;
  /** The share of all permutations' blocks whose VAR has fewer lags than the longest order. */
  shortenedBlocks: f64 = 0;

  constructor(problem: GeneralizedProblem) {
    const n = problem.spectral.series.rows;
    const periods = problem.spectral.series.cols;
    const oneSided = problem.staticFactors === 0;
    this.factors = Matrix.zeros(oneSided ? problem.shocks : problem.staticFactors, periods);
    this.common = Matrix.zeros(n, periods + problem.horizon);
    this.idiosyncratic = Matrix.zeros(n, problem.horizon);
    this.forecastVariances = Matrix.zeros(n, problem.horizon);
    this.responses = Matrix.zeros(oneSided ? problem.shocks * n : 0, problem.horizon + 1);
    this.outlying = Vector.zeros(periods);
  }
}

/** The diagonal of G_0 - C_0, from the `common` covariance C_0. */
export function idiosyncraticVariances(spectra: Spectra, common: Matrix): Vector {
  const variances = Vector.uninitialized(common.rows);
  for (let i = 0; i < common.rows; i++)
    variances.set(i, max(spectra.covariance.get(i, i) - common.get(i, i), LEAST_IDIOSYNCRATIC));
  return variances;
}
