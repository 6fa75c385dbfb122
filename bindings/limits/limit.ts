// A limiting distribution that is known by its quantiles. The critical values are among them, and the p-values are
// interpolated between them, so that a p-value and a critical value never disagree.
import erfc from "@stdlib/math-base-special-erfc";
import erfcinv from "@stdlib/math-base-special-erfcinv";
import pow from "@stdlib/math-base-special-pow";
import type { Test } from "../distributions/tails.ts";

export const PROBABILITIES: readonly number[] = [
  0.001, 0.005, 0.01, 0.025, 0.05, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.95, 0.975, 0.99, 0.995, 0.999,
];

const LAST = PROBABILITIES.length - 1;

/** Each halving gains a bit, so this many bring a quantile close to the precision of a double. */
const BISECTIONS = 50;

const normalQuantile = (probability: number): number => -Math.SQRT2 * erfcinv(2 * probability);

/** Returns the normal quantile of the probability at a position in the table. */
const normalScore = (at: number): number => normalQuantile(PROBABILITIES[at]);

/** The cube root of a chi-squared or gamma variable is close to normal (Wilson and Hilferty 1931). */
const cubeRoot = (x: number): number => pow(Math.max(x, 0), 1 / 3);

export class Limit {
  readonly mean: number;
  readonly quantiles: readonly number[];

  constructor(mean: number, quantiles: readonly number[]) {
    this.mean = mean;
    this.quantiles = quantiles;
  }

  /** Returns the distribution of `factor` times the variable. */
  scaled(factor: number): Limit {
    return new Limit(
      factor * this.mean,
      this.quantiles.map((quantile) => factor * quantile),
    );
  }

  /** `tail` is the side on which the test rejects. */
  test(statistic: number, tail: "upper" | "lower"): Test {
    const [ten, five, one] = (tail === "upper" ? [0.9, 0.95, 0.99] : [0.1, 0.05, 0.01]).map(
      (share) => this.quantiles[PROBABILITIES.indexOf(share)],
    );
    const pValue = erfc(((tail === "upper" ? 1 : -1) * this.scoreOf(statistic)) / Math.SQRT2) / 2;
    return { statistic, pValue, criticalValues: { "10%": ten, "5%": five, "1%": one } };
  }

  /**
   * Returns a quantile of a distribution with no negative values. It inverts the p-values by bisection, to agree with
   * them.
   */
  positiveQuantile(probability: number): number {
    const score = normalQuantile(probability);
    let [low, high] = [0, this.quantiles[LAST]];
    while (this.scoreOf(high) < score) high *= 2;
    for (let step = 0; step < BISECTIONS; step++) {
      if (this.scoreOf((low + high) / 2) < score) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return high;
  }

  /**
   * Returns the normal quantile of the probability of a value below x. It follows a monotone cubic between the table's
   * quantiles (Fritsch and Butland 1984), and beyond them the line through the outermost one and the third from that
   * end.
   */
  private scoreOf(x: number): number {
    const { quantiles } = this;
    const above = quantiles.findIndex((quantile) => quantile > x);
    // Where the quantiles are positive, the score is nearly linear in the cube root of x.
    const positive = quantiles[above < 0 ? LAST - 2 : 0] > 0;
    const position = (value: number): number => (positive ? cubeRoot(value) : value);
    const gap = (from: number, to: number): number => position(quantiles[to]) - position(quantiles[from]);
    const secant = (from: number, to = from + 1): number => (normalScore(to) - normalScore(from)) / gap(from, to);
    if (above < 0) return normalScore(LAST) + secant(LAST - 2, LAST) * (position(x) - position(quantiles[LAST]));
    if (above === 0) return normalScore(0) + secant(0, 2) * (position(x) - position(quantiles[0]));
    // The cubic's slope at a quantile is a weighted harmonic mean of the secants on its two sides.
    const slope = (at: number): number => {
      if (at === 0 || at === LAST) return secant(Math.min(at, LAST - 1));
      const [left, right] = [gap(at - 1, at), gap(at, at + 1)];
      return (3 * (left + right)) / ((left + 2 * right) / secant(at - 1) + (2 * left + right) / secant(at));
    };
    const below = above - 1;
    const width = gap(below, above);
    const t = (position(x) - position(quantiles[below])) / width;
    const chord = secant(below);
    return (
      normalScore(below) +
      width * t * (chord + (1 - t) * ((1 - t) * (slope(below) - chord) - t * (slope(above) - chord)))
    );
  }
}
