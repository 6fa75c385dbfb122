// Estimates, responses, their normal intervals and forecasts of a FAVAR (Yamamoto 2019).
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toArray, toDense } from "../../core/boundary";
import { range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { stack, weighColumns } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { addProduct, product } from "../../linalg/products";
import { SemidefiniteRoot } from "../../linalg/semidefinite";
import { singularValues } from "../../linalg/svd";
import { addScaled, dot, multiply, norm, scale, takeRoots } from "../../linalg/vectors";
import { largestRoot } from "../../statistics/companion";
import { lagged, runAutoregression, trendTerms } from "../../statistics/lags";
import { Dynamics, DynamicsRecord, forecastDynamics } from "../../timeseries/dynamics";
import { VarPopulation } from "../../timeseries/var/bias-correction";
import { addSquaredDerivative, addVarVariances, STEP, VarFunction } from "../../timeseries/var/delta-method";
import { Components } from "../components/drawn-components";
import { scaledPanel } from "../components/pca";
import {
  FavarFit,
  FavarModel,
  FavarResponseChoice,
  favarComponents,
  favarImpact,
  loadingDesign,
  propagate,
  restrictedEffects,
  setFavarResponses,
} from "./favar-model";

@final
export class FavarSample {
  private constructor(
    readonly series: Matrix,
    readonly components: Components,
    readonly fit: FavarFit,
  ) {}

  /** Null if the data are collinear. */
  static of(model: FavarModel): FavarSample | null {
    const series = scaledPanel(model.data);
    const components = favarComponents(model, series, Matrix.zeros(0, 0));
    if (components === null) return null;
    const fit = FavarFit.of(model, series, components.factors, true);
    if (fit === null) return null;
    return new FavarSample(series, components, fit);
  }
}

export class FavarRecord {
  drivers!: Dense;
  dynamics!: DynamicsRecord;
  equations!: Dense;
  /** The share of each series' variance that its equation explains. */
  explained!: Float64Array;
  /** B, and each series' response on impact. They have no rows if the shocks are not identified. */
  impact!: Dense;
  seriesImpact!: Dense;
  /** Of the restricted effects, as rows of unit length. */
  conditionNumber: f64;
  largestRoot: f64;
}

/** Null if the data are collinear. */
export function fitFavar(model: FavarModel): FavarRecord | null {
  const sample = FavarSample.of(model);
  if (sample === null) return null;
  const fit = sample.fit;
  const dynamics = fit.autoregression.dynamics;
  const k = fit.drivers.rows;
  const errors = fit.residuals(model, sample.series);
  const explained = Vector.uninitialized(errors.rows);
  for (let i = 0; i < errors.rows; i++)
    explained.set(i, 1 - dot(errors.row(i), errors.row(i)) / dot(sample.series.row(i), sample.series.row(i)));
  const effects = restrictedEffects(model, dynamics, fit.equations);
  for (let j = 0; j < k; j++) scale(effects.row(j), 1 / max(norm(effects.row(j)), 1e-300));
  const spread = singularValues(effects).values;
  const impact = favarImpact(model, dynamics, fit.equations);
  return {
    drivers: toDense(fit.drivers),
    dynamics: dynamics.toRecord(),
    equations: toDense(fit.equations),
    explained: toArray(explained),
    impact: toDense(impact === null ? Matrix.zeros(0, k) : impact),
    seriesImpact: toDense(
      impact === null ? Matrix.zeros(0, k) : product(fit.equations.block(0, 1, errors.rows, k), impact),
    ),
    conditionNumber: spread.get(0) / spread.get(k - 1),
    largestRoot: largestRoot(dynamics.slopes),
  };
}

class Responses extends VarFunction {
  constructor(
    private readonly model: FavarModel,
    private readonly choice: FavarResponseChoice,
    private readonly equations: Matrix,
  ) {
    super();
  }

  evaluate(dynamics: Dynamics, target: Vector): void {
    if (!setFavarResponses(target, this.model, this.choice, dynamics, this.equations)) target.fill(NaN);
  }
}

export function responseCount(choice: FavarResponseChoice): i32 {
  return choice.shocks.length * choice.series.length * (choice.horizon + 1);
}

/** The variance of the error in forecasting each chosen series h + 1 periods ahead, from all shocks and its own errors. */
function errorVariances(
  model: FavarModel,
  choice: FavarResponseChoice,
  sample: FavarSample,
  dynamics: Dynamics,
): Matrix {
  const fit = sample.fit;
  const k = fit.drivers.rows;
  const every: FavarResponseChoice = {
    series: choice.series,
    shocks: range(k),
    horizon: choice.horizon,
    cumulations: choice.cumulations,
    scales: choice.scales,
  };
  const count = choice.series.length;
  const paths = Matrix.zeros((k + 1) * count, choice.horizon + 1);
  setFavarResponses(paths.rowRange(0, k * count).flat(), model, every, dynamics, fit.equations);
  const errors = fit.residuals(model, sample.series);
  const variances = Matrix.zeros(count, paths.cols);
  for (let i = 0; i < count; i++) {
    const series = choice.series[i];
    paths.set(k * count + i, 0, (choice.scales[i] * norm(errors.row(series))) / sqrt(<f64>errors.cols));
    propagate(paths.row(k * count + i), fit.equations.row(series).part(1 + k, model.ownLags), choice.cumulations[i]);
    for (let j = 0; j <= k; j++)
      addScaled(variances.row(i), 1, multiply(paths.row(j * count + i), paths.row(j * count + i)));
    propagate(variances.row(i), Vector.zeros(0), 1);
  }
  return variances;
}

/** A row of responses and one of their shares of the variance. `meanSlopes` is as in VarPopulation. */
export function favarResponses(model: FavarModel, choice: FavarResponseChoice, meanSlopes: Float64Array): Dense {
  const sample = <FavarSample>FavarSample.of(model);
  const dynamics = new VarPopulation(sample.fit.system, sample.fit.autoregression.dynamics, meanSlopes).dynamics;
  const found = Matrix.uninitialized(2, responseCount(choice));
  new Responses(model, choice, sample.fit.equations).evaluate(dynamics, found.row(0));
  const totals = errorVariances(model, choice, sample, dynamics).flat();
  const shares = found.row(1).copyFrom(multiply(found.row(0), found.row(0)));
  for (let at = 0; at < shares.length; at += choice.horizon + 1)
    propagate(shares.part(at, choice.horizon + 1), Vector.zeros(0), 1);
  for (let at = 0; at < shares.length; at++) shares.set(at, shares.get(at) / totals.get(at % totals.length));
  return toDense(found);
}

/** By the delta method, with the factors taken as known and the series' errors as uncorrelated with one another. */
export function favarResponseErrors(model: FavarModel, choice: FavarResponseChoice): Float64Array {
  const sample = <FavarSample>FavarSample.of(model);
  const fit = sample.fit;
  const variances = addVarVariances(
    Vector.zeros(responseCount(choice)),
    new Responses(model, choice, fit.equations),
    fit.autoregression,
    fit.drivers.cols - model.lags,
  );
  const errors = fit.residuals(model, sample.series);
  const width = fit.equations.cols;
  // Row i * width + j is the direction j of series i. An anchor moves alone. The others move together, since each moves only its own responses.
  const directions = Matrix.zeros(errors.rows * width, width);
  const groups = new Int32Array(errors.rows);
  for (let j = 0; j < model.anchors.length; j++) groups[model.anchors[j]] = j + 1;
  const start = mark();
  for (let i = 0; i < errors.rows - model.observed; i++) {
    const basis = Basis.spanning(loadingDesign(model, fit.drivers, sample.series.row(i)));
    const root = new SemidefiniteRoot(rowGram(weighColumns(basis.influence(width), errors.row(i)))).root;
    directions.rowRange(i * width, root.rows).copyFrom(root);
    release(start);
  }
  for (let move = 0; move < (model.anchors.length + 1) * width; move++) {
    const sides = Matrix.uninitialized(2, variances.length);
    for (let side = 0; side < 2; side++) {
      const moved = fit.equations.clone();
      for (let i = 0; i < moved.rows; i++)
        if (groups[i] === move / width)
          addScaled(moved.row(i), side === 0 ? STEP : -STEP, directions.row(i * width + (move % width)));
      new Responses(model, choice, moved).evaluate(fit.autoregression.dynamics, sides.row(side));
    }
    addSquaredDerivative(variances, sides);
    release(start);
  }
  return toArray(takeRoots(variances));
}

/** Rows of forecasts of all series, less their means, and then of standard errors. The choice has all series, and one horizon fewer. */
export function forecastFavar(model: FavarModel, choice: FavarResponseChoice): Dense {
  const sample = <FavarSample>FavarSample.of(model);
  const fit = sample.fit;
  const dynamics = fit.autoregression.dynamics;
  const k = fit.drivers.rows;
  const n = sample.series.rows;
  const horizon = choice.horizon + 1;
  const ahead = asMatrix(
    forecastDynamics(
      { y: fit.system.y, terms: toDense(trendTerms(1, fit.drivers.cols + horizon)), lags: model.lags },
      dynamics.toRecord(),
    ),
  );
  const paths = Matrix.zeros(n, model.ownLags + horizon);
  paths.block(0, 0, n, model.ownLags).copyFrom(lagged(sample.series, fit.drivers.cols - model.ownLags, 0));
  addProduct(lagged(paths, model.ownLags, 0), 1, fit.equations.block(0, 1, n, k), ahead.rowRange(0, k));
  for (let i = 0; i < n; i++) {
    runAutoregression(paths.row(i), fit.equations.get(i, 0), fit.equations.row(i).part(1 + k, model.ownLags));
    scale(paths.row(i), choice.scales[i]);
  }
  const errors = errorVariances(model, choice, sample, dynamics);
  takeRoots(errors.flat());
  return toDense(stack(lagged(paths, model.ownLags, 0), errors));
}
