// The distribution of Johansen's trace in a finite sample, by Doornik (1998): a gamma distribution whose mean and
// variance are response surfaces in the number of common trends n and the degrees of freedom T. gretl uses the same.
import { exp } from "../core/elementary.ts";
import { chiSquaredQuantile, chiSquaredTail, type Test } from "../distributions/tails.ts";

/** Each table has a row for each deterministic case, in the order of `RankCase`. */
type Surface = readonly (readonly number[])[];

/** The limit's moments have the terms n^2, n, 1, [n = 1], [n = 2] and sqrt(n). */
const MEAN: Surface = [
  [2, -1, 0.07, 0.07, 0, 0],
  [2, 2.01, 0, 0.06, 0.05, 0],
  [2, 1.05, -1.55, -0.5, -0.23, 0],
  [2, 4.05, 0.5, -0.23, -0.07, 0],
  [2, 2.85, -5.1, -0.1, -0.06, 1.35],
];
const VARIANCE: Surface = [
  [3, -0.33, -0.55, 0, 0, 0],
  [3, 3.6, 0.75, -0.4, -0.3, 0],
  [3, 1.8, 0, -2.8, -1.1, 0],
  [3, 5.7, 3.2, -1.3, -0.5, 0],
  [3, 4, 0.8, -5.8, -2.66, 0],
];

/** The log of a moment over its limit has the terms sqrt(n) / T, n / T, (n / T)^2, [n = 1] / T, [n = 1], [n = 2] and [n = 3]. */
const LOG_MEAN_RATIO: Surface = [
  [-0.101, 0.499, 0.896, -0.562, 0.00229, 0.00662, 0],
  [0, 0.465, 0.984, -0.273, -0.00244, 0, 0],
  [0.134, 0.422, 1.02, 2.17, -0.00182, 0, -0.00321],
  [0.0252, 0.448, 1.09, -0.353, 0, 0, 0],
  [-0.819, 0.615, 0.896, 2.43, 0.00149, 0, 0],
];
const LOG_VARIANCE_RATIO: Surface = [
  [-0.204, 0.98, 3.11, -2.14, 0.0499, -0.0103, -0.00902],
  [0.224, 0.863, 3.38, -0.807, 0, 0, -0.0091],
  [0.422, 0.734, 3.76, 4.32, -0.00606, 0, -0.00718],
  [0, 0.836, 3.99, -1.33, -0.00298, -0.00139, -0.00268],
  [-1.29, 1.01, 3.92, 4.67, 0.00484, -0.00127, -0.0199],
];

export class SmallSampleTrace {
  /** The trace's mean in this sample over its mean in the limit. */
  readonly meanRatio: number;
  /** The gamma distribution is that of `scale` times a chi-squared variable with `shape` degrees of freedom. */
  private readonly scale: number;
  private readonly shape: number;

  /** `degrees` is the number of periods less the regressors of each equation at the full rank. */
  constructor(variant: number, n: number, degrees: number) {
    const at = (surface: Surface, terms: readonly number[]): number =>
      surface[variant].reduce((total, weight, j) => total + weight * terms[j], 0);
    const [one, two, three] = [1, 2, 3].map((size) => Number(n === size));
    const share = n / degrees;
    const limitTerms = [n * n, n, 1, one, two, Math.sqrt(n)];
    const sampleTerms = [Math.sqrt(n) / degrees, share, share * share, one / degrees, one, two, three];
    this.meanRatio = exp(at(LOG_MEAN_RATIO, sampleTerms));
    const mean = at(MEAN, limitTerms) * this.meanRatio;
    const variance = at(VARIANCE, limitTerms) * exp(at(LOG_VARIANCE_RATIO, sampleTerms));
    this.scale = variance / (2 * mean);
    this.shape = mean / this.scale;
  }

  pValue(trace: number): number {
    return chiSquaredTail(trace / this.scale, this.shape);
  }

  test(statistic: number): Test {
    const [ten, five, one] = [0.9, 0.95, 0.99].map((share) => this.scale * chiSquaredQuantile(share, this.shape));
    return { statistic, pValue: this.pValue(statistic), criticalValues: { "10%": ten, "5%": five, "1%": one } };
  }
}
