// Sandwich covariances of an estimator whose error is linear in the disturbances: b - beta = A u, where the
// influence matrix A is k x n. For least squares, A = (X'X)^-1 X'. With residuals e, the scores are s_t = A_t e_t, and
//
//   HC0 to HC3   V = c sum_t s_t s_t'                             White (1980), MacKinnon and White (1985)
//   Cluster      V = c sum_g S_g S_g',  S_g = the sum of s_t in g   Liang and Zeger (1986)
//   two-way      V = c (V_1 + V_2 - V_12)                           Cameron, Gelbach and Miller (2011)
//   HAC          V = sum_t sum_r w((t - r) / bandwidth) s_t s_r'   Newey and West (1987), Andrews (1991)
//
// where c is a small-sample factor and w is the kernel. Prewhitening follows Andrews and Monahan (1992).
// V_1, V_2 and V_12 are the cluster sums by each dimension and by their intersection, each times its own G / (G - 1).
// In HAC errors a period without an observation has a score of zero, so t - r is the true distance (Parzen 1963).
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { addMatrix, scaleMatrix, weighColumns, weighRows } from "../linalg/elementwise";
import { rowGram } from "../linalg/long-rows";
import { gram } from "../linalg/products";
import { symmetricEigen } from "../linalg/symmetric-eigen";
import { scatter, takeRoots } from "../linalg/vectors";
import { Clusters } from "../resampling/clusters";
import { BandwidthRule, Kernel } from "../statistics/kinds";
import { andrewsBandwidth, longRunSum, neweyWestBandwidth, Prewhitening } from "../statistics/long-run";
import { inverseForm } from "../statistics/wald";
import { CovarianceKind } from "./kinds";

export class CovarianceChoice {
  kind: CovarianceKind;
  /** Each observation's cluster, numbered from 0. It is empty unless the kind is Cluster. */
  clusters!: Int32Array;
  kernel: Kernel;
  rule: BandwidthRule;
  /** The bandwidth to use if the rule is Given. */
  bandwidth: f64;
  prewhiten: bool;
}

/** The choice, and what else the errors of `ols` and `iv` depend on. */
export class ErrorStructure {
  choice!: CovarianceChoice;
  /** For two-way clusters: each observation's cluster in the second dimension, and in the intersection. Otherwise it is empty. */
  furtherClusters!: Int32Array[];
  /** Each observation's period, counted from 0. It is empty unless HAC errors have gaps to span or rows to sort. */
  periods!: Int32Array;
  /** The number of fixed effects that the small-sample factor counts among the coefficients. */
  countedEffects: i32;
}

/**
 * The bandwidth of HAC errors, chosen from the products x_t e_t of the regressors, which are rows, and the residuals.
 * If `constant` is set, the first regressor is a constant, and the rules ignore it unless it is the only one.
 */
export function chooseBandwidth(choice: CovarianceChoice, regressors: Matrix, constant: bool, residuals: Vector): f64 {
  if (choice.kind !== CovarianceKind.HAC || choice.rule === BandwidthRule.Given) return choice.bandwidth;
  let scores = weighColumns(regressors, residuals);
  if (choice.prewhiten) scores = new Prewhitening(scores).residuals;
  if (constant && scores.rows > 1) scores = scores.rowRange(1, scores.rows - 1);
  if (choice.rule === BandwidthRule.Andrews) return andrewsBandwidth(scores, choice.kernel);
  const bandwidth = neweyWestBandwidth(scores, choice.kernel, choice.prewhiten);
  // For Bartlett's kernel, Newey and West (1994) round down to a number of lags, which is one less than the bandwidth.
  return choice.kernel === Kernel.Bartlett ? floor(bandwidth) + 1 : bandwidth;
}

/** The factor c: n / (n - k) for HC1, G (n - 1) / ((G - 1) (n - k)) for G clusters, (n - 1) / (n - k) for two-way ones, and otherwise 1. */
export function smallSampleFactor(errors: ErrorStructure, observations: i32, coefficients: i32): f64 {
  const n = <f64>observations;
  const degrees = n - <f64>(coefficients + errors.countedEffects);
  if (errors.choice.kind === CovarianceKind.HC1) return n / degrees;
  if (errors.choice.kind !== CovarianceKind.Cluster) return 1;
  if (errors.furtherClusters.length > 0) return (n - 1) / degrees;
  const groups = <f64>new Clusters(errors.choice.clusters, observations).count;
  return ((groups / (groups - 1)) * (n - 1)) / degrees;
}

/** The factor of V_1, V_2 or V_12, which are the ways 0, 1 and 2, with its sign. */
export function twoWayFactor(way: i32, clusters: i32): f64 {
  return ((way === 2 ? -1 : 1) * <f64>clusters) / <f64>(clusters - 1);
}

/** S_g for each cluster (k x G), without storing the scores of the observations. */
export function clusterTotals(clusters: Clusters, influence: Matrix, residuals: Vector): Matrix {
  const numbers = clusters.numbers;
  if (numbers.length === 0) return weighColumns(influence, residuals);
  const totals = Matrix.zeros(influence.rows, clusters.count);
  for (let i = 0; i < influence.rows; i++) {
    const row = totals.row(i);
    const a = influence.row(i);
    // While the cluster stays the same, its total stays in a register.
    let current = 0;
    let total: f64 = 0;
    for (let t = 0; t < numbers.length; t++) {
      if (numbers[t] !== current) {
        row.set(current, total);
        current = numbers[t];
        total = row.get(current);
      }
      total += a.get(t) * residuals.get(t);
    }
    row.set(current, total);
  }
  return totals;
}

/**
 * V / c (k x k), for the kinds from HC0 to HAC with at most one dimension of clusters. The caller divides the residuals
 * by sqrt(1 - h_t) for HC2 and by 1 - h_t for HC3, where h_t is the leverage.
 */
export function sandwichCovariance(
  choice: CovarianceChoice,
  bandwidth: f64,
  influence: Matrix,
  residuals: Vector,
): Matrix {
  if (choice.kind !== CovarianceKind.HAC)
    return rowGram(clusterTotals(new Clusters(choice.clusters, residuals.length), influence, residuals));
  // s_t = A_t e_t    (k x n)
  const scores = weighColumns(influence, residuals);
  if (!choice.prewhiten) return longRunSum(scores, choice.kernel, bandwidth);
  // With s_t = B s_{t-1} + r_t, V = (I - B)^-1 V_r (I - B')^-1, where V_r is the kernel sum of the r_t.
  const prewhitening = new Prewhitening(scores);
  return prewhitening.recolor(longRunSum(prewhitening.residuals, choice.kernel, bandwidth));
}

/** The columns at their periods, with zeros in the gaps. */
function withGaps(a: Matrix, periods: Int32Array): Matrix {
  if (periods.length === 0) return a;
  let last = 0;
  for (let t = 0; t < periods.length; t++) last = max(last, periods[t]);
  const spread = Matrix.zeros(a.rows, last + 1);
  for (let i = 0; i < a.rows; i++) scatter(spread.row(i), periods, a.row(i));
  return spread;
}

/** V_1 + V_2 - V_12    (k x k) */
function twoWaySum(errors: ErrorStructure, influence: Matrix, residuals: Vector): Matrix {
  const total = Matrix.zeros(influence.rows, influence.rows);
  for (let way = 0; way < 3; way++) {
    const clusters = new Clusters(
      way === 0 ? errors.choice.clusters : errors.furtherClusters[way - 1],
      residuals.length,
    );
    addMatrix(total, twoWayFactor(way, clusters.count), rowGram(clusterTotals(clusters, influence, residuals)));
  }
  return total;
}

export class RobustCovariance {
  /** V    (k x k) */
  matrix!: Matrix;
  bandwidth: f64;
  /** Whether a two-way variance was negative, so that the negative eigenvalues of V have been set to zero. */
  repaired: bool;
}

/** V for the kinds from HC0 to HAC. `regressors` and `constant` are as for `chooseBandwidth`. */
export function robustCovariance(
  errors: ErrorStructure,
  regressors: Matrix,
  constant: bool,
  influence: Matrix,
  residuals: Vector,
): RobustCovariance {
  const e = withGaps(Matrix.ofRow(residuals), errors.periods).row(0);
  const bandwidth = chooseBandwidth(errors.choice, withGaps(regressors, errors.periods), constant, e);
  const twoWay = errors.furtherClusters.length > 0;
  let matrix = twoWay
    ? twoWaySum(errors, influence, e)
    : sandwichCovariance(errors.choice, bandwidth, withGaps(influence, errors.periods), e);
  let repaired = false;
  for (let j = 0; twoWay && j < matrix.rows; j++) if (matrix.get(j, j) < 0) repaired = true;
  if (repaired) {
    const eigen = symmetricEigen(matrix);
    matrix = gram(weighRows(eigen.vectors, takeRoots(eigen.values)));
  }
  const factor = smallSampleFactor(errors, residuals.length, influence.rows);
  return { matrix: scaleMatrix(matrix, factor), bandwidth, repaired };
}

/** The chi-squared form of the test that all coefficients but any constant, which comes first, are zero. It is NaN if V is singular. */
export function slopesStatistic(coefficients: Vector, covariance: Matrix, constant: bool): f64 {
  const first = i32(constant);
  const count = coefficients.length - first;
  return count > 0 ? inverseForm(coefficients.part(first, count), covariance.block(first, first, count, count)) : NaN;
}
