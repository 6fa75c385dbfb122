// The panel AR(1) with fixed effects, and its bootstraps (Goncalves and Kaffo 2015). The numbers of sections and
// equations are those of its version in Kaffo Melou (2014, chapter 1).
//
//   y_it = alpha_i + theta y_i,t-1 + eps_it,    i = 1, ..., n,    t = 1, ..., T    (1.1)
//
// Let x_it and z_it be y_i,t-1 and y_it, each less its own mean over t. The within estimate is sum x z / sum x^2.
// The estimate in use, c, is either that or its correction (1.7), and the residuals are u = z - c x. With multipliers
// eta_it that are independent over both i and t, the draws are
//
//   recursive design   y*_it = c y*_i,t-1 + u_it eta_it      section 1.3.1, and (1.8) for the corrected estimate
//   fixed design       y*_it = c y_i,t-1 + u_it eta_it       (1.5)
//   pairs              n whole units, with replacement       section 1.3.3
//
// We depart from the paper in two ways. It adds alpha_i, and starts the recursion at alpha_i / (1 - c). We leave out
// alpha_i and start at zero, which gives the same x* and z* and is still defined at c = 1. And where the lags of
// a draw hardly vary, it puts the sample's estimate in place of the draw's; we draw again and count a failure.
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleToUnit, transpose, transposeInto } from "../../linalg/elementwise";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, dot, multiply, multiplyInto, sum } from "../../linalg/vectors";
import { drawCounts } from "../../random/positions";
import { Stream } from "../../random/stream";
import { LagScheme, Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { drawWeights } from "../../resampling/weights";
import { DynamicPanelColumn } from "./kinds";
import { RecursiveDraw, robustError, unitSums, WithinSum, withinEstimate } from "./within-sums";

/** A draw has no estimate if its sum of x^2 is below this share of the sample's. */
export const LEAST_VARIATION: f64 = 1e-12;

export class DynamicPanelProblem {
  /** A row for each unit, which starts with the initial observation    (n x (T + 1)) */
  y!: Dense;
  /** Whether the estimate in use has the correction of Hahn and Kuersteiner (2002). */
  corrected: bool;
  scheme: LagScheme;
  weights: Weights;
}

export class DynamicPanelFit {
  within: f64;
  corrected: f64;
  /** The standard error and the effects are those at the estimate in use. */
  standardError: f64;
  fixedEffects!: Float64Array;
}

/** theta + (1 + theta) / T, the correction of Hahn and Kuersteiner (2002)    (1.7) */
function correctBias(within: f64, periods: i32): f64 {
  return within + (1 + within) / <f64>periods;
}

/** Each unit's mean, from a panel with a row for each period. */
function unitMeans(panel: Matrix): Vector {
  return applyTransposed(panel, Vector.uninitialized(panel.rows).fill(1 / <f64>panel.rows));
}

/** A copy of such a panel with each unit's mean taken out. */
function withinTransform(panel: Matrix): Matrix {
  const means = unitMeans(panel);
  const within = panel.clone();
  for (let t = 0; t < panel.rows; t++) addScaled(within.row(t), -1, means);
  return within;
}

/** Its panels have a row for each period. If n is odd they have one more unit, of zeros, so that units pair up in SIMD lanes. */
class DynamicPanel extends Replication {
  /** The sample's `WithinSum`s, and its within estimate. */
  readonly sums: Vector;
  readonly within: f64;
  /** T */
  readonly periods: i32;
  /** x    (T x n) */
  private readonly lags: Matrix;
  private readonly sumsByUnit: Matrix;
  private readonly ones: Vector;
  /** z - theta x at the within estimate, and u at the estimate in use    (T x n) */
  private readonly withinResiduals: Matrix;
  private readonly residuals: Matrix;

  constructor(private readonly problem: DynamicPanelProblem) {
    super(DynamicPanelColumn.Count);
    const units = problem.y.rows;
    const periods = problem.y.cols - 1;
    const padded = Matrix.zeros(periods + 1, (units + 1) & ~1);
    transposeInto(padded.block(0, 0, periods + 1, units), asMatrix(problem.y));
    // No statistic depends on the units' levels or on the scale of y. Taking them out keeps fourth powers in range.
    const y = withinTransform(padded);
    scaleToUnit(y);
    const lags = withinTransform(y.rowRange(0, periods));
    const outcomes = withinTransform(y.rowRange(1, periods));
    const sumsByUnit = unitSums(lags, outcomes);
    const ones = Vector.uninitialized(y.cols).fill(1);
    const sums = apply(sumsByUnit, ones);
    const within = withinEstimate(sums);
    this.periods = periods;
    this.lags = lags;
    this.sumsByUnit = sumsByUnit;
    this.ones = ones;
    this.sums = sums;
    this.within = within;
    this.withinResiduals = addMatrix(outcomes.clone(), -within, lags);
    this.residuals = addMatrix(outcomes, -(problem.corrected ? correctBias(within, periods) : within), lags);
  }

  /** Turns a within estimate into the estimate in use. A draw is corrected as the sample is, by (1.9). */
  estimateInUse(within: f64): f64 {
    return this.problem.corrected ? correctBias(within, this.periods) : within;
  }

  /**
   * The bias of the within estimator has to be measured on draws that are generated from the within estimate
   * (Theorem 1.3.2). So a wild scheme makes a second panel in that way, from the same multipliers.
   */
  draw(stream: Stream, statistics: Vector): bool {
    const scheme = this.problem.scheme;
    const c = this.estimateInUse(this.within);
    let sums: Vector;
    let withinOfDraw: f64;
    if (scheme === LagScheme.Pairs) {
      // A unit's sums count as often as it is drawn.
      const units = this.problem.y.rows;
      sums = apply(this.sumsByUnit.block(0, 0, WithinSum.Count, units), drawCounts(stream, units));
      withinOfDraw = withinEstimate(sums);
    } else {
      const eta = drawWeights(stream, this.problem.weights, this.periods * this.lags.cols);
      if (scheme === LagScheme.FixedWild) {
        // y* = c x + u eta    (T x n)
        const shocks = Matrix.over(multiply(this.residuals.flat(), eta), this.periods, this.lags.cols);
        sums = apply(unitSums(this.lags, addMatrix(shocks, c, this.lags)), this.ones);
        // For the second panel, (1.6) is theta + sum x (z - theta x) eta / sum x^2.
        const withinShocks = multiplyInto(eta, eta, this.withinResiduals.flat());
        withinOfDraw = this.within + dot(this.lags.flat(), withinShocks) / this.sums.get(WithinSum.XX);
      } else {
        const draw = new RecursiveDraw(c, this.residuals, this.within, this.withinResiduals, eta);
        sums = draw.sums;
        withinOfDraw = draw.secondEstimate;
      }
    }
    const estimate = this.estimateInUse(withinEstimate(sums));
    statistics.set(DynamicPanelColumn.Estimate, estimate);
    statistics.set(DynamicPanelColumn.StandardError, robustError(sums, estimate));
    statistics.set(DynamicPanelColumn.WithinEstimate, withinOfDraw);
    return sums.get(WithinSum.XX) > LEAST_VARIATION * this.sums.get(WithinSum.XX) && isFinite(sum(statistics));
  }
}

export function fitDynamicPanel(problem: DynamicPanelProblem): DynamicPanelFit {
  const model = new DynamicPanel(problem);
  const periods = model.periods;
  const c = model.estimateInUse(model.within);
  // alpha_i = the mean over t of y_it - c y_i,t-1    (n)
  const y = transpose(asMatrix(problem.y));
  const effects = addScaled(unitMeans(y.rowRange(1, periods)), -c, unitMeans(y.rowRange(0, periods)));
  return {
    within: model.within,
    corrected: correctBias(model.within, periods),
    standardError: robustError(model.sums, c),
    fixedEffects: toArray(effects),
  };
}

/** Returns a row for each draw, with the columns of `DynamicPanelColumn`. */
export function dynamicPanelDraws(problem: DynamicPanelProblem, span: Span): Block {
  return replicate(new DynamicPanel(problem), span);
}

/** The bootstrap's estimate of the bias: the mean of the draws' within estimates, less the sample's. */
export function withinEstimatorBias(draws: Float64Array, within: f64): f64 {
  let total: f64 = 0;
  for (let i = 0; i < draws.length; i++) total += draws[i] - within;
  return total / <f64>draws.length;
}
