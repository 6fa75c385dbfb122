// A trend plus a shrunken regression, and its nowcast under each set of published predictors (Kohns and Bhattacharjee 2020).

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
import { ConjugateSlab } from "./conjugate-slab";
import { Shrinkage } from "./kinds";
import { Horseshoe, ShrinkagePrior, ShrunkRegression, StochasticSearch } from "./shrinkage";
import { CenteredTrend, NonCenteredTrend, Trend, TrendPrior } from "./trends";

export class BstsModel {
  /** Scaled, with a row for each predictor. */
  y!: Float64Array;
  x!: Dense;
  /** A row of the next period's predictors for each vintage, with zeros for those not yet published. */
  vintages!: Dense;
  shrinkage: Shrinkage;
  prior!: ShrinkagePrior;
  trendPrior!: TrendPrior;
  /** What brings y, and each coefficient, back to their units. */
  center: f64;
  unit: f64;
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

  record(stream: Stream, draw: Vector): void {
    const model = this.model;
    const regression = this.regression;
    const unit = model.unit;
    const selected = regression.selected();
    const coefficients = model.shrinkage === Shrinkage.SparsifiedHorseshoe ? selected : regression.coefficients;
    const deviation = unit * sqrt(regression.variance);
    const cursor = new Cursor(draw);
    cursor.put(deviation);
    cursor.putVector(scale(this.trend.deviations.clone(), unit));
    cursor.putVector(this.trend.ordinates);
    cursor.putVector(multiply(coefficients, asVector(model.coefficientUnits)));
    cursor.putVector(selected);
    let size = 0;
    for (let j = 0; j < selected.length; j++) size += i32(selected.get(j) !== 0);
    cursor.put(size);
    cursor.putVector(shift(scale(this.trend.path.clone(), unit), model.center));
    const rest = difference(asVector(model.y), applyTransposed(regression.x, coefficients));
    cursor.putVector(
      scale(new FilterPass(this.trend.toStateSpace(rest, regression.variance)).innovations.flat(), unit),
    );
    const means = shift(
      scale(apply(asMatrix(model.vintages), coefficients), unit),
      model.center + unit * this.trend.next(stream),
    );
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
