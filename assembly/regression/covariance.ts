// Sandwich covariances of any estimator that is linear in the outcome: b - beta = influence u.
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
  clusters!: Int32Array;
  kernel: Kernel;
  rule: BandwidthRule;
  bandwidth: f64;
  prewhiten: bool;
}

/** For the HAC kind. The scores of a constant, which is the first of several regressors, are given no weight. */
export function chooseBandwidth(choice: CovarianceChoice, regressors: Matrix, constant: bool, residuals: Vector): f64 {
  if (choice.kind !== CovarianceKind.HAC || choice.rule === BandwidthRule.Given) return choice.bandwidth;
  let scores = weighColumns(regressors, residuals);
  if (choice.prewhiten) scores = new Prewhitening(scores).residuals;
  if (constant && scores.rows > 1) scores = scores.rowRange(1, scores.rows - 1);
  if (choice.rule === BandwidthRule.Andrews) return andrewsBandwidth(scores, choice.kernel);
  const bandwidth = neweyWestBandwidth(scores, choice.kernel, choice.prewhiten);
  // For Bartlett's kernel, Newey and West round down to a number of lags.
  return choice.kernel === Kernel.Bartlett ? floor(bandwidth) + 1 : bandwidth;
}

/** For the kinds from HC0 to HAC. HC2 and HC3 expect residuals that are already divided by their leverage terms. */
export function sandwichCovariance(
  choice: CovarianceChoice,
  bandwidth: f64,
  influence: Matrix,
  residuals: Vector,
): Matrix {
  const scores = weighColumns(influence, residuals);
  const n = <f64>scores.cols;
  const degrees = n - <f64>scores.rows;
  if (choice.kind === CovarianceKind.Cluster) {
    const totals = new Clusters(choice.clusters, scores.cols).totals(scores);
    const groups = <f64>totals.cols;
    return scaleMatrix(rowGram(totals), ((groups / (groups - 1)) * (n - 1)) / degrees);
  }
  if (choice.kind !== CovarianceKind.HAC)
    return scaleMatrix(rowGram(scores), choice.kind === CovarianceKind.HC1 ? n / degrees : 1);
  if (!choice.prewhiten) return longRunSum(scores, choice.kernel, bandwidth);
  const prewhitening = new Prewhitening(scores);
  return prewhitening.recolor(longRunSum(prewhitening.residuals, choice.kernel, bandwidth));
}
