// The log marginal likelihood of one sample under the identified model, by annealed importance sampling (Neal 2001) in
// both directions. Chib's identity needs a posterior density in hundreds of dimensions, which an average over draws of
// the factors gives badly. But given one path f* the series part, and p(X, f*) is easy. Annealing links it to p(X):
//
//   p_b(theta) = p(theta) integral of p(X, f | theta) spring_b(f) df        tether.ts has the spring of stiffness b
//
// p_0 integrates to p(X), and as b grows the shape of p_b becomes that of p(X, f*, theta). A run passes through a
// ladder of these. At each rung it adds the log ratio of the next density to the present one, at the present theta, and
// then takes a sweep under the next. Both densities are exact, since the factors are normal given theta.
//
// A run that loosens the spring gives an unbiased estimate of p(X), and so a log that is too low on average. One that
// tightens it, from a posterior draw, gives an unbiased estimate of 1 / p(X), and a log that is too high. The estimator
// of Bennett (1976) combines the two. The prior's constant is left out, and a factor whose sign is only normalized may
// take either. Both cancel between the whole sample and the training sample.
//
// Both runs of a pair stay on the peak of their draw. A run that had to tighten toward another peak would be dragged over
// the valley, and its estimate would be far too high. So where n peaks are equally high, p(X) is too low by that factor.
import { mark, release } from "../../core/arena";
import { asMatrix, Dense, toDense } from "../../core/boundary";
import { LOG_TWO_PI } from "../../core/constants";
import { progress } from "../../core/host";
import { Matrix } from "../../core/matrix";
import { addLogs } from "../../core/special";
import { Vector } from "../../core/vector";
import { transpose } from "../../linalg/elementwise";
import { addScaled, demean, dot, sum } from "../../linalg/vectors";
import { BandedNormal } from "../../mcmc/banded-normal";
import { bernoulliByOdds, Conditionals } from "../../mcmc/conditionals";
import { Stream } from "../../random/stream";
import { Block, Span, streamOf } from "../../resampling/replicate";
import { sort } from "../../statistics/quantile";
import { stepCollapsedVariances } from "./collapsed-variances";
import { drawFactors } from "./gibbs-path";
import { IdentifiedDraw, IdentifiedModel, JointDensity } from "./identified-model";
import { IdentifiedMoves } from "./identified-moves";
import { logPrior } from "./identified-prior";
import { ParameterSteps } from "./identified-steps";
import { EvidenceEstimate } from "./marginal-likelihood";
import { Tether } from "./tether";

/** The loosest spring's stiffness times the periods. It barely tells a factor from its negative. */
const LOOSEST: f64 = 0.05;
/** The tightest spring is this many times as stiff as the posterior of the factors given theta. */
const TIGHTEST: f64 = 30;
/** The sweeps given f* that find the point for Chib's identity, and those that give the density there. */
const POINT_SWEEPS = 10;
const ORDINATE_SWEEPS_PER_RUNG: f64 = 0.1;
const RUNGS_PER_REPORT = 50;

export class AnnealingProblem {
  model!: IdentifiedModel;
  /** Posterior draws, of which the runs of pair i take f* and their start from row i. */
  draws!: Dense;
  /** The number of rungs on the ladder. */
  rungs: i32;
}

@final
class Annealing {
  private readonly current: IdentifiedDraw;
  private readonly steps: ParameterSteps;
  private readonly moves: IdentifiedMoves;
  private readonly tether: Tether;
  /** The stiffness of each rung, from zero up. The last is infinite. */
  private readonly ladder: Vector;

  /** `tied` is the draw whose factors are f*. */
  constructor(
    private readonly model: IdentifiedModel,
    tied: Vector,
    rungs: i32,
    private readonly stream: Stream,
    private sweeps: i32,
  ) {
    const current = new IdentifiedDraw(tied.clone(), model, model.x.cols);
    const tether = new Tether(current.state.factors.clone());
    const loosest = LOOSEST / <f64>tether.path.cols;
    // A singular draw leaves no ladder, and the runs then fail.
    const path = new JointDensity(model, current).path;
    const span = path ? Math.log((TIGHTEST * tether.matchingStiffness(path)) / loosest) : NaN;
    const ladder = Vector.zeros(rungs + 1);
    for (let rung = 1; rung < rungs; rung++) ladder.set(rung, loosest * Math.exp((span * <f64>rung) / <f64>rungs));
    ladder.set(rungs, Infinity);
    this.current = current;
    this.steps = new ParameterSteps(model);
    this.moves = new IdentifiedMoves(model, current);
    this.tether = tether;
    this.ladder = ladder;
  }

  /**
   * Returns log p(X, f*) = log p(X, f* | theta) + log p(theta) - log p(theta | X, f*), at a mean of draws of theta. The
   * last term is the mean density of a sweep that ends there (Ritter and Tanner 1992). Given f* the groups of linked
   * series are independent, so each takes its own mean, which is far more precise than that of their product.
   */
  logJointDensity(): f64 {
    const model = this.model;
    const current = this.current;
    const sweeps = POINT_SWEEPS + <i32>(ORDINATE_SWEEPS_PER_RUNG * <f64>this.ladder.length);
    const point = new IdentifiedDraw(Vector.zeros(current.row.length), model, model.x.cols);
    const totals = Vector.uninitialized(model.x.rows + 1).fill(-Infinity);
    const start = mark();
    for (let sweep = -POINT_SWEEPS; sweep < sweeps; sweep++) {
      if (!this.steps.run(new Conditionals(this.stream), current, current)) return NaN;
      if (sweep < 0) addScaled(point.row, 1 / <f64>POINT_SWEEPS, current.row);
      else {
        const parts = this.steps.logDensityByGroup(current, point);
        for (let g = 0; g < parts.length; g++) totals.set(g, addLogs(totals.get(g), parts.get(g)));
      }
      release(start);
    }
    const logOrdinate = sum(totals) - <f64>totals.length * Math.log(<f64>sweeps);
    const density = new JointDensity(model, point);
    const path = density.path;
    if (path === null) return NaN;
    const logComplete = this.logAtTiedPath(path) + density.logConstant();
    return logComplete + logPrior(model, point) - logOrdinate;
  }

  /** Returns the terms in f* of log p(X, f* | theta), with the power of 2 pi that an integral over f would cancel. */
  private logAtTiedPath(path: BandedNormal): f64 {
    return path.exponent(transpose(this.tether.path).flat()) - 0.5 * <f64>path.linear.length * LOG_TWO_PI;
  }

  /** Sets the spring to a rung, and returns log p_b(theta) there less the terms that all rungs share. */
  private logAtRung(path: BandedNormal, rung: i32): f64 {
    const tether = this.tether;
    tether.stiffness = this.ladder.get(rung);
    if (tether.stiffness === Infinity) return this.logAtTiedPath(path);
    const tethered = tether.attachedTo(path);
    return tethered.factor() ? tethered.logIntegral() + tether.logConstant : NaN;
  }

  /** Draws the factors given theta, under the present spring. */
  private sweepFactors(joint: JointDensity, path: BandedNormal): bool {
    const tethered = this.tether.attachedTo(path);
    const posterior = stepCollapsedVariances(this.stream, this.model, this.current, joint, tethered);
    if (posterior) drawFactors(this.current.state, posterior, this.stream);
    return posterior !== null;
  }

  /** Draws the parameters, and moves the factors with them, under the present spring. */
  private sweepParameters(): bool {
    const current = this.current;
    const stream = this.stream;
    if (!this.steps.run(new Conditionals(stream), current, current)) return false;
    this.moves.run(stream, this.tether);
    for (let j = 0; j < this.model.shape.factors; j++) {
      if (this.model.normalizations[j].sign === 0) continue;
      if (bernoulliByOdds(stream, Math.exp(this.tether.logOddsOfFlip(j, current.state.factors)))) current.flip(j);
    }
    return true;
  }

  /** Returns the log weight of a run from one end of the ladder to the other. */
  private climb(from: i32, to: i32): f64 {
    const direction = to > from ? 1 : -1;
    let logWeight: f64 = 0;
    const start = mark();
    for (let rung = from; rung !== to && !isNaN(logWeight); rung += direction) {
      const joint = new JointDensity(this.model, this.current);
      const path = joint.path;
      if (path === null) return NaN;
      logWeight -= this.logAtRung(path, rung);
      logWeight += this.logAtRung(path, rung + direction);
      if (rung + direction !== to && !(this.sweepFactors(joint, path) && this.sweepParameters())) return NaN;
      release(start);
      if (++this.sweeps % RUNGS_PER_REPORT === 0) progress(this.sweeps, NaN);
    }
    return logWeight;
  }

  /** Starts from the present theta, which must be a draw given f*. */
  loosen(): f64 {
    return this.climb(this.ladder.length - 1, 0);
  }

  /** Starts from a posterior draw, whose factors first get signs at random. */
  tighten(draw: Vector): f64 {
    this.current.row.copyFrom(draw);
    this.tether.stiffness = 0;
    return this.sweepParameters() ? this.climb(0, this.ladder.length - 1) : NaN;
  }
}

/** Each row has two estimates of log p(X): from a run that loosens the spring, and from one that tightens it. */
export function annealingRuns(problem: AnnealingProblem, span: Span): Block {
  const draws = asMatrix(problem.draws);
  const estimates = Matrix.uninitialized(span.count, 2);
  const start = mark();
  for (let i = 0; i < span.count; i++) {
    const run = (span.first + i) % draws.rows;
    const annealing = new Annealing(
      problem.model,
      draws.row(run),
      problem.rungs,
      streamOf(span, i),
      2 * problem.rungs * i,
    );
    const logJoint = annealing.logJointDensity();
    estimates.set(i, 0, logJoint + annealing.loosen());
    estimates.set(i, 1, logJoint - annealing.tighten(draws.row(run)));
    release(start);
  }
  return { values: toDense(estimates), failed: 0, exhausted: !isFinite(sum(estimates.flat())) };
}

const BISECTIONS = 60;
const NO_RUN = -1;

/**
 * Bennett's estimate, from all runs but one, is the z at which
 *
 *   sum_i 1 / (1 + exp(z - loosened_i)) = sum_i 1 / (1 + exp(tightened_i - z))
 */
function bennettEstimate(runs: Matrix, leftOut: i32): f64 {
  const all = sort(runs.clone().flat());
  let lower = all.get(0);
  let upper = all.get(all.length - 1);
  for (let step = 0; step < BISECTIONS; step++) {
    const z = 0.5 * (lower + upper);
    // The sums are kept in logs, since their terms underflow where the two directions are far apart.
    let left = -Infinity;
    let right = -Infinity;
    for (let i = 0; i < runs.rows; i++) {
      if (i === leftOut) continue;
      left = addLogs(left, -addLogs(0, z - runs.get(i, 0)));
      right = addLogs(right, -addLogs(0, runs.get(i, 1) - z));
    }
    if (left > right) lower = z;
    else upper = z;
  }
  return 0.5 * (lower + upper);
}

/** Takes the rows of annealingRuns. The simulation error is the jackknife's, over the rows. */
export function combineAnnealingRuns(record: Dense): EvidenceEstimate {
  const runs = asMatrix(record);
  const partial = Vector.uninitialized(runs.rows);
  for (let i = 0; i < runs.rows; i++) partial.set(i, bennettEstimate(runs, i));
  demean(partial);
  return {
    estimate: bennettEstimate(runs, NO_RUN),
    simulationError: sqrt((dot(partial, partial) * <f64>(runs.rows - 1)) / <f64>runs.rows),
  };
}
