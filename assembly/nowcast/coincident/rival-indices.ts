// The classic coincident indices that Mariano and Murasawa (2003, section 4.3) compare theirs with. They use the monthly
// series alone. Each is given as its monthly growth, 100 times the difference of its log.
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose, weighColumns } from "../../linalg/elementwise";
import { FilterPass } from "../../statespace/filter";
import { StateSpace } from "../../statespace/model";
import { Scaling } from "../../statistics/scaling";
import { standardErrorsAt } from "./coincident-index";
import { CoincidentLikelihood } from "./coincident-likelihood";
import { CoincidentLayout, CoincidentProblem, FactorSum, standardizeGrowth } from "./coincident-model";
import { TrendMeans } from "./kinds";

/** A filter that is fed a constant has reached its steady state after this many months. */
const SETTLING_MONTHS = 2000;
/** The paper does not say what the Conference Board counts as an outlier. Here it is this many standard deviations from the mean. */
const OUTLIER_DEVIATIONS: f64 = 3;

export class RivalData {
  /** The problem's growth with the values that estimation left out (N x T). */
  growth!: Dense;
  /** -1 for each series that moves against the cycle, and 1 for the others. */
  directions!: Float64Array;
  /** Flags the series that are growth rates in percent. The others, such as the change in a rate, have units of their own. */
  isGrowth!: Int32Array;
}

export class RivalGrowth {
  /** The Stock-Watson model's parameters in their natural form, and their standard errors, which are empty if there are none. */
  parameters!: Float64Array;
  standardErrors!: Float64Array;
  /** The updated factor f_{t|t} plus its mean, as in the paper's tables. */
  stockWatson!: Float64Array;
  /** The change in the updated sum of the factor, plus its mean, which is Stock and Watson's (1991) original form. */
  stockWatsonCumulative!: Float64Array;
  /** The weighted mean of the log growth rates, as in the paper's tables. */
  composite!: Float64Array;
  conferenceBoard!: Float64Array;
}

/**
 * The mean of the Stock-Watson factor is the first element of W(1) mu, where W(1) = [I - (I - B H) F]^-1 B and B is the
 * steady-state gain. That is the value at which the updated factor settles if the filter is fed mu in every month.
 */
function factorMean(layout: CoincidentLayout, x: Vector, trendMeans: TrendMeans, isGrowth: Int32Array): f64 {
  const problem = layout.problem;
  const input = Matrix.uninitialized(SETTLING_MONTHS, problem.means.length);
  for (let i = 0; i < input.cols; i++) {
    const mean =
      trendMeans === TrendMeans.Raw && isGrowth[i] ? problem.means[i] : problem.means[i] / problem.deviations[i];
    for (let t = 0; t < input.rows; t++) input.set(t, i, mean);
  }
  const model = changetype<StateSpace>(layout.toStateSpace(x, input, FactorSum.Omitted));
  return new FilterPass(model).filtered.get(input.rows - 1, 0);
}

/** The likelihood leaves the factor's sign open. This is the one with which the loadings, times their directions, have a positive sum. */
function factorSign(layout: CoincidentLayout, x: Vector, directions: Float64Array): f64 {
  let loadings: f64 = 0;
  for (let j = 1; j < layout.processes; j++) loadings += directions[j - 1] * layout.process(x, j).loading;
  return Math.sign(loadings);
}

/** g_t = sum_i (y_it / sd_i) / sum_i (1 / sd_i), over the series observed in month t, or zero if there are none. y is T x N. */
function compositeGrowth(y: Matrix, deviations: Vector): Vector {
  const growth = Vector.zeros(y.rows);
  for (let t = 0; t < y.rows; t++) {
    let total: f64 = 0;
    let weights: f64 = 0;
    for (let i = 0; i < y.cols; i++) {
      if (isNaN(y.get(t, i))) continue;
      total += y.get(t, i) / deviations.get(i);
      weights += 1 / deviations.get(i);
    }
    if (weights > 0) growth.set(t, total / weights);
  }
  return growth;
}

/** Each column's standard deviation without its outliers, or with them if nothing else varies. */
function deviationsWithoutOutliers(y: Matrix): Vector {
  const all = Scaling.of(y);
  const trimmed = y.clone();
  for (let t = 0; t < y.rows; t++) {
    for (let i = 0; i < y.cols; i++)
      if (abs(y.get(t, i) - all.means.get(i)) > OUTLIER_DEVIATIONS * all.deviations.get(i)) trimmed.set(t, i, NaN);
  }
  const deviations = Scaling.of(trimmed).deviations;
  for (let i = 0; i < y.cols; i++) if (!(deviations.get(i) > 0)) deviations.set(i, all.deviations.get(i));
  return deviations;
}

/** Steps 1 to 4 of the Conference Board's method, from log growth rates y (T x N). Other changes are taken as they are. */
function conferenceBoardGrowth(y: Matrix, isGrowth: Int32Array): Vector {
  // Symmetric growth is 200 (Y_t - Y_{t-1}) / (Y_t + Y_{t-1}), and Y_t / Y_{t-1} = exp(y_t / 100).
  const symmetric = y.clone();
  const cells = symmetric.flat();
  for (let at = 0; at < cells.length; at++) {
    if (!isGrowth[at % y.cols]) continue;
    const ratio = Math.exp(cells.get(at) / 100);
    cells.set(at, (200 * (ratio - 1)) / (ratio + 1));
  }
  // The index follows I_t = I_{t-1} (200 + g_t) / (200 - g_t).
  const growth = compositeGrowth(symmetric, deviationsWithoutOutliers(symmetric));
  for (let t = 0; t < growth.length; t++) growth.set(t, 100 * Math.log((200 + growth.get(t)) / (200 - growth.get(t))));
  return growth;
}

/** `problem` holds the monthly series and has `unitShocks`, and `coordinates` are those of its estimate. */
export function rivalIndexGrowth(
  problem: CoincidentProblem,
  coordinates: Float64Array,
  data: RivalData,
  trendMeans: TrendMeans,
): RivalGrowth {
  const layout = new CoincidentLayout(problem);
  const x = asVector(coordinates);
  const mean = factorMean(layout, x, trendMeans, data.isGrowth);
  const sign = factorSign(layout, x, data.directions);
  const y = standardizeGrowth(problem, data.growth, asVector(problem.means));
  const model = changetype<StateSpace>(layout.toStateSpace(x, y, FactorSum.Included));
  const updated = new FilterPass(model).filtered;
  const stockWatson = new Float64Array(model.periods);
  const stockWatsonCumulative = new Float64Array(model.periods);
  let previousSum: f64 = 0;
  for (let t = 0; t < model.periods; t++) {
    // E[f_1 + ... + f_t | y_1, ..., y_t] is the updated factor plus the last state, which sums the earlier ones.
    const sum = updated.get(t, 0) + updated.get(t, model.maxStates - 1);
    stockWatson[t] = sign * (updated.get(t, 0) + mean);
    stockWatsonCumulative[t] = sign * (sum - previousSum + mean);
    previousSum = sum;
  }
  const parameters = layout.natural(x);
  for (let j = 1; j < layout.processes; j++) parameters.set(layout.parameters[j], sign * x.get(layout.parameters[j]));
  // A series that moves against the cycle enters the composite indices inverted.
  const growth = weighColumns(transpose(asMatrix(data.growth)), asVector(data.directions));
  return {
    parameters: toArray(parameters),
    standardErrors: toArray(standardErrorsAt(new CoincidentLikelihood(layout), x)),
    stockWatson,
    stockWatsonCumulative,
    composite: toArray(compositeGrowth(growth, asVector(problem.deviations))),
    conferenceBoard: toArray(conferenceBoardGrowth(growth, data.isGrowth)),
  };
}
