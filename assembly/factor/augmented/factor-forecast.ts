// Intervals for diffusion-index forecasts: normal (Bai and Ng 2006) and bootstrapped (Goncalves, Perron and Djogbenou 2017).
import { Dense, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { weighColumns } from "../../linalg/elementwise";
import { rowGram } from "../../linalg/long-rows";
import { LU } from "../../linalg/lu";
import { bilinearForm } from "../../linalg/matrix-vector";
import { dot, scale, sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Components, PanelBootstrap } from "../components/drawn-components";
import { scaledPanel } from "../components/pca";
import { AugmentedData, DirectEquation, DirectFit, DirectProcess } from "./direct-regression";

export class FactorForecastProblem {
  data!: AugmentedData;
  /** In pairs: one for a conditional mean, and one for the outcome itself. */
  equations!: DirectEquation[];
  /** Whether draws include the factors in every period. */
  withFactors: bool;
}

/** V^-1 Gamma V^-1 / N, the covariance of the factors in a period with the given residuals. */
function factorCovariance(components: Components, residuals: Vector): Matrix {
  const scores = weighColumns(components.loadings, residuals);
  for (let k = 0; k < scores.rows; k++) scale(scores.row(k), 1 / (components.values.get(k) * <f64>scores.cols));
  return rowGram(scores);
}

function latestCovariance(components: Components): Matrix {
  return factorCovariance(components, components.residuals(components.x.cols - 1).flat());
}

/** The forecast, and its variance from the coefficients, the factors and the future error. */
function describeForecast(fit: DirectFit, ofFactors: Matrix): Vector {
  const slopes = fit.coefficients.part(fit.coefficients.length - ofFactors.rows, ofFactors.rows);
  const parts = Vector.uninitialized(4);
  parts.set(0, dot(fit.coefficients, fit.latest));
  parts.set(1, bilinearForm(fit.latest, fit.covariance, fit.latest));
  parts.set(2, bilinearForm(slopes, ofFactors, slopes));
  parts.set(3, fit.variance);
  return parts;
}

export class FactorForecastRecord {
  /** A row for each equation; see describeForecast. */
  forecasts!: Dense;
  /** Standard errors in every period, if asked for. */
  factorErrors!: Dense;
}

export function fitFactorForecast(problem: FactorForecastProblem): FactorForecastRecord {
  const sample = Components.ofSample(scaledPanel(problem.data.panel), problem.data.factors);
  const ofFactors = latestCovariance(sample);
  const forecasts = Matrix.uninitialized(problem.equations.length, 4);
  for (let j = 0; j < forecasts.rows; j++)
    forecasts
      .row(j)
      .copyFrom(
        describeForecast(DirectProcess.of(problem.data, problem.equations[j], sample.factors).sample, ofFactors),
      );
  const errors = Matrix.uninitialized(sample.factors.rows, problem.withFactors ? sample.x.cols : 0);
  const residuals = sample.residuals(sample.x.cols - errors.cols);
  for (let t = 0; t < errors.cols; t++) {
    const covariance = factorCovariance(sample, residuals.column(t));
    for (let k = 0; k < errors.rows; k++) errors.set(k, t, sqrt(covariance.get(k, k)));
  }
  return { forecasts: toDense(forecasts), factorErrors: toDense(errors) };
}

class ForecastDraws extends Replication {
  private readonly processes: DirectProcess[] = [];

  constructor(
    private readonly problem: FactorForecastProblem,
    private readonly panel: PanelBootstrap,
  ) {
    super(2 * problem.equations.length + (problem.withFactors ? problem.data.factors * problem.data.y.length : 0));
    for (let j = 0; j < problem.equations.length; j++)
      this.processes.push(DirectProcess.of(problem.data, problem.equations[j], panel.sample.factors));
  }

  /** Each equation's forecast, less a future error for an outcome; their standard errors; and the factors, turned back to the sample's. */
  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const count = problem.equations.length;
    const drawn = this.panel.draw(stream);
    if (drawn === null) return false;
    const ofFactors = latestCovariance(drawn);
    for (let j = 0; j < count; j++) {
      const process = this.processes[j];
      const fit = DirectFit.of(problem.data, problem.equations[j], drawn.factors, process.draw(stream));
      if (fit === null) return false;
      const parts = describeForecast(fit, ofFactors);
      statistics.set(j, parts.get(0) - (j & 1 ? process.drawError(stream) : 0));
      statistics.set(count + j, sqrt(sum(parts.part(1, 2 + (j & 1)))));
    }
    if (problem.withFactors)
      statistics
        .part(2 * count, this.width - 2 * count)
        .copyFrom(new LU(this.panel.rotation(drawn)).solve(drawn.factors).flat());
    return isFinite(sum(statistics));
  }
}

export function factorForecastDraws(problem: FactorForecastProblem, span: Span): Block {
  const data = problem.data;
  return replicate(
    new ForecastDraws(
      problem,
      new PanelBootstrap(Components.ofSample(scaledPanel(data.panel), data.factors), data.weights),
    ),
    span,
  );
}
