// Sandwich covariances of an estimator whose error is linear in the disturbances: b - beta = A u, where the
// influence matrix A is k x n. For least squares, A = (X'X)^-1 X'. With residuals e, the scores are s_t = A_t e_t, and
//
//   HC0 to HC3   V = c sum_t s_t s_t'                             White (1980), MacKinnon and White (1985)
//   Cluster      V = c sum_g S_g S_g',  S_g = the sum of s_t in g   Liang and Zeger (1986)
//   HAC          V = sum_t sum_r w((t - r) / bandwidth) s_t s_r'   Newey and West (1987), Andrews (1991)
//
// where c is a small-sample factor and w is the kernel. Prewhitening follows Andrews and Monahan (1992).
import { Matrix } from "../core/matrix";
import { Vector } from "../core/vector";
import { scaleMatrix, weighColumns } from "../linalg/elementwise";
import { rowGram } from "../linalg/long-rows";
import { Clusters } from "../resampling/clusters";
import { BandwidthRule, Kernel } from "../statistics/kinds";
import { andrewsBandwidth, longRunSum, neweyWestBandwidth, Prewhitening } from "../statistics/long-run";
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

/** The factor c: n / (n - k) for HC1, G (n - 1) / ((G - 1) (n - k)) for G clusters, and otherwise 1. */
export function smallSampleFactor(choice: CovarianceChoice, observations: i32, coefficients: i32): f64 {
  const n = <f64>observations;
  const degrees = n - <f64>coefficients;
  if (choice.kind === CovarianceKind.HC1) return n / degrees;
  if (choice.kind !== CovarianceKind.Cluster) return 1;
  const groups = <f64>new Clusters(choice.clusters, observations).count;
  return ((groups / (groups - 1)) * (n - 1)) / degrees;
}

/**
 * V (k x k), for the kinds from HC0 to HAC. The caller divides the residuals by sqrt(1 - h_t) for HC2 and
 * by 1 - h_t for HC3, where h_t is the leverage.
 */
export function sandwichCovariance(
  choice: CovarianceChoice,
  bandwidth: f64,
  influence: Matrix,
  residuals: Vector,
): Matrix {
  // s_t = A_t e_t    (k x n)
  const scores = weighColumns(influence, residuals);
  if (choice.kind !== CovarianceKind.HAC) {
    const totals =
      choice.kind === CovarianceKind.Cluster ? new Clusters(choice.clusters, scores.cols).totals(scores) : scores;
    return scaleMatrix(rowGram(totals), smallSampleFactor(choice, scores.cols, scores.rows));
  }
  if (!choice.prewhiten) return longRunSum(scores, choice.kernel, bandwidth);
  // With s_t = B s_{t-1} + r_t, V = (I - B)^-1 V_r (I - B')^-1, where V_r is the kernel sum of the r_t.
  const prewhitening = new Prewhitening(scores);
  return prewhitening.recolor(longRunSum(prewhitening.residuals, choice.kernel, bandwidth));
}
