// Where the search for the maximum of the likelihood starts. Mariano and Murasawa (2003) give no start values.
// The symbols are those of coincident-model.ts.
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { principalAxes } from "../../linalg/principal-axes";
import { product } from "../../linalg/products";
import { addScaled, dot, norm, scale } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { autocorrelation } from "../../statistics/autocorrelation";
import { partialsOfSlopes } from "../../statistics/stability";
import { AGGREGATED_MONTHS, aggregationWeight, CoincidentLayout, CoincidentProblem } from "./coincident-model";

/** The variance of a quarter's growth where monthly growth is unit white noise: the sum of the squared weights. */
const AGGREGATE_VARIANCE: f64 = 19.0 / 9;
/** A specific factor starts with at least this share of its series' variance, since the component overfits few series. */
const MIN_SPECIFIC_SHARE: f64 = 0.2;
/** The factor's autocorrelation is shrunk by this, which keeps its inverse tanh finite. The second is about its square. */
const DAMPING: f64 = 0.99;
const SQUARED_DAMPING: f64 = 0.98;
/** Further starts draw the inverse tanh of a partial autocorrelation within this of zero, which reaches 0.83. */
const RESTART_RANGE: f64 = 1.2;

/** The first principal component of the rows of `series`, each scaled to unit length, with a mean square of 1. */
function firstComponent(series: Matrix): Vector {
  const scaled = series.clone();
  for (let i = 0; i < scaled.rows; i++) scale(scaled.row(i), 1 / norm(scaled.row(i)));
  const component = product(principalAxes(scaled, 1).vectors, scaled).row(0);
  return scale(component, sqrt(<f64>component.length) / norm(component));
}

/** The series as rows, with their mean of zero in the gaps (N x T). */
function filledRows(y: Matrix): Matrix {
  const filled = transpose(y);
  const cells = filled.flat();
  for (let at = 0; at < cells.length; at++) if (isNaN(cells.get(at))) cells.set(at, 0);
  return filled;
}

/** The regressor g for series i is f, aggregated like the series, in the months in which the series is observed. */
function regressorFor(layout: CoincidentLayout, i: i32, f: Vector): Vector {
  const isQuarterly = i < layout.problem.quarterly;
  const regressor = Vector.zeros(f.length);
  for (let t = 0; t < f.length; t++) {
    if (isNaN(layout.y.get(t, i))) continue;
    for (let lag = 0, months = isQuarterly ? min(AGGREGATED_MONTHS, t + 1) : 1; lag < months; lag++)
      regressor.add(t, (isQuarterly ? aggregationWeight(lag) : 1) * f.get(t - lag));
  }
  return regressor;
}

/** Each series' correlation with the first principal component of the monthly series, whose sign is arbitrary. */
export function componentCorrelations(problem: CoincidentProblem): Float64Array {
  const layout = new CoincidentLayout(problem);
  const filled = filledRows(layout.y);
  const f = firstComponent(filled.rowRange(problem.quarterly, filled.rows - problem.quarterly));
  const correlations = new Float64Array(filled.rows);
  for (let i = 0; i < filled.rows; i++) {
    const regressor = regressorFor(layout, i, f);
    correlations[i] = dot(regressor, filled.row(i)) / norm(regressor) / norm(filled.row(i));
  }
  return correlations;
}

/** Starts f at the first principal component of the monthly series, and each u at white noise around a regression on it. */
export function componentStart(layout: CoincidentLayout): Vector {
  const problem = layout.problem;
  const y = layout.y;
  const filled = filledRows(y);
  const f = firstComponent(filled.rowRange(problem.quarterly, filled.rows - problem.quarterly));
  const x = Vector.zeros(layout.parameterCount);
  for (let j = 1; j < layout.processes; j++) {
    const isQuarterly = j <= problem.quarterly;
    const regressor = regressorFor(layout, j - 1, f);
    let observations: f64 = 0;
    for (let t = 0; t < f.length; t++) observations += f64(!isNaN(y.get(t, j - 1)));
    // beta = g'y / g'g. Where the model fixes beta at 1, f takes that scale instead.
    const series = filled.row(j - 1);
    const totalSquares = dot(series, series);
    const loading = dot(regressor, series) / dot(regressor, regressor);
    const residuals = addScaled(series, -loading, regressor);
    if (layout.hasLoading(j)) x.set(layout.parameters[j], loading);
    else scale(f, loading);
    const squares = max(dot(residuals, residuals), MIN_SPECIFIC_SHARE * totalSquares);
    x.set(layout.varianceAt(j), Math.log(squares / (observations * (isQuarterly ? AGGREGATE_VARIANCE : 1))));
  }
  // f starts as an AR(1) with its autocorrelation rho, and sigma_0^2 = (1 - rho^2) f'f / T.
  const rho = problem.lags > 0 ? autocorrelation(f, 1) : 0;
  if (problem.lags > 0) x.set(0, Math.atanh(DAMPING * rho));
  if (layout.hasVariance(0))
    x.set(layout.varianceAt(0), Math.log(((1 - SQUARED_DAMPING * rho * rho) * dot(f, f)) / <f64>f.length));
  return x;
}

/** Replaces parameters in x by those of `given`, which are in their natural form, and NaN where none is given. */
export function applyGiven(layout: CoincidentLayout, x: Vector, given: Vector): void {
  const natural = layout.natural(x);
  for (let k = 0; k < x.length; k++) if (!isNaN(given.get(k))) natural.set(k, given.get(k));
  x.copyFrom(natural);
  for (let j = 0; j < layout.processes; j++) {
    const partials = partialsOfSlopes(layout.dynamics(natural, j));
    const dynamics = layout.dynamics(x, j);
    for (let k = 0; k < dynamics.length; k++) dynamics.set(k, Math.atanh(partials.get(k)));
    if (layout.hasVariance(j)) x.set(layout.varianceAt(j), Math.log(natural.get(layout.varianceAt(j))));
  }
}

/** Draws new dynamics for the u of the quarterly series. Those are seen every third month, so the likelihood has several peaks in them. */
export function redrawQuarterlyDynamics(layout: CoincidentLayout, x: Vector, stream: Stream): void {
  for (let j = 1; j <= layout.problem.quarterly; j++) {
    const dynamics = layout.dynamics(x, j);
    for (let k = 0; k < dynamics.length; k++) dynamics.set(k, 2 * RESTART_RANGE * stream.uniform() - RESTART_RANGE);
  }
}
