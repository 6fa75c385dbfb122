// The panel AR(1) of dynamic-panel.ts, in its symbols, for units of unequal length and with gaps. Unit i has a row for
// each of the T_i >= 2 periods in which both y and its lag are observed, and one effect for all of them.
//
// The within estimate is the mean of the units' own, weighted by S_i = sum_t x_it^2, and so is its bias. For a
// stationary unit, the argument of Nickell (1981) gives the bias
//
//   b_i = -(1 - theta^2) P_i / (T_i (T_i - 1) - 2 theta P_i),    P_i = the sum of theta^(t - s - 1) over its periods s < t.
//
// Without gaps, Hahn and Kuersteiner (2002) put -(1 + theta) / T_i for this. Gaps multiply it by g_i, the ratio of b_i to
// the bias of T_i consecutive periods. So the corrected estimate, which is theirs if the panel is balanced, is
//
//   c = theta + (1 + theta) sum_i (S_i g_i / T_i) / sum_i S_i,    with g_i taken at the c that g_i = 1 gives.
//
// The recursive design starts each unit at zero. After a gap in which it misses k values of y, it restarts from
//
//   c^k y*_last + sigma_i sqrt(1 + c^2 + ... + c^(2 k - 2)) eta,
//
// which has the model's mean and variance given the last value. A restart from zero would make the lags of short
// spells vary too little, and would cut the dependence across the gap, which is part of the bias.
import { asMatrix, asVector, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { scaleToUnit } from "../../linalg/elementwise";
import { apply } from "../../linalg/matrix-vector";
import { addScaled, demean, dot, multiply, scale, sum } from "../../linalg/vectors";
import { drawCounts } from "../../random/positions";
import { Stream } from "../../random/stream";
import { LagScheme, Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { drawWeights } from "../../resampling/weights";
import { LEAST_VARIATION } from "./dynamic-panel";
import { DynamicPanelColumn } from "./kinds";
import { robustError, WithinSum, withinEstimate } from "./within-sums";

/** The formulas for gaps need a stationary process, so they take a root of at most this size. */
const LARGEST_ROOT: f64 = 0.99;

export class UnbalancedAutoregressionProblem {
  /** The lags and the outcomes of all N rows, sorted by unit and period    (2 x N) */
  rows!: Dense;
  /** Unit i has the rows from starts[i] up to starts[i + 1]. */
  starts!: Int32Array;
  /** For each row, the periods that lie between it and the unit's row before. It is zero in a unit's first row. */
  skipped!: Float64Array;
  corrected: bool;
  scheme: LagScheme;
  weights: Weights;
}

/** As `DynamicPanelFit`, with the bias that the correction leaves if the corrected estimate is the true root. */
export class UnbalancedAutoregressionFit {
  within: f64;
  corrected: f64;
  standardError: f64;
  fixedEffects!: Float64Array;
  remainingBias: f64;
}

function stationary(root: f64): f64 {
  return min(max(root, -LARGEST_ROOT), LARGEST_ROOT);
}

function rowsOfUnit(x: Vector, starts: Int32Array, i: i32): Vector {
  return x.part(starts[i], starts[i + 1] - starts[i]);
}

/** Returns the five sums of each unit as a column, from lags and outcomes that may still hold the units' means. */
function sumsOfUnits(rows: Matrix, starts: Int32Array): Matrix {
  const sums = Matrix.uninitialized(WithinSum.Count, starts.length - 1);
  const lags = rows.row(0);
  const outcomes = rows.row(1);
  for (let i = 0; i < sums.cols; i++) {
    const first = starts[i];
    const end = starts[i + 1];
    let lagMean: f64 = 0;
    let outcomeMean: f64 = 0;
    for (let at = first; at < end; at++) {
      lagMean += lags.get(at);
      outcomeMean += outcomes.get(at);
    }
    lagMean /= <f64>(end - first);
    outcomeMean /= <f64>(end - first);
    let xx: f64 = 0;
    let xz: f64 = 0;
    let xxzz: f64 = 0;
    let xxxz: f64 = 0;
    let xxxx: f64 = 0;
    for (let at = first; at < end; at++) {
      const x = lags.get(at) - lagMean;
      const square = x * x;
      const cross = x * (outcomes.get(at) - outcomeMean);
      xx += square;
      xz += cross;
      xxzz += cross * cross;
      xxxz += square * cross;
      xxxx += square * square;
    }
    sums.set(WithinSum.XX, i, xx);
    sums.set(WithinSum.XZ, i, xz);
    sums.set(WithinSum.XXZZ, i, xxzz);
    sums.set(WithinSum.XXXZ, i, xxxz);
    sums.set(WithinSum.XXXX, i, xxxx);
  }
  return sums;
}

/** b_i, from the periods that are skipped before each of the unit's rows. */
function unitBias(skipped: Vector, theta: f64): f64 {
  // P is a sum over t of the sums over s < t, and each of these follows from the one before.
  let total: f64 = 0;
  for (let t = 1, inner = 0.0; t < skipped.length; t++) {
    inner = 1 + theta * inner;
    if (skipped.get(t) > 0) inner *= Math.pow(theta, skipped.get(t));
    total += inner;
  }
  return (-(1 - theta * theta) * total) / (<f64>skipped.length * <f64>(skipped.length - 1) - 2 * theta * total);
}

/** The process from which a wild scheme draws. */
@final
class WildProcess {
  private readonly residuals: Vector;
  /** In the recursive design, a row's lag is `carried` times the outcome before it, plus `restart` times a multiplier. */
  private readonly carried: Vector;
  private readonly restart: Vector;

  /** `sample` holds x and z    (2 x N) */
  constructor(
    private readonly problem: UnbalancedAutoregressionProblem,
    private readonly sample: Matrix,
    private readonly slope: f64,
  ) {
    const starts = problem.starts;
    const size = sample.cols;
    const residuals = addScaled(sample.row(1).clone(), -slope, sample.row(0));
    const carried = Vector.zeros(size);
    const restart = Vector.zeros(size);
    const root = stationary(slope);
    const meanShrinkage = <f64>(size - (starts.length - 1)) / <f64>size;
    for (let i = 0; i + 1 < starts.length; i++) {
      // Taking out its mean shrinks a unit's variance by (T_i - 1) / T_i. All units are brought to the mean shrinkage.
      const own = rowsOfUnit(residuals, starts, i);
      scale(own, sqrt((meanShrinkage * <f64>own.length) / <f64>(own.length - 1)));
      const variance = dot(own, own) / <f64>own.length;
      for (let at = starts[i] + 1; at < starts[i + 1]; at++) {
        const decay = Math.pow(root, problem.skipped[at]);
        carried.set(at, decay);
        restart.set(at, sqrt((variance * (1 - decay * decay)) / (1 - root * root)));
      }
    }
    this.residuals = residuals;
    this.carried = carried;
    this.restart = restart;
  }

  /** The sums of each unit in the panel that the multipliers give. Those of `restarts` matter only after gaps. */
  draw(eta: Vector, restarts: Vector): Matrix {
    const rows = this.sample.clone();
    const lags = rows.row(0);
    const outcomes = rows.row(1);
    const recursive = this.problem.scheme !== LagScheme.FixedWild;
    for (let at = 0, y = 0.0; at < eta.length; at++) {
      const lag = recursive ? this.carried.get(at) * y + this.restart.get(at) * restarts.get(at) : lags.get(at);
      y = this.slope * lag + this.residuals.get(at) * eta.get(at);
      lags.set(at, lag);
      outcomes.set(at, y);
    }
    return sumsOfUnits(rows, this.problem.starts);
  }
}

class UnbalancedAutoregression extends Replication {
  readonly ones: Vector;
  readonly sumsByUnit: Matrix;
  readonly sums: Vector;
  /** The means of each unit's lags and outcomes    (2 x n) */
  readonly means: Matrix;
  /** x and z    (2 x N) */
  private readonly sample: Matrix;
  /** For each unit, the periods that its gaps skip. */
  private readonly gaps: Vector;
  /** The processes at the estimate in use and at the within estimate, once `prepareDraws` has run. */
  private readonly processes: WildProcess[] = [];

  constructor(private readonly problem: UnbalancedAutoregressionProblem) {
    super(DynamicPanelColumn.Count);
    const starts = problem.starts;
    const units = starts.length - 1;
    const sample = asMatrix(problem.rows).clone();
    const means = Matrix.uninitialized(2, units);
    const gaps = Vector.uninitialized(units);
    for (let i = 0; i < units; i++) {
      for (let j = 0; j < 2; j++) means.set(j, i, demean(rowsOfUnit(sample.row(j), starts, i)));
      gaps.set(i, sum(rowsOfUnit(asVector(problem.skipped), starts, i)));
    }
    // No statistic depends on the scale of y. Taking it out keeps fourth powers in range.
    scaleToUnit(sample);
    const sumsByUnit = sumsOfUnits(sample, starts);
    const ones = Vector.uninitialized(units).fill(1);
    this.ones = ones;
    this.sumsByUnit = sumsByUnit;
    this.sums = apply(sumsByUnit, ones);
    this.means = means;
    this.sample = sample;
    this.gaps = gaps;
  }

  /** The within estimate or its correction, in a panel that holds unit i counts[i] times. */
  estimate(sumsByUnit: Matrix, counts: Vector, corrected: bool): f64 {
    const within = withinEstimate(apply(sumsByUnit, counts));
    if (!corrected) return within;
    const starts = this.problem.starts;
    // S_i / (T_i sum_i S_i)    (n)
    const terms = multiply(sumsByUnit.row(WithinSum.XX), counts);
    const total = sum(terms);
    for (let i = 0; i < terms.length; i++) terms.set(i, terms.get(i) / (total * <f64>(starts[i + 1] - starts[i])));
    const theta = stationary(within + (1 + within) * sum(terms));
    const skipped = asVector(this.problem.skipped);
    for (let i = 0; i < terms.length; i++) {
      if (this.gaps.get(i) === 0) continue;
      const own = rowsOfUnit(skipped, starts, i);
      terms.set(i, (terms.get(i) * unitBias(own, theta)) / unitBias(Vector.zeros(own.length), theta));
    }
    return within + (1 + within) * sum(terms);
  }

  prepareDraws(): void {
    for (let p = 0; p < 2; p++) {
      const slope = this.estimate(this.sumsByUnit, this.ones, p === 0 && this.problem.corrected);
      this.processes.push(new WildProcess(this.problem, this.sample, slope));
    }
  }

  /** As in dynamic-panel.ts, a wild scheme makes a second panel from the within estimate, to measure its bias. */
  draw(stream: Stream, statistics: Vector): bool {
    const problem = this.problem;
    let counts = this.ones;
    let sumsByUnit = this.sumsByUnit;
    let secondByUnit = sumsByUnit;
    if (problem.scheme === LagScheme.Pairs) counts = drawCounts(stream, counts.length);
    else {
      // The multipliers of the rows come first. If there are gaps, as many follow for the restarts.
      const size = this.sample.cols;
      const multipliers = drawWeights(stream, problem.weights, sum(this.gaps) > 0 ? 2 * size : size);
      const eta = multipliers.part(0, size);
      const restarts = multipliers.part(multipliers.length - size, size);
      sumsByUnit = this.processes[0].draw(eta, restarts);
      secondByUnit = problem.corrected ? this.processes[1].draw(eta, restarts) : sumsByUnit;
    }
    const sums = apply(sumsByUnit, counts);
    const estimate = this.estimate(sumsByUnit, counts, problem.corrected);
    statistics.set(DynamicPanelColumn.Estimate, estimate);
    statistics.set(DynamicPanelColumn.StandardError, robustError(sums, estimate));
    statistics.set(DynamicPanelColumn.WithinEstimate, withinEstimate(apply(secondByUnit, counts)));
    return sums.get(WithinSum.XX) > LEAST_VARIATION * this.sums.get(WithinSum.XX) && isFinite(sum(statistics));
  }
}

export function fitUnbalancedAutoregression(problem: UnbalancedAutoregressionProblem): UnbalancedAutoregressionFit {
  const model = new UnbalancedAutoregression(problem);
  const within = withinEstimate(model.sums);
  const corrected = model.estimate(model.sumsByUnit, model.ones, true);
  const c = problem.corrected ? corrected : within;
  // alpha_i = the mean over t of y_it - c y_i,t-1    (n)
  const fixedEffects = toArray(addScaled(model.means.row(1), -c, model.means.row(0)));
  // The within estimate's bias is sum_i S_i b_i / sum_i S_i, of which the correction has taken out c - theta.
  let remainingBias = corrected - within;
  for (let i = 0; i < model.ones.length; i++) {
    const share = model.sumsByUnit.get(WithinSum.XX, i) / model.sums.get(WithinSum.XX);
    remainingBias += share * unitBias(rowsOfUnit(asVector(problem.skipped), problem.starts, i), stationary(corrected));
  }
  return { within, corrected, standardError: robustError(model.sums, c), fixedEffects, remainingBias };
}

/** Returns a row for each draw, with the columns of `DynamicPanelColumn`. */
export function unbalancedAutoregressionDraws(problem: UnbalancedAutoregressionProblem, span: Span): Block {
  const model = new UnbalancedAutoregression(problem);
  model.prepareDraws();
  return replicate(model, span);
}
