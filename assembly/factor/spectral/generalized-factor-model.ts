// The general dynamic factor model (Trucios et al. 2019, section 2), which generalized-problem.ts states. Both estimators start from
// the common spectral density of the standardized series. Their estimates are put back into the series' own units here.
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { scale } from "../../linalg/vectors";
import { RobustScale } from "../../statistics/robust/wrapping";
import { Scaling } from "../../statistics/scaling";
import { estimateGeneralizedComponents } from "./generalized-components";
import { GeneralizedEstimates, GeneralizedProblem } from "./generalized-problem";
import { Robustness } from "./kinds";
import { estimateOneSided } from "./one-sided";
import { CommonSpectra, Spectra } from "./spectrum";

export class GeneralizedRecord {
  /** The shocks, or the static factors, in rows. */
  factors!: Dense;
  /** The common components with the series' means    (n x T) */
  common!: Dense;
  /** The forecasts of the common components and of the series, and the standard errors of the latter    (n x H) */
  commonForecasts!: Dense;
  forecasts!: Dense;
  standardErrors!: Dense;
  /** The responses by shock, series and horizon. Static factors have none. */
  responses!: Float64Array;
  /** The common share of each series' variance. */
  commonalities!: Float64Array;
  /** These three are as in GeneralizedEstimates. */
  outlying!: Float64Array;
  identification: f64;
  shortenedBlocks: f64;
}

/**
 * The diagonal of C_0 over that of G_0. The series are standardized with the divisor T - 1 and G_0 has the divisor T, so its diagonal
 * is (T - 1) / T. By Ma and Genton's covariances it is 1.
 */
function commonalitiesOf(commonCovariance: Matrix, robustness: Robustness, periods: f64): Float64Array {
  const shares = new Float64Array(commonCovariance.rows);
  for (let i = 0; i < shares.length; i++) {
    const variance = commonCovariance.get(i, i);
    shares[i] = min(robustness === Robustness.MaGenton ? variance : (variance * periods) / (periods - 1), 1);
  }
  return shares;
}

/** Overwrites the estimates. */
function inOwnUnits(estimates: GeneralizedEstimates, scaling: Scaling, commonalities: Float64Array): GeneralizedRecord {
  const common = estimates.common;
  const n = common.rows;
  const horizon = estimates.idiosyncratic.cols;
  const periods = common.cols - horizon;
  const forecasts = Matrix.uninitialized(n, horizon);
  const standardErrors = Matrix.uninitialized(n, horizon);
  for (let i = 0; i < n; i++) {
    const deviation = scaling.deviations.get(i);
    for (let t = 0; t < common.cols; t++) common.set(i, t, scaling.restore(i, common.get(i, t)));
    // The forecast of x is that of chi plus that of xi.
    for (let h = 0; h < horizon; h++) {
      forecasts.set(i, h, common.get(i, periods + h) + deviation * estimates.idiosyncratic.get(i, h));
      standardErrors.set(i, h, deviation * sqrt(estimates.forecastVariances.get(i, h)));
    }
    for (let row = i; row < estimates.responses.rows; row += n) scale(estimates.responses.row(row), deviation);
  }
  return {
    factors: toDense(estimates.factors),
    common: toDense(common.block(0, 0, n, periods)),
    commonForecasts: toDense(common.block(0, periods, n, horizon)),
    forecasts: toDense(forecasts),
    standardErrors: toDense(standardErrors),
    responses: toArray(estimates.responses.flat()),
    commonalities,
    outlying: toArray(estimates.outlying),
    identification: estimates.identification,
    shortenedBlocks: estimates.shortenedBlocks,
  };
}

/** Returns null if the data have too few independent components. */
export function fitGeneralizedFactorModel(problem: GeneralizedProblem): GeneralizedRecord | null {
  const spectral = problem.spectral;
  const spectra = Spectra.of(asMatrix(spectral.series), spectral.robustness, spectral.bandwidth);
  const common = CommonSpectra.of(spectra, problem.shocks);
  if (common === null) return null;
  const commonCovariance = common.autocovariance(0);
  const estimates = new GeneralizedEstimates(problem);
  const estimated =
    problem.staticFactors === 0
      ? estimateOneSided(estimates, problem, spectra, common, commonCovariance)
      : estimateGeneralizedComponents(estimates, problem, spectra, common, commonCovariance);
  if (!estimated) return null;
  return inOwnUnits(estimates, spectra.scaling, commonalitiesOf(commonCovariance, spectral.robustness, spectra.x.cols));
}

/** Replaces each value by its distance from its series' robust center, in robust scales. Series are rows. */
export function robustScores(series: Dense): Dense {
  const scores = asMatrix(series);
  for (let i = 0; i < scores.rows; i++) {
    const spread = new RobustScale(scores.row(i));
    for (let t = 0; t < scores.cols; t++) scores.set(i, t, spread.score(scores.get(i, t)));
  }
  return series;
}
