// The daily model of Hautsch and Yang (2014). Days matter only through their sums between month ends and the days of releases about the running month,
// so the unknowns are the growth of the month so far at those days. Every quantity is a linear form in a few neighboring unknowns.
import { Vector } from "../../core/vector";
import { BandedNormal } from "../../mcmc/banded-normal";

export class LinearForms {
  /** Form f has the terms from starts[f] up to starts[f + 1]. */
  starts!: Int32Array;
  unknowns!: Int32Array;
  weights!: Float64Array;
  constants!: Float64Array;
}

export function evaluateForms(forms: LinearForms, z: Vector): Vector {
  const values = Vector.uninitialized(forms.constants.length);
  for (let f = 0; f < values.length; f++) {
    let value = forms.constants[f];
    for (let at = forms.starts[f]; at < forms.starts[f + 1]; at++)
      value += forms.weights[at] * z.get(forms.unknowns[at]);
    values.set(f, value);
  }
  return values;
}

/** Adds pull a - weight a b / 2 to the log density. Each pair of different forms must be added both ways. */
export function addFormProduct(path: BandedNormal, forms: LinearForms, a: i32, b: i32, weight: f64, pull: f64): void {
  for (let at = forms.starts[a], end = forms.starts[a + 1]; at < end; at++) {
    const i = forms.unknowns[at];
    const own = weight * forms.weights[at];
    path.linear.add(i, pull * forms.weights[at] - own * forms.constants[b]);
    for (let other = forms.starts[b], last = forms.starts[b + 1]; other < last; other++)
      if (forms.unknowns[other] <= i) path.add(i, forms.unknowns[other], own * forms.weights[other]);
  }
}

/** Days on which the same series are released. */
export class ReleasePattern {
  series!: Int32Array;
  /** For each day and series: the form that the release is about, and its value. */
  forms!: Int32Array;
  values!: Float64Array;
}

export class DailyPrior {
  /** Of the gamma precision of a day's growth. */
  shape: f64;
  rate: f64;
  /** Of phi, which is cut at plus and minus the limit. */
  slopeVariance: f64;
  slopeLimit: f64;
  /** Of the month before the first. */
  initialVariance: f64;
  /** For each indicator's loading: the slab's variance, and the spike's, which may be the same. */
  slabs!: Float64Array;
  spikes!: Float64Array;
  /** The errors' inverse Wishart, with a diagonal scale. */
  degrees: f64;
  scales!: Float64Array;
  /** If `linkSlab` is positive, stochastic search on the Cholesky factor of the errors' precision takes its place. */
  linkSlab: f64;
  linkSpike: f64;
  linkShape: f64;
  linkRate: f64;
}

export class DailyModel {
  unknowns: i32;
  subdiagonals: i32;
  /** The month before the first; for each stretch of days, its growth and the month before it; and then what is released or reported. */
  forms!: LinearForms;
  /** Of each stretch. */
  days!: Int32Array;
  patterns!: ReleasePattern[];
  /** The estimates of GDP, whose loadings are one, come first among the series. */
  estimates: i32;
  prior!: DailyPrior;
  /** The forms that are recorded, and what each adds for the mean. The first `quarters` are recorded with release noise too. */
  reported!: Int32Array;
  reportedMeans!: Float64Array;
  quarters: i32;
  /** Whether the final estimate has noise. */
  noisyFinal: bool;
  /** The stretches whose days are recorded, and what each of those days adds for the mean. */
  firstBridged: i32;
  dailyMeans!: Float64Array;
  unit: f64;
}
