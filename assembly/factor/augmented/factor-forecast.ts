// Intervals for diffusion-index forecasts: the normal ones of Bai and Ng (2006), and the bootstrap of Goncalves, Perron and
// Djogbenou (2017). Equation numbers are those of Djogbenou (2016, chapter 2), and the symbols those of direct-regression.ts.
//
// The forecast is delta'z(T). With alpha the coefficients of the factors, its variance as an estimate of the conditional mean is
//   B = z(T)' Var(delta) z(T) + alpha' Var(f(T)) alpha,    equation (2.7),
// and as a forecast of the outcome it is C = B + sigma^2. Algorithms 1 and 2 draw the forecast's error and divide it by the
// root of the draw's own B or C. Here one bootstrap panel serves every horizon and both targets.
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
import { scaledPanel } from "../components/scaled-panel";
import { AugmentedData, DirectEquation, DirectFit, DirectProcess } from "./direct-regression";
import { ForecastDrawBlock, ForecastTarget } from "./kinds";

export class FactorForecastProblem {
  data!: AugmentedData;
  /** Each horizon has an equation for each ForecastTarget, since the two may differ in their covariance and their scheme. */
  equations!: DirectEquation[];
  /** Whether the factors get standard errors and draws in every period. */
  withFactors: bool;
}

function targetOf(equation: i32): ForecastTarget {
  return equation % ForecastTarget.Count;
}

/**
 * Var(f(t)) = V^-1 Gamma V^-1 / N, which is equation (2.9) over N, from the idiosyncratic `residuals` e of period t.
 * Gamma = (1 / N) sum over i of lambda_i lambda_i' e_i^2 allows for unequal variances, but not for correlation among the series.
 */
function factorCovariance(components: Components, residuals: Vector): Matrix {
  // V^-1 L diag(e) / N    (r x N)
  const scores = weighColumns(components.loadings, residuals);
  for (let k = 0; k < scores.rows; k++) scale(scores.row(k), 1 / (components.values.get(k) * <f64>scores.cols));
  return rowGram(scores);
}

/** Var(f(T))    (r x r) */
function latestCovariance(components: Components): Matrix {
  return factorCovariance(components, components.residuals(components.x.cols - 1).flat());
}

export class PointForecast {
  estimate: f64;
  /** The root of B for the mean, or of C for the outcome. */
  standardError: f64;
  /** The two terms of B, and sigma^2. */
  coefficientVariance: f64;
  factorVariance: f64;
  errorVariance: f64;
}

function pointForecast(fit: DirectFit, ofFactors: Matrix, target: ForecastTarget): PointForecast {
  const alpha = fit.coefficients.part(fit.coefficients.length - ofFactors.rows, ofFactors.rows);
  const coefficientVariance = bilinearForm(fit.latest, fit.covariance, fit.latest);
  const factorVariance = bilinearForm(alpha, ofFactors, alpha);
  return {
    estimate: dot(fit.coefficients, fit.latest),
    standardError: sqrt(coefficientVariance + factorVariance + (target === ForecastTarget.Outcome ? fit.variance : 0)),
    coefficientVariance,
    factorVariance,
    errorVariance: fit.variance,
  };
}

export class FactorForecastRecord {
  /** One for each equation. */
  forecasts!: PointForecast[];
  /** The factors' standard errors (r x T). There are no columns unless the problem is `withFactors`. */
  factorErrors!: Dense;
}

export function fitFactorForecast(problem: FactorForecastProblem): FactorForecastRecord {
  const sample = Components.ofSample(scaledPanel(problem.data.panel), problem.data.factors);
  const ofFactors = latestCovariance(sample);
  const forecasts = new Array<PointForecast>(problem.equations.length);
  for (let j = 0; j < forecasts.length; j++) {
    const fit = DirectProcess.of(problem.data, problem.equations[j], sample.factors).sample;
    forecasts[j] = pointForecast(fit, ofFactors, targetOf(j));
  }
  const errors = Matrix.uninitialized(sample.factors.rows, problem.withFactors ? sample.x.cols : 0);
  const residuals = sample.residuals(sample.x.cols - errors.cols);
  for (let t = 0; t < errors.cols; t++) {
    const covariance = factorCovariance(sample, residuals.column(t));
    for (let k = 0; k < errors.rows; k++) errors.set(k, t, sqrt(covariance.get(k, k)));
  }
  return { forecasts, factorErrors: toDense(errors) };
}

function factorCells(problem: FactorForecastProblem): i32 {
  return problem.withFactors ? problem.data.factors * problem.data.y.length : 0;
}

class ForecastDraws extends Replication {
  private readonly processes: DirectProcess[] = [];

  constructor(
    private readonly problem: FactorForecastProblem,
    private readonly panel: PanelBootstrap,
  ) {
    super(ForecastDrawBlock.Factors * problem.equations.length + factorCells(problem));
    for (let j = 0; j < problem.equations.length; j++)
      this.processes.push(DirectProcess.of(problem.data, problem.equations[j], panel.sample.factors));
  }

  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const m = problem.equations.length;
    const drawn = this.panel.draw(stream);
    if (drawn === null) return false;
    const ofFactors = latestCovariance(drawn);
    for (let j = 0; j < m; j++) {
      const process = this.processes[j];
      const fit = DirectFit.of(problem.data, problem.equations[j], drawn.factors, process.draw(stream));
      if (fit === null) return false;
      // The forecast needs no rotation, because H* cancels in alpha*'f*(T). The bindings subtract the sample's forecast, so
      // taking off the future error here leaves the numerator of step 6 in either algorithm.
      const forecast = pointForecast(fit, ofFactors, targetOf(j));
      const futureError = targetOf(j) === ForecastTarget.Outcome ? process.drawError(stream) : 0;
      statistics.set(ForecastDrawBlock.Forecasts * m + j, forecast.estimate - futureError);
      statistics.set(ForecastDrawBlock.StandardErrors * m + j, forecast.standardError);
    }
    if (problem.withFactors) {
      // H*^-1 F* estimates the sample's factors, as in Corollary 7    (r x T)
      const rotatedBack = new LU(this.panel.rotation(drawn)).solve(drawn.factors);
      statistics.part(ForecastDrawBlock.Factors * m, factorCells(problem)).copyFrom(rotatedBack.flat());
    }
    return isFinite(sum(statistics));
  }
}

/** A row of the result has the blocks of ForecastDrawBlock. */
export function factorForecastDraws(problem: FactorForecastProblem, span: Span): Block {
  const data = problem.data;
  const sample = Components.ofSample(scaledPanel(data.panel), data.factors);
  return replicate(new ForecastDraws(problem, new PanelBootstrap(sample, data.weights)), span);
}
