// The sampler of the Bayesian structural time series of Kohns and Bhattacharjee (2020, section 3.5):
//   y_t = tau_t + x_t'beta + e_t,    e_t ~ N(0, sigma^2),    t = 1, ..., T,
// where tau is a trend (trend-sources.ts), and the K coefficients have a shrinkage prior (shrinkage.ts). The paper draws
// the trend and the rest in turn, which is slow wherever the trend could stand in for a predictor or for the errors. Here
// a sweep draws beta and then the deviations with the trend integrated out, and only a recorded draw has a trend.
//
// A vintage is the set of predictors of period T + 1 that have been published. It changes only x_{T+1}, so one chain
// gives the nowcast of every vintage.
import { asMatrix, asVector, Dense } from "../../core/boundary";
import { Cursor } from "../../core/cursor";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { solveBandedLower } from "../../linalg/banded";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, difference, dot, multiply, scale, shift } from "../../linalg/vectors";
import { Chains, Sampler, Schedule } from "../../mcmc/chains";
import { normal } from "../../random/normal";
import { Stream } from "../../random/stream";
import { Block, Span } from "../../resampling/replicate";
import { ConjugateSlab } from "./conjugate-slab";
import { DeviationMoves } from "./deviation-moves";
import { Horseshoe } from "./horseshoe";
import { Shrinkage, TrendShock } from "./kinds";
import { logOrdinatesAtZero } from "./savage-dickey";
import { ShrinkagePrior, ShrunkRegression } from "./shrinkage";
import { StochasticSearch } from "./stochastic-search";
import { oneStepErrors, SourceDraw, Trend, whitenRows } from "./trend";
import { TrendPrior, TrendSources } from "./trend-sources";

/** A break's prior deviation, in units of `spread`. It leaves the period a weight of 1 in 10,000. */
const BREAK_DEVIATION: f64 = 100;
/** The error that follows a break has a further deviation of this share of its size, since such moves often reverse. */
const AFTERSHOCK: f64 = 0.6;
/** The deviations of the errors and of the level's shocks start near these shares of `spread`, and each later one lower by as much. */
const ERROR_START: f64 = 0.7;
const SHOCK_START: f64 = 0.1;
/** The log of each start has this standard deviation, so that the chains start apart. */
const START_DISPERSION: f64 = 0.5;

/** An extreme period, whose move has been taken out of y and x. What the predictors do not explain of it is a break. */
export class Break {
  period: i32;
  target: f64;
  predictors!: Float64Array;
}

export class BstsModel {
  /** The scaled target (T), and the scaled predictors as rows (K x T). */
  y!: Float64Array;
  x!: Dense;
  /** The movements of the predictors from which the priors take X'X: x itself, or its changes where it trends with the target. */
  movements!: Dense;
  /** The unit in which SAVS measures y: a trending target's noise as a share of its standard deviation, and otherwise 1. */
  noise: f64;
  /** The size of the short-run movements of y. */
  spread: f64;
  breaks!: Break[];
  /** Whether the breaks shift the level for good. */
  breaksLast: bool;
  /** x_{T+1}' for each vintage, with expected values for the predictors that are not yet published (vintages x K). */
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
  const movements = asMatrix(model.movements);
  if (model.shrinkage === Shrinkage.ConjugateSlab) return new ConjugateSlab(movements, model.prior);
  if (model.shrinkage === Shrinkage.StochasticSearch) return new StochasticSearch(movements.rows, model.prior);
  return new Horseshoe(movements, model.noise, model.prior);
}

function trendOf(model: BstsModel, stream: Stream): Trend {
  const prior = model.trendPrior;
  const sources = new TrendSources(prior, model.y.length);
  for (let b = 0; b < model.breaks.length; b++)
    sources.addBreak(model.breaks[b].period, model.breaksLast, BREAK_DEVIATION * model.spread);
  sources.errors.deviation = ERROR_START * model.spread * Math.exp(START_DISPERSION * normal(stream));
  let start = model.spread;
  for (let j = 0; j < sources.shocks.length; j++) {
    start *= SHOCK_START;
    const deviation = start * Math.exp(START_DISPERSION * normal(stream));
    sources.shocks[j].deviation = prior.isCentered ? min(deviation, SHOCK_START * sqrt(prior.limit)) : deviation;
  }
  return new Trend(sources, model.y.length);
}

/** level + slope t, for t from zero. */
function line(length: i32, level: f64, slope: f64): Vector {
  const values = Vector.uninitialized(length);
  for (let t = 0; t < length; t++) values.set(t, level + slope * <f64>t);
  return values;
}

@final
class BstsSampler extends Sampler {
  /** y less the line of the first states' means, and D times that (T), and D X (T x K). */
  private readonly y: Vector;
  private readonly differencedY: Vector;
  private readonly differencedX: Matrix;

  constructor(
    private readonly model: BstsModel,
    private readonly regression: ShrunkRegression,
    private readonly trend: Trend,
    /** L at the present deviations. */
    private readonly lower: Matrix,
  ) {
    super();
    const x = asMatrix(model.x);
    const y = difference(asVector(model.y), line(x.cols, model.trendPrior.firstLevel, model.trendPrior.firstSlope));
    const differencedX = Matrix.uninitialized(x.cols, x.rows);
    for (let j = 0; j < x.rows; j++) differencedX.setColumn(j, trend.differenced(x.row(j)));
    this.y = y;
    this.differencedY = trend.differenced(y);
    this.differencedX = differencedX;
  }

  sweep(stream: Stream): bool {
    const lower = this.lower;
    const regression = this.regression;
    // L^-1 D y = L^-1 D X beta + N(0, I)
    const x = whitenRows(lower, this.differencedX);
    const y = solveBandedLower(lower, this.differencedY.clone());
    if (!regression.update(stream, x, y, this.trend.sources.errors.deviation)) return false;
    const unexplained = difference(this.differencedY, apply(this.differencedX, regression.coefficients));
    new DeviationMoves(this.trend, this.model.trendPrior, regression, lower, unexplained).run(stream);
    return true;
  }

  /** y - X beta */
  private unexplained(coefficients: Vector): Vector {
    return difference(this.y, applyTransposed(asMatrix(this.model.x), coefficients));
  }

  /** The errors of predicting y - X beta one period ahead. The non-centered trend has its first states among the parameters. */
  private oneStepErrors(draw: SourceDraw, coefficients: Vector): Vector {
    const trend = this.trend;
    const r = this.unexplained(coefficients);
    let lower: Matrix | null = this.lower;
    if (!this.model.trendPrior.isCentered) {
      const slope = draw.scaled(trend.sources.starts[TrendShock.Slope]).get(0);
      addScaled(r, -1, line(r.length, draw.scaled(trend.sources.starts[TrendShock.Level]).get(0) + slope, slope));
      lower = trend.factorGivenStarts();
    }
    return lower ? oneStepErrors(lower, trend.differenced(r)) : r.fill(NaN);
  }

  /** Writes the groups of a draw in the order in which `bstsGroups` names them in the bindings. */
  record(stream: Stream, draw: Vector): void {
    const model = this.model;
    const prior = model.trendPrior;
    const sources = this.trend.sources;
    const unit = model.unit;
    const periods = this.y.length;
    const selected = this.regression.selected();
    const coefficients = model.shrinkage === Shrinkage.SparsifiedHorseshoe ? selected : this.regression.coefficients;
    const r = this.unexplained(this.regression.coefficients);
    const shocks = this.trend.draw(stream, this.lower, r);
    const path = addScaled(this.trend.path(shocks, r), 1, line(periods + 1, prior.firstLevel, prior.firstSlope));
    const errors = this.oneStepErrors(shocks, coefficients);
    let aftershock: f64 = 0;
    for (let b = 0; b < model.breaks.length; b++) {
      const period = model.breaks[b].period;
      const size = model.breaks[b].target - dot(asVector(model.breaks[b].predictors), coefficients);
      errors.add(period, size);
      if (period === periods - 1) aftershock = AFTERSHOCK * unit * size;
      if (model.breaksLast) shift(path.part(period, periods + 1 - period), size);
    }
    shift(scale(path, unit), model.center);

    const deviation = unit * sources.errors.deviation;
    const cursor = new Cursor(draw);
    cursor.put(deviation);
    for (let j = 0; j < TrendShock.Count; j++)
      cursor.put(j < sources.shocks.length ? unit * sources.shocks[j].deviation : 0);
    cursor.putVector(prior.isCentered ? Vector.zeros(TrendShock.Seasonal) : logOrdinatesAtZero(prior, sources, shocks));
    cursor.putVector(multiply(coefficients, asVector(model.coefficientUnits)));
    cursor.putVector(selected);
    let size = 0;
    for (let j = 0; j < selected.length; j++) size += i32(selected.get(j) !== 0);
    cursor.put(size);
    cursor.putVector(path.part(0, periods));
    cursor.putVector(scale(errors, unit));

    // Each vintage has the mean tau_{T+1} + x_{T+1}'beta, and its nowcast adds e_{T+1} (appendix A.2.2). The vintages
    // share the draws of the trend and of the error, so that they differ only by what has been published.
    const means = shift(scale(apply(asMatrix(model.vintages), coefficients), unit), path.get(periods));
    cursor.putVector(means);
    const nextDeviation = Math.hypot(deviation, aftershock);
    cursor.put(nextDeviation);
    cursor.putVector(shift(means, nextDeviation * normal(stream)));
    assert(cursor.position === draw.length);
  }
}

export function bstsChains(problem: BstsProblem, span: Span): Block {
  const chains = new Chains(problem.schedule, span);
  while (chains.next()) {
    const trend = trendOf(problem.model, chains.stream);
    // A singular start leaves L at zero, which the chain reports as a failure.
    const lower = Matrix.zeros(problem.model.y.length, trend.sources.differences.length);
    const start = trend.factor();
    if (start) lower.copyFrom(start);
    chains.run(new BstsSampler(problem.model, regressionOf(problem.model), trend, lower));
  }
  return chains.toBlock();
}
