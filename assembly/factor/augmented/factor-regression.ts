// The bootstrap of a factor-augmented regression (Djogbenou, Goncalves and Perron 2015).
import { Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { transpose } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { smallSandwich } from "../../linalg/small";
import { norm, sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Components, PanelBootstrap } from "../components/drawn-components";
import { PanelData, scaledPanel } from "../components/pca";
import {
  AugmentedData,
  DirectEquation,
  DirectFit,
  DirectProcess,
  directDesign,
  directOutcome,
} from "./direct-regression";

export class FactorsRecord {
  /** A row for each factor. */
  factors!: Dense;
  /** A row for each series. */
  loadings!: Dense;
}

/** For data that the bindings have found to have the rank. */
export function unitFactors(panel: PanelData, count: i32): FactorsRecord {
  const components = Components.ofSample(scaledPanel(panel), count);
  return { factors: toDense(components.factors), loadings: toDense(transpose(components.loadings)) };
}

/** The log of the residual sum of squares with 0 to `most` lags and no factors, on common periods. */
export function directLagCriteria(data: AugmentedData, horizon: i32, most: i32): Float64Array {
  const residuals = directOutcome(data, most, horizon).clone();
  const whole = directDesign(data, most, Matrix.zeros(0, data.y.length));
  const design = whole.block(0, 0, whole.rows, residuals.length);
  const basis = Basis.spanning(design.rowRange(0, data.fixed.rows), most);
  const found = Vector.uninitialized(most + 1);
  for (let lags = 0; lags <= most; lags++) {
    if (lags > 0) basis.add(design.row(data.fixed.rows + lags - 1));
    basis.removeFrom(residuals);
    found.set(lags, 2 * Math.log(norm(residuals)));
  }
  return toArray(found);
}

export class FactorRegressionProblem {
  data!: AugmentedData;
  equation!: DirectEquation;
}

export class FactorRegressionRecord {
  coefficients!: Float64Array;
  covariance!: Dense;
  residuals!: Float64Array;
  bandwidth: f64;
}

export function fitFactorRegression(problem: FactorRegressionProblem): FactorRegressionRecord {
  const fit = DirectProcess.of(
    problem.data,
    problem.equation,
    Components.ofSample(scaledPanel(problem.data.panel), problem.data.factors).factors,
  ).sample;
  return {
    coefficients: toArray(fit.coefficients),
    covariance: toDense(fit.covariance),
    residuals: toArray(fit.residuals),
    bandwidth: fit.bandwidth,
  };
}

class RegressionDraws extends Replication {
  constructor(
    private readonly problem: FactorRegressionProblem,
    private readonly panel: PanelBootstrap,
    private readonly process: DirectProcess,
  ) {
    super(2 * process.sample.coefficients.length + 1);
  }

  /** The coefficients, turned back to the sample's factors; their standard errors; and the bandwidth. */
  draw(stream: Stream, statistics: Vector): bool {
    const drawn = this.panel.draw(stream);
    if (drawn === null) return false;
    const fit = DirectFit.of(this.problem.data, this.problem.equation, drawn.factors, this.process.draw(stream));
    if (fit === null) return false;
    const k = fit.coefficients.length;
    const r = drawn.factors.rows;
    const turn = Matrix.identity(k);
    turn.block(k - r, k - r, r, r).copyFrom(transpose(this.panel.rotation(drawn)));
    statistics.part(0, k).copyFrom(apply(turn, fit.coefficients));
    const covariance = smallSandwich(turn, fit.covariance);
    for (let j = 0; j < k; j++) statistics.set(k + j, sqrt(covariance.get(j, j)));
    statistics.set(2 * k, fit.bandwidth);
    return isFinite(sum(statistics));
  }
}

export function factorRegressionDraws(problem: FactorRegressionProblem, span: Span): Block {
  const data = problem.data;
  const sample = Components.ofSample(scaledPanel(data.panel), data.factors);
  return replicate(
    new RegressionDraws(
      problem,
      new PanelBootstrap(sample, data.weights),
      DirectProcess.of(data, problem.equation, sample.factors),
    ),
    span,
  );
}
