// The likelihood and the smoothed indices for given loadings and noise variances (Zirogiannis and Tripodis 2013,
// section 3.3.1, equations 57 to 59). The symbols are those of index-model.ts. The paper's filter inverts F = B P
// B' + D, which is Jp x Jp. Here the data are first collapsed to what they say about the indices, so a unit that
// nothing links to others has a scalar filter, and linked units have one of J dimensions.
//
// A diffuse start is for the units that have a value in the first period. Any other unit starts from its stationary
// distribution, so that the log-likelihood is always that of the later periods given the first.
import { mark, release } from "../../core/arena";
import { LOG_TWO_PI } from "../../core/constants";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { addScaledAt, dotAt } from "../../linalg/contiguous";
import { addMatrix, transpose } from "../../linalg/elementwise";
import { rowSquares } from "../../linalg/long-rows";
import { addRankOne } from "../../linalg/matrix-vector";
import { gather } from "../../linalg/vectors";
import { CollapsedPanel, constantModel, zeroMeanStart } from "../../statespace/constant-model";
import { FilterPass, filterLikelihood } from "../../statespace/filter";
import { InitialState, StateSpace, Transition } from "../../statespace/model";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { Smoother, WITH_COVARIANCES } from "../../statespace/smoother";
import { fullLoadings, hasCrossLoadings, IndexDynamics, IndexForm } from "./index-model";
import { IndexSample } from "./index-sample";

/** The filter multiplies determinants to save logarithms, and takes the log of the product before it can overflow. */
const LARGEST_PRODUCT: f64 = 1e100;

/** How the indices of different periods are related. */
export enum Periods {
  /** By the model's dynamics. */
  Dependent,
  /** Not at all: each U(t) is N(0, G), as the paper's first cycle takes it to be (equations 49 to 51). */
  Independent,
}

@final
export class IndexMoments {
  /** With cross loadings and gaps, each row of Y has its own Suu, over its own periods. They are stacked (Jp J x J). */
  squaresByRow: Matrix | null = null;

  constructor(
    readonly logLikelihood: f64,
    /** The mean and the variance of each index given all data (J x n). */
    readonly means: Matrix,
    readonly variances: Matrix,
    /** Suu, the sum of E[U(t) U(t)'] over the periods (J x J). For separable units it is one row, the diagonal. */
    readonly squares: Matrix,
  ) {}
}

/** With a diffuse start, the log-likelihood is that of the later periods given the first. */
export abstract class IndexSmoother {
  /** Returns the log-likelihood at the dynamics in `parameters`, or -Infinity if they are not allowed. */
  abstract logLikelihood(parameters: Vector): f64;
  /** Returns the moments at the dynamics in `parameters`, or null if the likelihood is not defined. */
  abstract smooth(parameters: Vector, periods: Periods): IndexMoments | null;

  /** Takes B and D from `parameters`. */
  static of(form: IndexForm, sample: IndexSample, parameters: Vector): IndexSmoother {
    if (form.separable) return new SeparateUnits(form, sample, parameters);
    return new CoupledUnits(form, sample, parameters);
  }
}

/**
 * A unit's indicators enter its filter only through the score s(t) = sum_i b_i y_i(t) / d_i, whose information about
 * the index is h(t) = sum_i b_i^2 / d_i. Both sums run over the indicators that the period has, so where a unit is
 * absent they are zero, and the filter only predicts.
 */
export class SeparateUnits extends IndexSmoother {
  /** s and h (J x n). Without gaps h is the same in all periods, and has one column. */
  private readonly scores: Matrix;
  private readonly information: Matrix;
  /** The filtered means and variances of the unit that was filtered last. */
  private readonly filteredMeans: Vector;
  private readonly filteredVariances: Vector;
  /**
   * The sum of log(2 pi d) + y^2 / d, which is -2 log p(Y) if all indices are zero: over the first period, and over
   * all.
   */
  private firstDeviance: f64 = 0;
  private deviance: f64 = 0;

  constructor(
    private readonly form: IndexForm,
    sample: IndexSample,
    parameters: Vector,
  ) {
    super();
    const y = sample.filled;
    this.scores = Matrix.zeros(form.units, y.cols);
    this.information = Matrix.zeros(form.units, sample.hasGaps ? y.cols : 1);
    this.filteredMeans = Vector.uninitialized(y.cols);
    this.filteredVariances = Vector.uninitialized(y.cols);
    const p = y.rows / form.units;
    // log(2 pi d), taken once for each slot and not for each row
    const logNoise = Vector.uninitialized(parameters.length);
    for (let slot = form.noiseSlots[0]; slot <= form.noiseSlots[y.rows - 1]; slot++)
      logNoise.set(slot, LOG_TWO_PI + Math.log(parameters.get(slot)));
    for (let row = 0; row < y.rows; row++) {
      const slot = form.noiseSlots[row];
      const b = parameters.get(form.loadingSlots[row]);
      const precision = 1 / parameters.get(slot);
      addScaledAt(y.cols, this.scores.at(row / p), b * precision, y.at(row));
      if (sample.hasGaps) addScaledAt(y.cols, this.information.at(row / p), b * b * precision, sample.observed.at(row));
      else this.information.add(row / p, 0, b * b * precision);
      if (!isNaN(sample.y.get(row, 0)))
        this.firstDeviance += logNoise.get(slot) + precision * y.get(row, 0) * y.get(row, 0);
      this.deviance += sample.counts.get(row) * logNoise.get(slot) + precision * dotAt(y.cols, y.at(row), y.at(row));
    }
  }

  /**
   * Filters unit j, and returns what its index adds to the log-likelihood of zero indices. With a and P for the
   * predicted mean and variance of the index, which start at 0 and 1, each period takes
   *
   *   P_f = P / (1 + P h),    a_f = a + P_f (s - h a),    a <- phi a_f,    P <- phi^2 P_f + 1 - phi^2
   *
   * and adds (2 a s - h a^2 + P_f (s - h a)^2 - log(1 + P h)) / 2. A diffuse first period has P_f = 1 / h, and adds
   * nothing.
   */
  filter(j: i32, phi: f64, diffuseStart: bool): f64 {
    const information = this.information;
    const hasGaps = information.cols > 1;
    let h = information.get(j, 0);
    const diffuse = diffuseStart && h > 0;
    const means = this.filteredMeans;
    const variances = this.filteredVariances;
    let a: f64 = 0;
    let variance: f64 = 1;
    let total: f64 = 0;
    let determinant: f64 = 1;
    for (let t = 0; t < means.length; t++) {
      if (hasGaps) h = information.get(j, t);
      const s = this.scores.get(j, t);
      const surprise = s - h * a;
      const filteredVariance = diffuse && t === 0 ? 1 / h : variance / (1 + variance * h);
      if (!diffuse || t > 0) {
        total += 2 * a * s - h * a * a + filteredVariance * surprise * surprise;
        determinant *= 1 + variance * h;
      }
      if (determinant > LARGEST_PRODUCT) {
        total -= Math.log(determinant);
        determinant = 1;
      }
      const filteredMean = a + filteredVariance * surprise;
      means.set(t, filteredMean);
      variances.set(t, filteredVariance);
      a = phi * filteredMean;
      variance = 1 + phi * phi * (filteredVariance - 1);
    }
    return 0.5 * (total - Math.log(determinant));
  }

  private logLikelihoodOfZeroIndices(diffuse: bool): f64 {
    return -0.5 * (this.deviance - (diffuse ? this.firstDeviance : 0));
  }

  logLikelihood(parameters: Vector): f64 {
    let total = this.logLikelihoodOfZeroIndices(this.form.diffuse);
    for (let j = 0; j < this.form.units; j++) {
      const phi = parameters.get(this.form.persistenceSlots[j]);
      total += abs(phi) < 1 ? this.filter(j, phi, this.form.diffuse) : -Infinity;
    }
    return total;
  }

  /**
   * Runs back over the filtered moments, in the form of Rauch, Tung and Striebel (1965), which equals equation (59).
   * With P for the variance that is predicted for the next period, and g = phi P_f / P,
   *
   *   mean(t) = a_f + g (mean(t + 1) - phi a_f),    variance(t) = P_f + g^2 (variance(t + 1) - P)
   */
  smooth(parameters: Vector, periods: Periods): IndexMoments | null {
    const form = this.form;
    const n = this.scores.cols;
    const dependent = periods === Periods.Dependent;
    const diffuse = dependent && form.diffuse;
    const means = Matrix.uninitialized(form.units, n);
    const variances = Matrix.uninitialized(form.units, n);
    const squares = Matrix.zeros(1, form.units);
    let total = this.logLikelihoodOfZeroIndices(diffuse);
    for (let j = 0; j < form.units; j++) {
      const phi = dependent ? parameters.get(form.persistenceSlots[j]) : 0;
      if (!(abs(phi) < 1)) return null;
      total += this.filter(j, phi, diffuse);
      for (let t = n - 1; t >= 0; t--) {
        const filteredMean = this.filteredMeans.get(t);
        const filteredVariance = this.filteredVariances.get(t);
        const predicted = 1 + phi * phi * (filteredVariance - 1);
        const gain = (phi * filteredVariance) / predicted;
        const hasNext = t + 1 < n;
        means.set(j, t, filteredMean + (hasNext ? gain * (means.get(j, t + 1) - phi * filteredMean) : 0));
        variances.set(j, t, filteredVariance + (hasNext ? gain * gain * (variances.get(j, t + 1) - predicted) : 0));
        squares.add(0, j, means.get(j, t) * means.get(j, t) + variances.get(j, t));
      }
    }
    return isFinite(total) ? new IndexMoments(total, means, variances, squares) : null;
  }
}

/** Returns the distribution of U(1) for the units whose rows are `y`. It is N(0, G), but for those that are diffuse. */
export function indexStart(form: IndexForm, dynamics: IndexDynamics, y: Matrix): InitialState {
  if (!form.diffuse) return zeroMeanStart(dynamics.covariance);
  const size = dynamics.covariance.rows;
  const p = y.rows / size;
  const covariance = dynamics.covariance.clone();
  const directions = Matrix.zeros(size, size);
  let count = 0;
  for (let j = 0; j < size; j++) {
    let present = false;
    for (let i = 0; i < p; i++) present = present || !isNaN(y.get(j * p + i, 0));
    if (!present) continue;
    directions.set(count++, j, 1);
    covariance.row(j).fill(0);
    covariance.setColumn(j, covariance.row(j));
  }
  return new InitialState(Vector.zeros(size), covariance, directions.rowRange(0, count));
}

/** Returns for each row of Y the sum of E[U(t) U(t)'] over the periods in which it has a value, one below the other. */
function squaresByRow(pass: FilterPass, observed: Matrix): Matrix {
  const units = pass.model.maxStates;
  const squares = Matrix.zeros(observed.rows * units, units);
  const smoother = new Smoother(pass, WITH_COVARIANCES);
  for (let t = observed.cols - 1; t >= 0; t--) {
    smoother.retreat(t);
    const start = mark();
    const moments = addRankOne(smoother.covariance.clone(), 1, smoother.mean, smoother.mean);
    for (let row = 0; row < observed.rows; row++)
      addMatrix(squares.rowRange(row * units, units), observed.get(row, t), moments);
    release(start);
  }
  return squares;
}

function collapse(y: Matrix, loadings: Matrix, noise: Vector): CollapsedPanel {
  return new CollapsedPanel(y, rowSquares(y), transpose(loadings), noise);
}

/**
 * Linked units go through the general filter, on the panel collapsed to J dimensions by B'D^-1. With gaps that
 * collapse would differ from period to period, so the filter takes the values themselves.
 */
class CoupledUnits extends IndexSmoother {
  /** What the filter sees: its loadings, its noise variances, and its values with a row for each period. */
  private readonly design: Matrix;
  private readonly noise: Vector;
  private readonly values: Matrix;
  /** The log-likelihood of Y less that of those values, and its first period's part, which a diffuse start leaves out. */
  private remainder: f64 = 0;
  private firstRemainder: f64 = 0;

  constructor(
    private readonly form: IndexForm,
    private readonly sample: IndexSample,
    parameters: Vector,
  ) {
    super();
    const y = sample.y;
    const loadings = fullLoadings(form, parameters);
    const noise = gather(parameters, form.noiseSlots);
    const panel: CollapsedPanel | null = sample.hasGaps ? null : collapse(y, loadings, noise);
    this.design = panel ? panel.design : loadings;
    this.noise = panel ? Vector.uninitialized(panel.design.rows).fill(1) : noise;
    this.values = panel ? panel.y : transpose(y);
    if (panel) this.remainder = panel.remainder;
    if (panel && form.diffuse) this.firstRemainder = collapse(y.block(0, 0, y.rows, 1), loadings, noise).remainder;
    // A leap of the search may reach a variance that is not allowed.
    for (let row = 0; row < y.rows; row++) if (!(noise.get(row) > 0)) this.remainder = -Infinity;
  }

  private modelAt(parameters: Vector, periods: Periods): StateSpace | null {
    const dynamics = IndexDynamics.of(this.form, parameters);
    if (dynamics === null || !isFinite(this.remainder)) return null;
    const dependent = periods === Periods.Dependent;
    const start = dependent ? indexStart(this.form, dynamics, this.sample.y) : zeroMeanStart(dynamics.covariance);
    // Independent periods have T = 0 and Q = G.
    const transition = dependent
      ? new Transition(dynamics.transition, dynamics.shocks)
      : new Transition(dynamics.transition.clear(), dynamics.covariance);
    return constantModel(start, this.design, this.noise, transition, this.values);
  }

  /** Returns the log-likelihood of Y less the filter's. A diffuse start also takes off the first period's. */
  private remainderOf(model: StateSpace): f64 {
    if (model.initial.diffuse.rows === 0) return this.remainder;
    const firstPeriod = filterLikelihood(model.withData(model.y.rowRange(0, 1))).logLikelihood;
    return this.remainder - this.firstRemainder - firstPeriod;
  }

  logLikelihood(parameters: Vector): f64 {
    const model = this.modelAt(parameters, Periods.Dependent);
    return model ? filterLikelihood(model).logLikelihood + this.remainderOf(model) : -Infinity;
  }

  smooth(parameters: Vector, periods: Periods): IndexMoments | null {
    const model = this.modelAt(parameters, periods);
    if (model === null) return null;
    const pass = new FilterPass(model);
    // The dynamics are found by a search, so no moments of U(t) with its lag are needed.
    const smoothed = new SmoothedMoments(pass, 0);
    const logLikelihood = pass.means.logLikelihood + this.remainderOf(model);
    const moments = new IndexMoments(logLikelihood, smoothed.means, smoothed.variances, smoothed.all);
    if (this.sample.hasGaps && hasCrossLoadings(this.form))
      moments.squaresByRow = squaresByRow(pass, this.sample.observed);
    return moments;
  }
}
