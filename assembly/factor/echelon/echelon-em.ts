// The restricted EM algorithm of Koistinen and Funovits (2022, section 3.2), for the model of echelon-model.ts in the
// state space form of their equation (16):
//
//   s(t) = A s(t - 1) + B eps(t),    x(t) = C s(t) + xi(t)
//
// The state s(t) stacks max(p, s + 1) lags of z, A is the companion matrix of c, B = (I, 0)' and C = [d_0 ... d_s 0].
// The first state has its stationary distribution. As in the paper, the M-step leaves that distribution's density out.
//
// The paper's M-step is GLS with selection matrices and Kronecker products (equations 18 and 19). For C that comes to
// least squares, since the noise is uncorrelated, and all series but the anchors share their regressors. The filter
// runs on the panel collapsed to the size of the state. A step that would make c(L) unstable is shortened, so that the
// stationary start exists.
import { asMatrix } from "../../core/boundary";
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, gatherRows, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowProducts, rowSquares } from "../../linalg/long-rows";
import { addProduct, addSandwich, product } from "../../linalg/products";
import { addScaled, gather, multiply, scatter, sum } from "../../linalg/vectors";
import { EmSteps } from "../../optimize/squarem";
import { CollapsedPanel, zeroMeanStart } from "../../statespace/constant-model";
import { FilterPass } from "../../statespace/filter";
import { Transition } from "../../statespace/model";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { companion, stationaryCovariance } from "../../statistics/companion";
import { isStable } from "../../statistics/stability";
import { EchelonParameters, EchelonTemplate, LEAST_VARIANCE } from "./echelon-model";

/** An unstable step in c is halved at most this often, after which it is a billionth of its length. */
const MOST_HALVINGS = 30;
/**
 * About the size of the log-likelihood for each value of standardized data. The paper stops on a relative gain; this
 * stands for its denominator, so that the threshold is known before any step.
 */
const LOG_LIKELIHOOD_PER_VALUE: f64 = 1.2;

/** The form of a model, and how its EM runs. */
export class EchelonSettings {
  template!: EchelonTemplate;
  /** Whether all series have one noise variance. */
  commonNoise: bool;
  /** EM stops when an iteration raises the log-likelihood by less than about this share of it. */
  tolerance: f64;
  maxIterations: i32;
  /** Whether SQUAREM extrapolates the steps. */
  accelerates: bool;
}

/** The sums over the periods of the expected products that the M-step needs. w(t) stacks z(t - 1), ..., z(t - p). */
@final
export class EchelonMoments {
  constructor(
    /** S = sum of s(t) s(t)'. */
    readonly states: Matrix,
    /** Sx = sum of s(t) x(t)', for the states on which the series load (q (s + 1) x n). */
    readonly series: Matrix,
    /** S11 = sum of z(t) z(t)' (q x q). Like the next two, it leaves out the first period. */
    readonly present: Matrix,
    /** S10 = sum of z(t) w(t)' (q x qp). */
    readonly cross: Matrix,
    /** S00 = sum of w(t) w(t)' (qp x qp). */
    readonly past: Matrix,
    /** T. */
    readonly periods: f64,
  ) {}
}

export class EchelonSteps extends EmSteps {
  /** The smoothed states of the last step. */
  smoothed: SmoothedMoments | null = null;
  readonly template: EchelonTemplate;
  /** x_i'x_i for each series. */
  private readonly squares: Vector;

  /** `x` has a row for each standardized series, the anchors first. */
  constructor(
    readonly x: Matrix,
    private readonly settings: EchelonSettings,
  ) {
    super();
    this.template = settings.template;
    this.squares = rowSquares(x);
  }

  /** Runs EM from the parameters, which it replaces. Returns false if their likelihood is not defined. */
  estimate(parameters: EchelonParameters): bool {
    const settings = this.settings;
    const leastGain = settings.tolerance * LOG_LIKELIHOOD_PER_VALUE * <f64>this.x.rows * <f64>this.x.cols;
    return isFinite(this.climb(parameters.all, leastGain, settings.maxIterations, settings.accelerates));
  }

  /** Returns the log-likelihood, and leaves the states that go with it in `smoothed`. */
  logLikelihoodAt(parameters: EchelonParameters): f64 {
    return this.step(parameters.all, parameters.all.clone());
  }

  step(all: Vector, next: Vector): f64 {
    const current = new EchelonParameters(all, this.template, this.x.rows);
    const q = current.shocks.rows;
    const stateLags = max(current.slopes.cols, current.loadings.rows) / q;
    if (!new Cholesky(current.shocks).ok) return -Infinity;
    // P = A P A' + B Sigma B'
    const initial = stationaryCovariance(current.slopes, current.shocks, stateLags);
    if (initial === null) return -Infinity;
    const panel = new CollapsedPanel(this.x, this.squares, current.loadings, current.variances);
    if (!isFinite(panel.remainder)) return -Infinity;
    const transition = new Transition(companion(current.slopes, stateLags), current.shocks);
    const pass = new FilterPass(panel.toModel(zeroMeanStart(initial), transition));

    // The E-step. The VAR's present lacks the first period, and its lags lack the last.
    const smoothed = new SmoothedMoments(pass, q);
    const lagCount = current.slopes.cols;
    const withSeries = rowProducts(smoothed.means.rowRange(0, current.loadings.rows), this.x);
    const present = addMatrix(smoothed.all.clone(), -1, smoothed.first).block(0, 0, q, q);
    const cross = smoothed.lagged.block(0, 0, q, lagCount);
    const past = addMatrix(smoothed.all.clone(), -1, smoothed.last).block(0, 0, lagCount, lagCount);
    const moments = new EchelonMoments(smoothed.all, withSeries, present, cross, past, this.x.cols);
    this.smoothed = smoothed;

    const updated = new EchelonParameters(next.copyFrom(all), this.template, this.x.rows);
    return this.maximize(moments, updated) ? pass.means.logLikelihood + panel.remainder : -Infinity;
  }

  /** The M-step, which replaces the parameters. Returns false if the moments are singular. */
  maximize(moments: EchelonMoments, parameters: EchelonParameters): bool {
    const loadings = parameters.loadings;
    const states = moments.states.block(0, 0, loadings.rows, loadings.rows);
    if (!this.maximizeLoadings(states, moments.series, loadings)) return false;

    // sigma_i^2 = (x_i'x_i + C_i (S C_i' - 2 Sx_i)) / T, where C_i is the series' row of C
    const brackets = addProduct(scaleMatrix(moments.series.clone(), -2), 1, states, loadings);
    const variances = parameters.variances.copyFrom(this.squares);
    for (let c = 0; c < loadings.rows; c++) addScaled(variances, 1, multiply(brackets.row(c), loadings.row(c)));
    if (this.settings.commonNoise) variances.fill(sum(variances) / <f64>variances.length);
    for (let i = 0; i < variances.length; i++)
      variances.set(i, max(variances.get(i) / moments.periods, LEAST_VARIANCE));
    return this.maximizeDynamics(moments, parameters);
  }

  /** C_i' = S^-1 Sx_i, over the states on which series i loads freely (equation 19). */
  private maximizeLoadings(states: Matrix, withSeries: Matrix, loadings: Matrix): bool {
    const q = this.template.indices.length;
    const size = loadings.rows;
    const others = loadings.cols - q;
    // Factor l enters at the lags 0 to gamma_l.
    const enters = new Int32Array(size);
    for (let c = 0; c < size; c++) enters[c] = i32(c / q <= this.template.indices[c % q]);
    const free = positionsOf(enters);
    // The top of d_0 is I, so for an anchor it is x_i(t) - z_i(t) that is regressed, and on the lags of z alone.
    loadings.clear().block(0, 0, q, q).copyFrom(Matrix.identity(q));
    const withAnchors = addMatrix(withSeries.block(0, 0, size, q).clone(), -1, states.block(0, 0, size, q));
    return (
      regressOn(free.subarray(q), states, withAnchors, loadings.block(0, 0, size, q)) &&
      regressOn(free, states, withSeries.block(0, q, size, others), loadings.block(0, q, size, others))
    );
  }

  /**
   * With a = [c_1 ... c_p] and vec along its rows, the free entries of a solve their own rows of (equation 18)
   *
   *   (Sigma^-1 kron S00) vec(a) = vec(Sigma^-1 S10)
   *
   * With zeros in c the equations have different regressors, so this is not least squares, and the last Sigma matters.
   */
  private maximizeDynamics(moments: EchelonMoments, parameters: EchelonParameters): bool {
    const slopes = parameters.slopes;
    const q = slopes.rows;
    const width = slopes.cols;
    const precision = new Cholesky(parameters.shocks).inverse();
    const isFree = new Int32Array(q * width);
    for (let c = 0; c < isFree.length; c++)
      isFree[c] = <i32>asMatrix(this.template.free).get(c / width, q + (c % width));
    const free = positionsOf(isFree);
    const system = Matrix.uninitialized(free.length, free.length);
    for (let a = 0; a < free.length; a++) {
      for (let b = 0; b <= a; b++) {
        const weight = precision.get(free[a] / width, free[b] / width);
        system.set(a, b, weight * moments.past.get(free[a] % width, free[b] % width));
      }
    }
    const root = new Cholesky(system);
    if (!root.ok) return false;
    const previous = slopes.clone();
    const rightSide = gather(product(precision, moments.cross).flat(), free);
    scatter(slopes.flat(), free, root.solveVector(rightSide));
    for (let halvings = 0; halvings < MOST_HALVINGS && !isStable(slopes); halvings++)
      scaleMatrix(addMatrix(slopes, 1, previous), 0.5);

    // Sigma = (S11 - a S10' - S10 a' + a S00 a') / (T - 1)    (q x q)
    const explained = rowProducts(slopes, moments.cross);
    const shocks = parameters.shocks.copyFrom(moments.present);
    addMatrix(shocks, -1, addMatrix(transpose(explained), 1, explained));
    addSandwich(shocks, 1, slopes, moments.past);
    scaleMatrix(shocks, 1 / (moments.periods - 1));
    return true;
  }
}

/**
 * Solves the normal equations of the given regressors, and writes their rows of `target`. Returns false if they are
 * collinear.
 */
function regressOn(regressors: Int32Array, moments: Matrix, products: Matrix, target: Matrix): bool {
  const root = new Cholesky(moments.select(regressors, regressors));
  if (root.ok) target.place(regressors, range(target.cols), root.solve(gatherRows(products, regressors)));
  return root.ok;
}
