// The panel AR(1) with fixed effects, and its bootstraps (Goncalves and Kaffo 2015).
import { asMatrix, Dense, toArray } from "../../core/boundary";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addMatrix, scaleToUnit } from "../../linalg/elementwise";
import { apply, applyTransposed } from "../../linalg/matrix-vector";
import { addScaled, dot, multiply, multiplyInto, sum } from "../../linalg/vectors";
import { drawCounts } from "../../random/positions";
import { Stream } from "../../random/stream";
import { LagScheme, Weights } from "../../resampling/kinds";
import { Block, Replication, replicate, Span } from "../../resampling/replicate";
import { drawWeights } from "../../resampling/weights";
import { RecursiveDraw, robustError, SUMS, unitSums } from "./within-sums";

/** A draw whose lags vary less than this share of the sample's has no estimate. */
const LEAST_VARIATION: f64 = 1e-12;

export class DynamicPanelProblem {
  /** The first row is the initial observation. */
  y!: Dense;
  /** Whether the estimator is that of Hahn and Kuersteiner (2002). */
  corrected: bool;
  scheme: LagScheme;
  weights: Weights;
}

export class DynamicPanelFit {
  within: f64;
  corrected: f64;
  /** At the estimate in use. */
  standardError: f64;
  fixedEffects!: Float64Array;
}

/** A copy with each unit's mean taken out. */
function withinUnits(panel: Matrix): Matrix {
  const means = applyTransposed(panel, Vector.uninitialized(panel.rows).fill(1 / <f64>panel.rows));
  const within = panel.clone();
  for (let t = 0; t < panel.rows; t++) addScaled(within.row(t), -1, means);
  return within;
}

class DynamicPanel extends Replication {
  readonly totals: Vector;
  readonly within: f64;
  private readonly periods: i32;
  private readonly lags: Matrix;
  private readonly unitSums: Matrix;
  private readonly ones: Vector;
  /** The residuals at the within estimate and at the estimate in use. */
  private readonly withinErrors: Matrix;
  private readonly errors: Matrix;

  constructor(private readonly problem: DynamicPanelProblem) {
    super(3);
    const y = asMatrix(problem.y);
    const periods = y.rows - 1;
    let padded = Matrix.zeros(y.rows, (y.cols + 1) & ~1);
    padded.block(0, 0, y.rows, y.cols).copyFrom(y);
    // Levels and units drop out of every statistic, and fourth powers are summed.
    padded = withinUnits(padded);
    scaleToUnit(padded);
    const lags = withinUnits(padded.rowRange(0, periods));
    const outcomes = withinUnits(padded.rowRange(1, periods));
    const sums = unitSums(lags, outcomes);
    const ones = Vector.uninitialized(padded.cols).fill(1);
    const totals = apply(sums, ones);
    const within = totals.get(1) / totals.get(0);
    this.periods = periods;
    this.lags = lags;
    this.unitSums = sums;
    this.ones = ones;
    this.totals = totals;
    this.within = within;
    this.withinErrors = addMatrix(outcomes.clone(), -within, lags);
    this.errors = addMatrix(outcomes, -(problem.corrected ? correctBias(within, periods) : within), lags);
  }

  estimate(within: f64): f64 {
    return this.problem.corrected ? correctBias(within, this.periods) : within;
  }

  /** The estimate, its standard error, and the within estimate of the same draw made from the within estimate. */
  draw(stream: Stream, statistics: Vector): bool {
    const scheme = this.problem.scheme;
    const slope = this.estimate(this.within);
    let sums: Vector;
    let uncorrected: f64;
    if (scheme === LagScheme.Pairs) {
      const units = this.problem.y.cols;
      sums = apply(this.unitSums.block(0, 0, SUMS, units), drawCounts(stream, units));
      uncorrected = sums.get(1) / sums.get(0);
    } else {
      const v = drawWeights(stream, this.problem.weights, this.periods * this.lags.cols);
      if (scheme === LagScheme.FixedWild) {
        const outcomes = Matrix.over(multiply(this.errors.flat(), v), this.periods, this.lags.cols);
        sums = apply(unitSums(this.lags, addMatrix(outcomes, slope, this.lags)), this.ones);
        uncorrected =
          this.within + dot(this.lags.flat(), multiplyInto(v, v, this.withinErrors.flat())) / this.totals.get(0);
      } else {
        const draw = new RecursiveDraw(slope, this.errors, this.within, this.withinErrors, v);
        sums = draw.sums;
        uncorrected = draw.secondEstimate;
      }
    }
    const estimate = this.estimate(sums.get(1) / sums.get(0));
    statistics.set(0, estimate);
    statistics.set(1, robustError(sums, estimate));
    statistics.set(2, uncorrected);
    return sums.get(0) > LEAST_VARIATION * this.totals.get(0) && isFinite(sum(statistics));
  }
}

function correctBias(within: f64, periods: i32): f64 {
  return within + (1 + within) / <f64>periods;
}

export function dynamicPanelDraws(problem: DynamicPanelProblem, span: Span): Block {
  return replicate(new DynamicPanel(problem), span);
}

export function fitDynamicPanel(problem: DynamicPanelProblem): DynamicPanelFit {
  const model = new DynamicPanel(problem);
  const y = asMatrix(problem.y);
  const periods = y.rows - 1;
  const estimate = model.estimate(model.within);
  const share = Vector.uninitialized(periods).fill(1 / <f64>periods);
  const effects = addScaled(
    applyTransposed(y.rowRange(1, periods), share),
    -estimate,
    applyTransposed(y.rowRange(0, periods), share),
  );
  return {
    within: model.within,
    corrected: correctBias(model.within, periods),
    standardError: robustError(model.totals, estimate),
    fixedEffects: toArray(effects),
  };
}
