// The bootstrap of a FAVAR's impulse responses (Yamamoto 2017, section 4.1). The symbols are those of favar-model.ts.
//
// A draw runs the VAR on resampled errors to get the factors g*, and builds the series X* from g* and resampled idiosyncratic errors.
// Procedure A then repeats both steps of the estimation on X*. Procedure B takes g* as observed, and repeats only the second.
//
// Kilian's (1998) correction takes the bias of the slopes from an earlier round of draws. In procedure A the estimated factors are
// about H g*, with any signs and order. The paper's footnote 5 averages Phi* - H Phi H^-1, whose elements off the diagonal change
// sign with the factors and so cancel. We rotate each draw back instead, and average H^-1 Phi* H - Phi. Our H is the regression of the
// estimated factors on g*, which also holds with observed factors, in place of the bootstrap's form of equation (6).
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
import { BY_NORMAL_EQUATIONS, FavarFit, FavarModel, FavarSample, favarComponents } from "./favar-model";
import { FavarResponseChoice, responseCount, setFavarResponses } from "./favar-shocks";
import { FavarScheme, FavarStatistic } from "./kinds";

/** The drawn factors start from the sample's first p values, and not from zero. */
const FROM_OBSERVED_START = false;

export class FavarDrawProblem {
  model!: FavarModel;
  choice!: FavarResponseChoice;
  /** This is true for procedure A, and false for B. */
  reestimates: bool;
  scheme: FavarScheme;
  weights: Weights;
  statistic: FavarStatistic;
  /** The mean of the slopes in the earlier round of draws. It is empty for no correction of the bias. */
  meanSlopes!: Float64Array;
}

/** R Phi_j R^-1 for each lag j, which are the slopes of the VAR of R g    (k x k p) */
function rotatedSlopes(slopes: Matrix, rotation: Matrix, inverse: Matrix): Matrix {
  const k = rotation.rows;
  const rotated = Matrix.zeros(k, slopes.cols);
  for (let at = 0; at < slopes.cols; at += k)
    addProduct(rotated.block(0, at, k, k), 1, rotation, product(slopes.block(0, at, k, k), inverse));
  return rotated;
}

/** H, the slopes of the `estimated` factors on the `drawn` ones in a regression with a constant    (k x k) */
function rotationOf(estimated: Matrix, drawn: Matrix): Matrix {
  const basis = Basis.spanning(stack(trendTerms(1, drawn.cols), drawn));
  return basis.regressRows(estimated.clone()).block(0, 1, drawn.rows, drawn.rows);
}

class FavarDraws extends Replication {
  private readonly population: VarPopulation;
  private readonly process: RecursiveProcess;
  /** The centered idiosyncratic errors of the panel's series. */
  private readonly errors: Matrix;

  constructor(
    private readonly problem: FavarDrawProblem,
    private readonly sample: FavarSample,
  ) {
    super(
      problem.statistic === FavarStatistic.Slopes
        ? sample.fit.factors.rows * sample.fit.factors.rows * problem.model.lags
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
      FROM_OBSERVED_START,
    );
    this.errors = centerRows(
      fit.residuals(problem.model, sample.series).rowRange(0, sample.series.rows - problem.model.observed),
    );
  }

  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    const model = problem.model;
    // Step 2 draws g* and X*.
    const factors =
      problem.scheme === FavarScheme.WildByElement
        ? this.process.driveBy(this.multiplied(this.population.residuals, stream))
        : this.process.draw(stream);
    const series = this.drawSeries(factors, stream);

    // Step 3 estimates the model on them.
    let latent = factors.rowRange(0, model.factors);
    if (problem.reestimates) {
      const components = favarComponents(model, series, this.sample.components.loadings);
      if (components === null) return false;
      latent = components.factors;
    }
    const fit = FavarFit.of(model, series, latent, BY_NORMAL_EQUATIONS);
    if (fit === null) return false;

    let dynamics = fit.autoregression.dynamics;
    const bias = this.population.bias;
    if (problem.statistic === FavarStatistic.Slopes || bias !== null) {
      const h = problem.reestimates ? rotationOf(fit.factors, factors) : Matrix.identity(factors.rows);
      const inverse = new LU(h).solve(Matrix.identity(factors.rows));
      // The earlier round, which has no bias to correct yet, gives H^-1 Phi* H.
      if (bias === null) return isFinite(sum(statistics.copyFrom(rotatedSlopes(dynamics.slopes, inverse, h).flat())));
      // The main round corrects Phi* by the same bias, in the draw's own rotation: H bias H^-1.
      dynamics = withoutBias(dynamics, rotatedSlopes(bias, h, inverse));
    }
    return setFavarResponses(statistics, model, problem.choice, dynamics, fit.equations) && isFinite(sum(statistics));
  }

  /** A copy of the errors, each times a multiplier of its own. */
  private multiplied(errors: Matrix, stream: Stream): Matrix {
    const cells = drawWeights(stream, this.problem.weights, errors.rows * errors.cols);
    return Matrix.over(multiplyInto(cells, cells, errors.flat()), errors.rows, errors.cols);
  }

  /** X*, for the panel's series and then the observed factors. */
  private drawSeries(factors: Matrix, stream: Stream): Matrix {
    const model = this.problem.model;
    const m = model.ownLags;
    const errors = this.errors;
    const n = errors.rows;
    const equations = this.sample.fit.equations;
    const series = Matrix.uninitialized(n + model.observed, factors.cols);
    // u* + Lambda g*, after the first m periods, which keep the sample's values.
    const drawn = lagged(series.rowRange(0, n), m, 0);
    if (this.problem.scheme === FavarScheme.Iid) gatherColumnsInto(drawn, errors, drawPositions(stream, errors.cols));
    else drawn.copyFrom(this.multiplied(errors, stream));
    addProduct(drawn, 1, equations.loadings.rowRange(0, n), lagged(factors, m, 0));
    series.block(0, 0, n, m).copyFrom(this.sample.series.block(0, 0, n, m));
    // The constant and the own lags are added in turn. With no own lags the constant changes no estimate, and is left out.
    for (let i = 0; m > 0 && i < n; i++)
      runAutoregression(series.row(i), equations.intercept(i), equations.ownSlopes(i));
    series.rowRange(n, model.observed).copyFrom(factors.rowRange(model.factors, model.observed));
    return series;
  }
}

/** A row of the result holds the responses by shock, series and horizon, or [Phi_1 ... Phi_p] laid flat. */
export function favarDraws(problem: FavarDrawProblem, span: Span): Block {
  return replicate(new FavarDraws(problem, <FavarSample>FavarSample.of(problem.model)), span);
}
