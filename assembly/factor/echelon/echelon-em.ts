// The restricted EM algorithm of Koistinen and Funovits (2022, section 3.2), for the model of echelon-model.ts in the
// state space form of their equation (16):
//
//   s(t) = A s(t - 1) + B eps(t),    x(t) = C s(t) + xi(t)
//
// The state s(t) stacks max(p, s + 1) lags of z, A is the companion matrix of c, B = (I, 0)' and C = [d_0 ... d_s 0].
// The first state has its stationary distribution. The paper's M-step leaves that distribution's density out.
//
// The paper's M-step is GLS with selection matrices and Kronecker products (equations 18 and 19). For C that comes to
// least squares, since the noise is uncorrelated, and all series but the anchors share their regressors. The filter
// runs on the panel collapsed to the size of the state. The M-step for c and Sigma is in echelon-dynamics.ts.
//
// Only the anchors tie down the scale and the rotation of z, so in a wide panel EM crawls along those. The refined
// M-step removes much of that by parameter expansion (Liu, Rubin and Wu 1998). It frees M, the top of d_0, among
// factors of equal index, and then changes to the factors M z, which have the same likelihood and keep the zeros of the
// echelon form. It also counts the first state's density.
import { positionsOf, range } from "../../core/indices";
import { Matrix } from "../../core/matrix";
import { Vector } from "../../core/vector";
import { Cholesky } from "../../linalg/cholesky";
import { addMatrix, gatherRows, scaleMatrix, transpose } from "../../linalg/elementwise";
import { rowProducts, rowSquares } from "../../linalg/long-rows";
import { LU } from "../../linalg/lu";
import { addProduct, crossProduct, product, sandwich } from "../../linalg/products";
import { addScaled, multiply, sum } from "../../linalg/vectors";
import { EmSteps } from "../../optimize/squarem";
import { CollapsedPanel, zeroMeanStart } from "../../statespace/constant-model";
import { FilterPass } from "../../statespace/filter";
import { Transition } from "../../statespace/model";
import { SmoothedMoments } from "../../statespace/smoothed-moments";
import { companion, stationaryCovariance } from "../../statistics/companion";
import { maximizeDynamics, raiseDynamics } from "./echelon-dynamics";
import { EchelonMoments, EchelonParameters, EchelonTemplate, LEAST_VARIANCE } from "./echelon-model";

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
  /** Whether the M-step is the refined one, and not the paper's. */
  refined: bool;
}

/** Runs the Kalman filter. Returns null if the likelihood is not defined at the parameters. */
function filterPanel(panel: CollapsedPanel, parameters: EchelonParameters): FilterPass | null {
  const stateLags = max(parameters.slopes.cols, parameters.loadings.rows) / parameters.shocks.rows;
  if (!isFinite(panel.remainder) || !new Cholesky(parameters.shocks).ok) return null;
  // P = A P A' + B Sigma B'
  const initial = stationaryCovariance(parameters.slopes, parameters.shocks, stateLags);
  if (initial === null) return null;
  const transition = new Transition(companion(parameters.slopes, stateLags), parameters.shocks);
  return new FilterPass(panel.toModel(zeroMeanStart(initial), transition));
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

  /** Returns the filtered states s(t | t), with a row for each, or null if the likelihood is not defined. */
  filteredStates(parameters: EchelonParameters): Matrix | null {
    const panel = new CollapsedPanel(this.x, this.squares, parameters.loadings, parameters.variances);
    const pass = filterPanel(panel, parameters);
    return pass ? transpose(pass.filtered) : null;
  }

  step(all: Vector, next: Vector): f64 {
    const current = new EchelonParameters(all, this.template, this.x.rows);
    const q = current.shocks.rows;
    const panel = new CollapsedPanel(this.x, this.squares, current.loadings, current.variances);
    const pass = filterPanel(panel, current);
    if (pass === null) return -Infinity;

    // The E-step. The VAR's present lacks the first period, and its lags lack the last.
    const smoothed = new SmoothedMoments(pass, q);
    const lagCount = current.slopes.cols;
    const withSeries = rowProducts(smoothed.means.rowRange(0, current.loadings.rows), this.x);
    const present = addMatrix(smoothed.all.clone(), -1, smoothed.first).block(0, 0, q, q);
    const cross = smoothed.lagged.block(0, 0, q, lagCount);
    const past = addMatrix(smoothed.all.clone(), -1, smoothed.last).block(0, 0, lagCount, lagCount);
    const moments = new EchelonMoments(smoothed.all, withSeries, present, cross, past, smoothed.first, this.x.cols);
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
    if (!this.settings.refined) return maximizeDynamics(this.template, moments, parameters);
    return raiseDynamics(this.template, moments, parameters) && normalizeFactors(parameters);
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
    if (!regressOn(free, states, withSeries.block(0, q, size, others), loadings.clear().block(0, q, size, others)))
      return false;
    if (this.settings.refined) {
      // An anchor loads on the lags as any series does, but in the present only on the factors that share its index.
      const indices = this.template.indices;
      for (let k = 0; k < q; k++) {
        for (let l = 0; l < q; l++) enters[l] = i32(indices[l] === indices[k]);
        if (!regressOn(positionsOf(enters), states, withSeries.block(0, k, size, 1), loadings.block(0, k, size, 1)))
          return false;
      }
      return true;
    }
    // The top of d_0 is I, so for an anchor it is x_i(t) - z_i(t) that is regressed, and on the lags of z alone.
    loadings.block(0, 0, q, q).copyFrom(Matrix.identity(q));
    const withAnchors = addMatrix(withSeries.block(0, 0, size, q).clone(), -1, states.block(0, 0, size, q));
    return regressOn(free.subarray(q), states, withAnchors, loadings.block(0, 0, size, q));
  }
}

/** Changes to the factors M z, where M is the top of d_0, which so becomes I. Returns false if M is singular. */
function normalizeFactors(parameters: EchelonParameters): bool {
  const q = parameters.shocks.rows;
  const top = transpose(parameters.loadings.block(0, 0, q, q));
  const decomposition = new LU(top);
  if (decomposition.singularAt() >= 0) return false;
  const inverse = decomposition.solve(Matrix.identity(q));
  // d_j <- d_j M^-1    (n x q)
  for (let first = 0; first < parameters.loadings.rows; first += q) {
    const loadings = parameters.loadings.rowRange(first, q);
    loadings.copyFrom(crossProduct(inverse, loadings));
  }
  parameters.loadings.block(0, 0, q, q).copyFrom(Matrix.identity(q));
  // c_j <- M c_j M^-1    (q x q)
  for (let first = 0; first < parameters.slopes.cols; first += q) {
    const slopes = parameters.slopes.block(0, first, q, q);
    slopes.copyFrom(product(product(top, slopes), inverse));
  }
  // Sigma <- M Sigma M'
  parameters.shocks.copyFrom(sandwich(top, parameters.shocks));
  return true;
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
