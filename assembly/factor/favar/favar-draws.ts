// The bootstrap of a FAVAR (Yamamoto 2019).
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Basis } from "../../linalg/basis";
import { centerRows, gatherColumnsInto, stack } from "../../linalg/elementwise";
import { LU } from "../../linalg/lu";
import { addProduct, product } from "../../linalg/products";
import { multiplyInto, sum } from "../../linalg/vectors";
import { drawPositions } from "../../random/positions";
import { Stream } from "../../random/stream";
import { Scheme, Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { drawWeights } from "../../resampling/weights";
import { lagged, runAutoregression, trendTerms } from "../../statistics/lags";
import { RecursiveProcess } from "../../timeseries/dynamics";
import { VarPopulation, withoutBias } from "../../timeseries/var/bias-correction";
import { FavarSample, responseCount } from "./favar";
import { FavarFit, FavarModel, FavarResponseChoice, favarComponents, setFavarResponses } from "./favar-model";
import { FavarScheme } from "./kinds";

export class FavarDrawProblem {
  model!: FavarModel;
  choice!: FavarResponseChoice;
  /** Procedure A. In B the draw's factors count as observed. */
  reestimates: bool;
  scheme: FavarScheme;
  weights: Weights;
  /** Gives the VAR's slopes in place of responses, for the bias. */
  slopesOnly: bool;
  /** As in VarPopulation. */
  meanSlopes!: Float64Array;
}

/** T A_j T^-1 for each lag: the slopes of the drivers T G. */
function turned(slopes: Matrix, turn: Matrix, inverse: Matrix): Matrix {
  const k = turn.rows;
  const result = Matrix.zeros(k, slopes.cols);
  for (let at = 0; at < slopes.cols; at += k)
    addProduct(result.block(0, at, k, k), 1, turn, product(slopes.block(0, at, k, k), inverse));
  return result;
}

class FavarDraws extends Replication {
  private readonly population: VarPopulation;
  private readonly process: RecursiveProcess;
  private readonly errors: Matrix;

  constructor(
    private readonly problem: FavarDrawProblem,
    private readonly sample: FavarSample,
  ) {
    super(
      problem.slopesOnly
        ? sample.fit.drivers.rows * sample.fit.drivers.rows * problem.model.lags
        : responseCount(problem.choice),
    );
    const fit = sample.fit;
    const population = new VarPopulation(fit.system, fit.autoregression.dynamics, problem.meanSlopes);
    const scheme = problem.scheme === FavarScheme.WildByPeriod ? Scheme.Wild : Scheme.Iid;
    this.population = population;
    this.process = new RecursiveProcess(
      fit.system,
      population.dynamics,
      population.residuals,
      { scheme, weights: problem.weights, blockLength: 1 },
      false,
    );
    this.errors = centerRows(
      fit.residuals(problem.model, sample.series).rowRange(0, sample.series.rows - problem.model.observed),
    );
  }

  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const model = problem.model;
    const drivers =
      problem.scheme === FavarScheme.WildByElement
        ? this.process.driveBy(this.multiplied(this.population.residuals, stream))
        : this.process.draw(stream);
    const series = this.drawSeries(drivers, stream);
    let factors = drivers.rowRange(0, model.factors);
    if (problem.reestimates) {
      const components = favarComponents(model, series, this.sample.components.loadings);
      if (components === null) return false;
      factors = components.factors;
    }
    const fit = FavarFit.of(model, series, factors, false);
    if (fit === null) return false;
    let dynamics = fit.autoregression.dynamics;
    const bias = this.population.bias;
    if (problem.slopesOnly || bias !== null) {
      // The estimated drivers are about H times the drawn ones, with any signs and order.
      const k = drivers.rows;
      const h = problem.reestimates
        ? Basis.spanning(stack(trendTerms(1, drivers.cols), drivers))
            .regressRows(fit.drivers.clone())
            .block(0, 1, k, k)
        : Matrix.identity(k);
      const inverse = new LU(h).solve(Matrix.identity(k));
      if (bias === null) return isFinite(sum(statistics.copyFrom(turned(dynamics.slopes, inverse, h).flat())));
      dynamics = withoutBias(dynamics, turned(bias, h, inverse));
    }
    return setFavarResponses(statistics, model, problem.choice, dynamics, fit.equations) && isFinite(sum(statistics));
  }

  private multiplied(errors: Matrix, stream: Stream): Matrix {
    const cells = drawWeights(stream, this.problem.weights, errors.rows * errors.cols);
    return Matrix.over(multiplyInto(cells, cells, errors.flat()), errors.rows, errors.cols);
  }

  private drawSeries(drivers: Matrix, stream: Stream): Matrix {
    const model = this.problem.model;
    const errors = this.errors;
    const equations = this.sample.fit.equations;
    const series = Matrix.uninitialized(equations.rows, drivers.cols);
    const later = lagged(series.rowRange(0, errors.rows), model.ownLags, 0);
    if (this.problem.scheme === FavarScheme.Iid) gatherColumnsInto(later, errors, drawPositions(stream, errors.cols));
    else later.copyFrom(this.multiplied(errors, stream));
    addProduct(later, 1, equations.block(0, 1, errors.rows, drivers.rows), lagged(drivers, model.ownLags, 0));
    series.block(0, 0, errors.rows, model.ownLags).copyFrom(this.sample.series.block(0, 0, errors.rows, model.ownLags));
    // With no lags a constant changes no estimate.
    for (let i = 0; model.ownLags > 0 && i < errors.rows; i++)
      runAutoregression(series.row(i), equations.get(i, 0), equations.row(i).part(1 + drivers.rows, model.ownLags));
    series.rowRange(errors.rows, model.observed).copyFrom(drivers.rowRange(model.factors, model.observed));
    return series;
  }
}

export function favarDraws(problem: FavarDrawProblem, span: Span): Block {
  return replicate(new FavarDraws(problem, <FavarSample>FavarSample.of(problem.model)), span);
}
