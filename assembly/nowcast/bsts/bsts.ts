// The Gibbs sampler of the Bayesian structural time series of Kohns and Bhattacharjee (2020, section 3.5):
//   y_t = tau_t + x_t'beta + e_t,    e_t ~ N(0, sigma^2),    t = 1, ..., T,
// where tau is a trend (trend.ts), and the K coefficients have a shrinkage prior (shrinkage.ts). A sweep draws the trend
// given y - X beta, and then beta and sigma^2 given y - tau.
//
// A vintage is the set of predictors of period T + 1 that have been published. It changes only x_{T+1}, so one chain
// gives the nowcast of every vintage.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Cursor } from "../../core/cursor";
import { Vector } from "../../core/vector";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { difference, multiply, scale, shift } from "../../linalg/vectors";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Span } from "../../resampling/replicate";
import { FilterPass } from "../../statespace/filter";
import { CenteredTrend } from "./centered-trend";
import { ConjugateSlab } from "./conjugate-slab";
import { Horseshoe } from "./horseshoe";
import { Shrinkage } from "./kinds";
import { NonCenteredTrend } from "./non-centered-trend";
import { ShrinkagePrior, ShrunkRegression } from "./shrinkage";
import { StochasticSearch } from "./stochastic-search";
import { Trend, TrendPrior } from "./trend";

export class BstsModel {
  /** The scaled target (T), and the scaled predictors as rows (K x T). */
  y!: Float64Array;
  x!: Dense;
  /** x_{T+1}' for each vintage, with zeros for the predictors that are not yet published (vintages x K). */
  vintages!: Dense;
  shrinkage: Shrinkage;
  prior!: ShrinkagePrior;
  trendPrior!: TrendPrior;
  /** The target in its own units is center + unit y. */
  center: f64;
  unit: f64;
  /** Each coefficient times its element here is in the data's units. */
  coefficientUnits!: Float64Array;
}

export class BstsProblem {
  model!: BstsModel;
  schedule!: Schedule;
}

function regressionOf(model: BstsModel): ShrunkRegression {
  const x = asMatrix(model.x);
  if (model.shrinkage === Shrinkage.ConjugateSlab) return new ConjugateSlab(x, model.prior);
  if (model.shrinkage === Shrinkage.StochasticSearch) return new StochasticSearch(x, model.prior);
  return new Horseshoe(x, model.prior);
}

function trendOf(model: BstsModel, stream: Stream): Trend {
  if (model.shrinkage === Shrinkage.ConjugateSlab) return new CenteredTrend(model.trendPrior, model.y.length);
  return new NonCenteredTrend(model.trendPrior, model.y.length, stream);
}

@final
class BstsSampler extends Sampler {
  constructor(
    private readonly model: BstsModel,
    private readonly regression: ShrunkRegression,
    private readonly trend: Trend,
  ) {
    super();
  }

  sweep(stream: Stream): bool {
    const y = asVector(this.model.y);
    return (
      this.trend.update(stream, difference(y, this.regression.fitted()), this.regression.variance) &&
      this.regression.update(stream, difference(y, this.trend.path))
    );
  }

  /** Writes the groups of a draw in the order in which `bstsGroups` names them in the bindings. */
  record(stream: Stream, draw: Vector): void {
    const model = this.model;
    const regression = this.regression;
    const trend = this.trend;
    const unit = model.unit;
    const selected = regression.selected();
    const coefficients = model.shrinkage === Shrinkage.SparsifiedHorseshoe ? selected : regression.coefficients;
    const deviation = unit * sqrt(regression.variance);
    const cursor = new Cursor(draw);
    cursor.put(deviation);
    cursor.putVector(scale(trend.deviations.clone(), unit));
    cursor.putVector(trend.ordinates);
    cursor.putVector(multiply(coefficients, asVector(model.coefficientUnits)));
    cursor.putVector(selected);
    let size = 0;
    for (let j = 0; j < selected.length; j++) size += i32(selected.get(j) !== 0);
    cursor.put(size);
    cursor.putVector(shift(scale(trend.path.clone(), unit), model.center));

    // The one-step errors are the Kalman filter's innovations of y - X beta, at this draw's parameters.
    const unexplained = difference(asVector(model.y), applyTransposed(regression.x, coefficients));
    const errors = new FilterPass(trend.toStateSpace(unexplained, regression.variance)).innovations.flat();
    cursor.putVector(scale(errors, unit));

    // Each vintage has the mean tau_{T+1} + x_{T+1}'beta, and its nowcast adds e_{T+1} (appendix A.2.2). The vintages
    // share the draws of the trend and of the error, so that they differ only by what has been published.
    const explained = scale(apply(asMatrix(model.vintages), coefficients), unit);
    const means = shift(explained, model.center + unit * trend.next(stream));
    cursor.putVector(means);
    cursor.putVector(shift(means, deviation * normal(stream)));
    assert(cursor.position === draw.length);
  }
}

export function bstsChains(problem: BstsProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next())
    chains.run(new BstsSampler(problem.model, regressionOf(problem.model), trendOf(problem.model, chains.stream)));
  return chains.toBlock();
}
