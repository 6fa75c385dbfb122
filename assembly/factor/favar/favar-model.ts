// The two-step FAVAR. Its drivers G are principal components and observed factors, and follow a VAR. Series are the panel's and then the observed.
import { mark, release } from "../../core/arena";
import { asMatrix, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, centerRows, gatherRows, stack, transpose } from "../../linalg/elementwise";
import { rowProducts } from "../../linalg/long-rows";
import { LU } from "../../linalg/lu";
import { addProduct, outerProduct, product } from "../../linalg/products";
import { divideByLower } from "../../linalg/triangular";
import { dot, scale } from "../../linalg/vectors";
import { lagged, trendTerms, withLags } from "../../statistics/lags";
import { Dynamics, SystemData } from "../../timeseries/dynamics";
import { VarFit } from "../../timeseries/var/vector-autoregression";
import { Components } from "../components/drawn-components";
import { PanelData } from "../components/pca";
import { FactorIdentification } from "./kinds";

export class FavarModel {
  /** Its last rows are the observed factors. */
  data!: PanelData;
  observed: i32;
  factors: i32;
  lags: i32;
  /** Of each series of the panel in its own equation. */
  ownLags: i32;
  identification: FactorIdentification;
  /** For each shock: the series, or in the recursive scheme the driver, that it is the last shock to move. */
  anchors!: Int32Array;
  /** For each shock: a series whose response on impact has the given sign; or -1. */
  signSeries!: Int32Array;
  signs!: Int32Array;
}

/** The components of the panel less its regression on the observed factors. Null if its rank is too low. */
export function favarComponents(model: FavarModel, series: Matrix, start: Matrix): Components | null {
  const x = series.rowRange(0, series.rows - model.observed).clone();
  const known = Basis.spanning(stack(trendTerms(1, x.cols), series.rowRange(x.rows, model.observed))).rows;
  return Components.of(
    model.observed > 0 ? addProduct(x, -1, rowProducts(x, known), known) : centerRows(x),
    model.factors,
    start,
  );
}

/** For one series: the constant, the drivers and its own lags. */
export function loadingDesign(model: FavarModel, drivers: Matrix, x: Vector): Matrix {
  const shared = lagged(stack(trendTerms(1, drivers.cols), drivers), model.ownLags, 0);
  return stack(shared, withLags(x, model.ownLags).rowRange(1, model.ownLags));
}

@final
export class FavarFit {
  private constructor(
    readonly drivers: Matrix,
    readonly system: SystemData,
    readonly autoregression: VarFit,
    /** A row for each series, in the order of loadingDesign. */
    readonly equations: Matrix,
  ) {}

  /** Null if the drivers or their lags are collinear. */
  static of(model: FavarModel, series: Matrix, factors: Matrix, exact: bool): FavarFit | null {
    const x = series.rowRange(0, series.rows - model.observed);
    const drivers = stack(factors, series.rowRange(x.rows, model.observed));
    const ones = trendTerms(1, x.cols);
    const system: SystemData = { y: toDense(drivers), terms: toDense(ones), lags: model.lags };
    const autoregression = VarFit.of(system, drivers, exact);
    if (autoregression === null) return null;
    const shared = 1 + drivers.rows;
    const equations = Matrix.zeros(series.rows, shared + model.ownLags);
    const basis = Basis.spanning(lagged(stack(ones, drivers), model.ownLags, 0), model.ownLags);
    if (basis.size < shared) return null;
    if (model.ownLags === 0)
      equations.rowRange(0, x.rows).copyFrom(divideByLower(rowProducts(x, basis.rows), basis.lower));
    const start = mark();
    for (let i = 0; model.ownLags > 0 && i < x.rows; i++) {
      const own = withLags(x.row(i), model.ownLags);
      basis.size = shared;
      if (basis.addAll(own.rowRange(1, model.ownLags)) >= 0) return null;
      equations.row(i).copyFrom(basis.regress(own.row(0).clone()));
      release(start);
    }
    for (let j = 0; j < model.observed; j++) equations.set(x.rows + j, 1 + factors.rows + j, 1);
    return new FavarFit(drivers, system, autoregression, equations);
  }

  /** The idiosyncratic errors, after the periods that start the own lags. */
  residuals(model: FavarModel, series: Matrix): Matrix {
    const shared = 1 + this.drivers.rows;
    const regressors = lagged(stack(asMatrix(this.system.terms), this.drivers), model.ownLags, 0);
    const errors = addProduct(
      lagged(series, model.ownLags, 0).clone(),
      -1,
      this.equations.block(0, 0, series.rows, shared),
      regressors,
    );
    for (let i = 0; i < series.rows; i++)
      addProduct(
        errors.rowRange(i, 1),
        -1,
        this.equations.block(i, shared, 1, model.ownLags),
        withLags(series.row(i), model.ownLags).rowRange(1, model.ownLags),
      );
    return errors;
  }
}

/** M C, where C C' is the errors' covariance, and the scheme makes M B lower triangular. */
export function restrictedEffects(model: FavarModel, dynamics: Dynamics, equations: Matrix): Matrix {
  const k = dynamics.slopes.rows;
  const root = new Cholesky(dynamics.covariance).lower;
  if (model.identification === FactorIdentification.Recursive) return gatherRows(root, model.anchors);
  const atOne = Matrix.identity(k);
  for (let lag = 0; model.identification === FactorIdentification.LongRun && lag < dynamics.lags; lag++)
    addMatrix(atOne, -1, dynamics.slopes.block(0, lag * k, k, k));
  return product(gatherRows(equations.block(0, 1, equations.rows, k), model.anchors), new LU(atOne).solve(root));
}

/** B, with a column for each shock. With M C = L Q it is C Q'. Null if M is singular. */
export function favarImpact(model: FavarModel, dynamics: Dynamics, equations: Matrix): Matrix | null {
  const basis = Basis.spanning(restrictedEffects(model, dynamics, equations));
  const k = model.anchors.length;
  if (basis.size < k) return null;
  const shocks = outerProduct(basis.rows, new Cholesky(dynamics.covariance).lower);
  for (let j = 0; j < k; j++) {
    const series = model.signSeries[j];
    if (series >= 0 && <f64>model.signs[j] * dot(equations.row(series).part(1, k), shocks.row(j)) < 0)
      scale(shocks.row(j), -1);
  }
  return transpose(shocks);
}

export class FavarResponseChoice {
  series!: Int32Array;
  shocks!: Int32Array;
  horizon: i32;
  /** For each series chosen: how often its responses are summed, and their unit. */
  cumulations!: Int32Array;
  scales!: Float64Array;
}

/** Passes effects through a series' own lags, and sums them. Returns the path. */
export function propagate(path: Vector, ownSlopes: Vector, cumulations: i32): Vector {
  for (let h = 1; ownSlopes.length > 0 && h < path.length; h++)
    for (let lag = 1; lag <= min(h, ownSlopes.length); lag++) path.add(h, ownSlopes.get(lag - 1) * path.get(h - lag));
  for (let time = 0; time < cumulations; time++) for (let h = 1; h < path.length; h++) path.add(h, path.get(h - 1));
  return path;
}

/** Writes the responses by shock, series and horizon. Returns false if the shocks are not identified. */
export function setFavarResponses(
  target: Vector,
  model: FavarModel,
  choice: FavarResponseChoice,
  dynamics: Dynamics,
  equations: Matrix,
): bool {
  const impact = favarImpact(model, dynamics, equations);
  if (impact === null) return false;
  const k = impact.rows;
  const length = choice.horizon + 1;
  const blocks = dynamics.responses(impact, choice.horizon);
  const chosen = gatherRows(equations, choice.series);
  const paths = Matrix.over(target, choice.shocks.length * chosen.rows, length).clear();
  const ofDrivers = Matrix.uninitialized(k, length);
  for (let j = 0; j < choice.shocks.length; j++) {
    for (let h = 0; h < length; h++)
      for (let i = 0; i < k; i++) ofDrivers.set(i, h, blocks.get((choice.horizon - h) * k + i, choice.shocks[j]));
    const own = addProduct(
      paths.rowRange(j * chosen.rows, chosen.rows),
      1,
      chosen.block(0, 1, chosen.rows, k),
      ofDrivers,
    );
    for (let i = 0; i < own.rows; i++)
      scale(propagate(own.row(i), chosen.row(i).part(1 + k, model.ownLags), choice.cumulations[i]), choice.scales[i]);
  }
  return true;
}
