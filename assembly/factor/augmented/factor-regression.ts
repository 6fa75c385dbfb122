// The bootstrap of a factor-augmented regression by Djogbenou, Goncalves and Perron (2015), as in Djogbenou (2016, section 1.3).
// The model and its symbols are those of direct-regression.ts.
//
// Each draw takes the factors F* of a bootstrap panel, and regresses a bootstrap outcome on them to get delta*. Estimating the factors
// again reproduces the bias that their estimation causes. As F* estimates H* F, the draw is rotated back to the sample's factors:
//   Phi*' delta*,    with Phi* = diag(I, H*)    (k x k).
import { Dense, toArray, toDense } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { smallSandwich } from "../../linalg/small";
import { sum } from "../../linalg/vectors";
import { Stream } from "../../random/stream";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { Components, PanelBootstrap } from "../components/drawn-components";
import { scaledPanel } from "../components/scaled-panel";
import { AugmentedData, DirectEquation, DirectFit, DirectProcess } from "./direct-regression";
import { RegressionDrawBlock } from "./kinds";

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
  const data = problem.data;
  const sample = Components.ofSample(scaledPanel(data.panel), data.factors);
  const fit = DirectProcess.of(data, problem.equation, sample.factors).sample;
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
    super(RegressionDrawBlock.Bandwidth * process.sample.coefficients.length + 1);
  }

  draw(stream: Stream, statistics: Vector): bool {
    const drawn = this.panel.draw(stream);
    if (drawn === null) return false;
    const fit = DirectFit.of(this.problem.data, this.problem.equation, drawn.factors, this.process.draw(stream));
    if (fit === null) return false;
    const k = fit.coefficients.length;
    const r = drawn.factors.rows;
    // Phi*'    (k x k)
    const rotation = Matrix.identity(k);
    rotation.block(k - r, k - r, r, r).copyFrom(transpose(this.panel.rotation(drawn)));
    // Phi*' delta* has the covariance Phi*' Var(delta*) Phi*.
    statistics.part(RegressionDrawBlock.Coefficients * k, k).copyFrom(apply(rotation, fit.coefficients));
    const covariance = smallSandwich(rotation, fit.covariance);
    for (let j = 0; j < k; j++) statistics.set(RegressionDrawBlock.StandardErrors * k + j, sqrt(covariance.get(j, j)));
    statistics.set(RegressionDrawBlock.Bandwidth * k, fit.bandwidth);
    return isFinite(sum(statistics));
  }
}

/** A row of the result has the blocks of RegressionDrawBlock. */
export function factorRegressionDraws(problem: FactorRegressionProblem, span: Span): Block {
  const data = problem.data;
  const sample = Components.ofSample(scaledPanel(data.panel), data.factors);
  const panel = new PanelBootstrap(sample, data.weights);
  const process = DirectProcess.of(data, problem.equation, sample.factors);
  return replicate(new RegressionDraws(problem, panel, process), span);
}
