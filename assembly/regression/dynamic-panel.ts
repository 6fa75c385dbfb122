// The panel AR(1) with fixed effects, and its bootstraps (Goncalves and Kaffo 2015).
// Panels have a row for each period and an even number of columns, so that units fill SIMD lanes.
import { asMatrix, Dense, toArray } from "../core/boundary";
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { multiplyAdd } from "../linalg/contiguous";
import { addMatrix, scaleToUnit } from "../linalg/elementwise";
import { apply, applyTransposed } from "../linalg/matrix-vector";
import { addScaled, sum } from "../linalg/vectors";
import { Stream } from "../random/stream";
import { Weights } from "../resampling/kinds";
import { drawCounts } from "../resampling/positions";
import { Block, Replication, replicate, Span } from "../resampling/replicate";
import { drawWeights } from "../resampling/weights";
import { LagScheme } from "../timeseries/kinds";

/** For a lag x and an outcome z, each less its unit's mean: the sums of x^2, x z, x^2 z^2, x^3 z and x^4. */
const SUMS = 5;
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

/** Column i of `sums` <- the sums of unit i. */
function setUnitSums(sums: Matrix, lags: Matrix, outcomes: Matrix): Matrix {
  const inverse = f64x2.splat(1 / <f64>lags.rows);
  const rowBytes = (<usize>lags.stride) << 3;
  const bytes = rowBytes * lags.rows;
  for (let i = 0; i < lags.cols; i += 2) {
    const lag = lags.at(0, i);
    const outcome = outcomes.at(0, i);
    let lagMean = f64x2.splat(0);
    let outcomeMean = lagMean;
    for (let at: usize = 0; at < bytes; at += rowBytes) {
      lagMean = f64x2.add(lagMean, v128.load(lag + at));
      outcomeMean = f64x2.add(outcomeMean, v128.load(outcome + at));
    }
    lagMean = f64x2.mul(lagMean, inverse);
    outcomeMean = f64x2.mul(outcomeMean, inverse);
    let xx = f64x2.splat(0);
    let xz = xx;
    let xxzz = xx;
    let xxxz = xx;
    let xxxx = xx;
    for (let at: usize = 0; at < bytes; at += rowBytes) {
      const x = f64x2.sub(v128.load(lag + at), lagMean);
      const square = f64x2.mul(x, x);
      const cross = f64x2.mul(x, f64x2.sub(v128.load(outcome + at), outcomeMean));
      xx = f64x2.add(xx, square);
      xz = f64x2.add(xz, cross);
      xxzz = multiplyAdd(xxzz, cross, cross);
      xxxz = multiplyAdd(xxxz, square, cross);
      xxxx = multiplyAdd(xxxx, square, square);
    }
    v128.store(sums.at(0, i), xx);
    v128.store(sums.at(1, i), xz);
    v128.store(sums.at(2, i), xxzz);
    v128.store(sums.at(3, i), xxxz);
    v128.store(sums.at(4, i), xxxx);
  }
  return sums;
}

/** target <- slope lags + errors v, element by element. Each row is finished before the next lags are read. */
function setOutcomes(target: Matrix, slope: f64, lags: Matrix, errors: Matrix, v: Vector): void {
  const slopes = f64x2.splat(slope);
  const to = target.data;
  const lag = lags.data;
  const error = errors.data;
  const weight = v.data;
  for (let at: usize = 0, end = (<usize>v.length) << 3; at < end; at += 16) {
    v128.store(
      to + at,
      multiplyAdd(f64x2.mul(v128.load(error + at), v128.load(weight + at)), slopes, v128.load(lag + at)),
    );
  }
}

/** A copy with each unit's mean taken out. */
function withinUnits(panel: Matrix): Matrix {
  const means = applyTransposed(panel, Vector.uninitialized(panel.rows).fill(1 / <f64>panel.rows));
  const within = panel.clone();
  for (let t = 0; t < panel.rows; t++) addScaled(within.row(t), -1, means);
  return within;
}

/** The robust standard error at the slope c: the root of the sum of x^2 (z - c x)^2, over that of x^2. */
function robustError(sums: Vector, c: f64): f64 {
  return sqrt(max(sums.get(2) - c * (2 * sums.get(3) - c * sums.get(4)), 0)) / sums.get(0);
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
    const unitSums = setUnitSums(Matrix.uninitialized(SUMS, padded.cols), lags, outcomes);
    const ones = Vector.uninitialized(padded.cols).fill(1);
    const totals = apply(unitSums, ones);
    const within = totals.get(1) / totals.get(0);
    this.periods = periods;
    this.lags = lags;
    this.unitSums = unitSums;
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
    let sums: Vector;
    let uncorrected: Vector;
    if (this.problem.scheme === LagScheme.Pairs) {
      const units = this.problem.y.cols;
      sums = apply(this.unitSums.block(0, 0, SUMS, units), drawCounts(stream, units));
      uncorrected = sums;
    } else {
      const v = drawWeights(stream, this.problem.weights, this.periods * this.lags.cols);
      sums = this.wildSums(this.estimate(this.within), this.errors, v);
      uncorrected = this.problem.corrected ? this.wildSums(this.within, this.withinErrors, v) : sums;
    }
    const estimate = this.estimate(sums.get(1) / sums.get(0));
    statistics.set(0, estimate);
    statistics.set(1, robustError(sums, estimate));
    statistics.set(2, uncorrected.get(1) / uncorrected.get(0));
    return sums.get(0) > LEAST_VARIATION * this.totals.get(0) && isFinite(sum(statistics));
  }

  /** A recursive draw is made in deviations from each unit's mean, which stay defined at a unit root. */
  private wildSums(slope: f64, errors: Matrix, v: Vector): Vector {
    const path = Matrix.uninitialized(this.periods + 1, errors.cols);
    path.row(0).fill(0);
    const lags = this.problem.scheme === LagScheme.FixedWild ? this.lags : path.rowRange(0, this.periods);
    const outcomes = path.rowRange(1, this.periods);
    setOutcomes(outcomes, slope, lags, errors, v);
    return apply(setUnitSums(Matrix.uninitialized(SUMS, errors.cols), lags, outcomes), this.ones);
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
