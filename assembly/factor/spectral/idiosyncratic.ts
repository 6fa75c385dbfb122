// Forecasts each idiosyncratic component xi = x - chi of the one-sided estimator by an autoregression whose order BIC chooses.
//
// Trucios et al. (2019) give no robust form of this step. A value that is far from its series' center need not be an outlier:
// a persistent series gets there by ordinary steps, and stays. So a robust fit replaces a value by its prediction only if it
// is also far from that prediction, and takes it back if the series stays there.
import { mark, release } from "../../core/arena";
import { asMatrix, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaled, difference, multiply } from "../../linalg/vectors";
import { chooseSieveOrder } from "../../resampling/sieve";
import { trendTerms } from "../../statistics/lags";
import { RobustScale } from "../../statistics/robust/wrapping";
import { Dynamics, forecastDynamics, SystemData } from "../../timeseries/dynamics";
import { BY_MOMENTS, VarFit } from "../../timeseries/var/vector-autoregression";
import { GeneralizedEstimates, GeneralizedProblem, OUTLYING_CELL } from "./generalized-problem";
import { Robustness } from "./kinds";

/** A value is far from its prediction beyond this many robust scales of the prediction errors. */
const OUTLYING_ERROR: f64 = 4;
/** Up to this many successive values are outliers even if they agree with one another. The paper's come in pairs. */
const LONGEST_PATCH = 2;
/** The autoregression that finds the outliers is fitted to the clipped series, and then once more to the cleaned one. */
const CLEANING_PASSES = 2;

@final
class Autoregression {
  private constructor(
    readonly data: SystemData,
    readonly dynamics: Dynamics,
  ) {}

  /** Returns null if xi is constant or fitted exactly. */
  static of(xi: Vector, problem: GeneralizedProblem): Autoregression | null {
    const y = Matrix.ofRow(xi);
    const bicPenalty = Math.log(xi.length - problem.idiosyncraticLags);
    const lags = chooseSieveOrder(y, problem.idiosyncraticLags, bicPenalty);
    const data: SystemData = { y: toDense(y), terms: toDense(trendTerms(1, xi.length + problem.horizon)), lags };
    const fit = VarFit.of(data, y, BY_MOMENTS);
    return fit === null ? null : new Autoregression(data, fit.dynamics);
  }

  /** c + a_1 xi(t - 1) + ... + a_p xi(t - p), in which the first value stands for those before it. */
  predict(xi: Vector, t: i32): f64 {
    let prediction = this.dynamics.termCoefficients.get(0, 0);
    for (let lag = 1; lag <= this.data.lags; lag++)
      prediction += this.dynamics.slopes.get(0, lag - 1) * xi.get(max(t - lag, 0));
    return prediction;
  }
}

/** Returns xi with each isolated outlier replaced by its prediction from the cleaned past. */
function cleanedBy(model: Autoregression, xi: Vector, spread: RobustScale, clipped: Vector): Vector {
  const errors = Vector.uninitialized(xi.length - 1);
  for (let t = 1; t < xi.length; t++) errors.set(t - 1, xi.get(t) - model.predict(xi, t));
  const largestError = OUTLYING_ERROR * new RobustScale(errors).scale;
  const cleaned = xi.clone();
  cleaned.set(0, clipped.get(0));
  // `run` counts the successive values that have been replaced on one `side` of their predictions.
  for (let t = 1, run = 0, side = 0.0; t < xi.length; t++) {
    const prediction = model.predict(cleaned, t);
    const error = xi.get(t) - prediction;
    const isOutlying = abs(spread.score(xi.get(t))) > OUTLYING_CELL && abs(error) > largestError;
    if (!isOutlying || error * side < 0) run = 0;
    if (!isOutlying) continue;
    if (run >= LONGEST_PATCH && abs(errors.get(t - 1)) <= largestError) {
      // The value follows from those that were replaced, so the series has moved, and they are put back.
      cleaned.part(t - run, run).copyFrom(xi.part(t - run, run));
      run = 0;
    } else {
      cleaned.set(t, prediction);
      side = error;
      run++;
    }
  }
  return cleaned;
}

function withoutIsolatedOutliers(xi: Vector, problem: GeneralizedProblem): Vector {
  const spread = new RobustScale(xi);
  const reach = OUTLYING_CELL * spread.scale;
  // Clipping, unlike wrapping, leaves a long deviation on its own side, and so keeps the persistence of the series.
  const clipped = Vector.uninitialized(xi.length);
  for (let t = 0; t < xi.length; t++) clipped.set(t, min(max(xi.get(t), spread.center - reach), spread.center + reach));
  let cleaned = clipped;
  for (let pass = 0; pass < CLEANING_PASSES; pass++) {
    const model = Autoregression.of(cleaned, problem);
    if (model === null) break;
    cleaned = cleanedBy(model, xi, spread, clipped);
  }
  return cleaned;
}

/** Adds the forecasts of xi, and the variances of their errors, to estimates that hold chi. */
export function addIdiosyncratic(estimates: GeneralizedEstimates, problem: GeneralizedProblem, x: Matrix): void {
  const start = mark();
  for (let i = 0; i < x.rows; i++) {
    let xi = difference(x.row(i), estimates.common.row(i).part(0, x.cols));
    if (problem.spectral.robustness !== Robustness.None)
      xi = problem.wrapsIdiosyncratic ? new RobustScale(xi).wrap(xi) : withoutIsolatedOutliers(xi, problem);
    const model = Autoregression.of(xi, problem);
    // Where there is no fit, the common component leaves nothing to forecast.
    if (model !== null) {
      const ahead = asMatrix(forecastDynamics(model.data, model.dynamics.toRecord()));
      const standardErrors = ahead.row(1);
      estimates.idiosyncratic.row(i).copyFrom(ahead.row(0));
      addScaled(estimates.forecastVariances.row(i), 1, multiply(standardErrors, standardErrors));
    }
    release(start);
  }
}
