// The daily model of Hautsch and Yang (2014, section 2). With m_t the growth of the last whole month before day t,
//   s_t = phi m_t + v_t,      v_t ~ N(0, 1 / h)        a day's growth               (equation 5, with phi_2 = phi_3 = 0)
//   y_it = b_i x_it + u_it,   u_t ~ N(0, Sigma)        series i, released on day t  (equations 7, 12 and 18)
// where x_it is the growth of the period that the release is about: a quarter, a month, or the running month so far.
// The estimates of GDP have b_i = 1, and the indicators have the loadings beta. Sigma is n x n, and errors of
// different days are independent.
//
// The paper filters a state of eight elements through every day. But days matter only through their sums over
// stretches, which end at month ends and on the days of releases about the running month. A stretch of d days grows by
// N(d phi m, d / h). So the unknowns z are the growth of the month so far at the end of each stretch, and every
// quantity of the model is a linear form in a few neighboring ones. That makes the precision of z banded.
//
// In an extreme month, growth also has a jump, which is one more unknown and does not enter the m_t of later days.
// daily-grid.ts in the bindings says which forms it enters. The errors of that month's releases are larger by a known
// factor, by which the bindings divide both y_it and x_it.
import { FIRST_STRETCH_FORM, StretchForm } from "./kinds";
import { LinearForms } from "./linear-forms";

/** The position among the forms of one that stretch s has. */
@inline
export function formOfStretch(s: i32, form: StretchForm): i32 {
  return FIRST_STRETCH_FORM + StretchForm.Count * s + form;
}

/** All the days on which the same set of series is released, and the same ones among them share a form. */
export class ReleasePattern {
  series!: Int32Array;
  /** The distinct forms x_it of a day are its subjects. This has the subject of each series. */
  subjects!: Int32Array;
  /** Each subject's form (subjects x days), and the values y_it (series x days). */
  forms!: Int32Array;
  values!: Float64Array;
}

export class DailyPrior {
  /** h ~ Gamma(shape, rate) */
  shape: f64;
  rate: f64;
  /** phi ~ N(0, slopeVariance), truncated to |phi| < slopeLimit. */
  slopeVariance: f64;
  slopeLimit: f64;
  /** The variance of the growth of the month before the sample. */
  initialVariance: f64;
  /** Each loading is normal with its slab's or its spike's variance, each with probability 1/2. Without a search they are equal. */
  slabs!: Float64Array;
  spikes!: Float64Array;
  /** If this is positive, all those variances are multiplied by one unknown tau^2 ~ IG(poolingShape, poolingShape). */
  poolingShape: f64;
  /** Unless it is empty, the loadings are restricted to orientation'beta >= 0, which fixes the sign of growth. */
  orientation!: Float64Array;
  /** The loadings at which a chain starts. They meet that restriction. */
  firstLoadings!: Float64Array;
  /**
   * Sigma is zero between these groups of series. Within each it is inverse Wishart, with the scale diag(scales) and
   * `spareDegrees` more degrees of freedom than the group has series, unless `linkSlab` is positive.
   */
  groups!: Int32Array[];
  spareDegrees: f64;
  scales!: Float64Array;
  /** A positive `linkSlab` asks for stochastic search on Sigma instead, with one group. daily-errors.ts explains these four. */
  linkSlab: f64;
  linkSpike: f64;
  linkShape: f64;
  linkRate: f64;
}

/** The degrees of freedom of the Wishart prior of the group that series i is in. */
export function degreesOf(prior: DailyPrior, i: i32): f64 {
  let g = 0;
  while (!prior.groups[g].includes(i)) g++;
  return <f64>prior.groups[g].length + prior.spareDegrees;
}

export class DailyModel {
  /** The length of z, and the number of diagonals below the main one in its precision. */
  unknowns: i32;
  subdiagonals: i32;
  /** The forms that kinds.ts lists, followed by those that are released or reported. */
  forms!: LinearForms;
  /** d for each stretch. */
  days!: Int32Array;
  patterns!: ReleasePattern[];
  /** The form of each jump, and the variance of its normal prior. */
  jumps!: Int32Array;
  jumpVariances!: Float64Array;
  /** The number of estimates of GDP, which come first among the n series. */
  estimates: i32;
  prior!: DailyPrior;
  /** The forms that a draw records, and the mean that is added to each, since the model has no constant. */
  reported!: Int32Array;
  reportedMeans!: Float64Array;
  /** The first reported forms are quarters, which are recorded with a release's error too. This has the factor of each such error. */
  releaseScales!: Float64Array;
  /** The forms and the values of the final estimates, the latest first, and the weight of each relative to the one after it. */
  finalForms!: Int32Array;
  finalValues!: Float64Array;
  varianceDiscount: f64;
  /** False if the final estimate has no error (Evans 2005). It is then a constant in the forms, and not one of the series. */
  noisyFinal: bool;
  /** The first stretch whose single days are recorded, and the mean that is added to each of those days. */
  firstBridged: i32;
  dailyMeans!: Float64Array;
  /** Growth in the model times this is in the target's units. */
  unit: f64;
}
