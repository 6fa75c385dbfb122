// The two trends of a Bayesian structural time series, as moving averages of independent normal sources.
//
// The non-centered trend of Fruhwirth-Schnatter and Wagner (2010), in Kohns and Bhattacharjee (2020, equations 3 to 5), is
//   tau_t = tau_0 + t alpha_0 + sigma_tau a_t + sigma_alpha A_t,
// where a is a standard random walk from zero, and A is the running sum of another. The paper's sum for A_t has the
// index t where s is meant. The centered one of Scott and Varian (2014), which is their equation 1, is tau_t + delta_t:
//   tau_t = tau_{t-1} + alpha_{t-1} + shock                       the level
//   alpha_t = alpha_{t-1} + shock                                 the slope
//   delta_t = -(delta_{t-1} + ... + delta_{t-S+1}) + shock        the seasonal, if there are S seasons
// Its level takes the slope of the period before, as in the usual local linear trend; equation 1 has alpha_t there.
//
// Let L be the lag, with zeros before the first period, and U = 1 + L + ... + L^(S-1), or 1 with no seasonal. Then
// D = (1 - L)^2 U turns trend plus error into
//   (1 - L) U level shocks + U slope shocks + (1 - L)^2 seasonal shocks + D errors,
// whose covariance is banded. The first states and the breaks enter as further shocks, each in one period.
import { Vector } from "../../core/vector";
import { TrendShock } from "./kinds";

export class TrendPrior {
  isCentered: bool;
  /** The means of the first level and slope, and the variance of each first state. */
  firstLevel: f64;
  firstSlope: f64;
  firstVariance: f64;
  /** In the non-centered trend, sigma_tau and sigma_alpha may have either sign, and are N(0, variance) (equation 7). */
  variance: f64;
  /** In the centered trend, each shock's variance is inverse gamma with this shape and scale, truncated above at the limit. */
  shape: f64;
  scale: f64;
  limit: f64;
  /** The number of seasons, or zero for no seasonal. */
  seasons: i32;
}

/** `count` standard normals, of which number i adds `deviation` times filter[k] to the differences of period first + i + k. */
@final
export class Source {
  constructor(
    readonly filter: Vector,
    readonly first: i32,
    readonly count: i32,
    public deviation: f64,
  ) {}
}

/** The coefficients of (1 - L)^differences (L^from + ... + L^(to - 1)), in a vector of the given length. */
function filterOf(length: i32, differences: i32, from: i32, to: i32): Vector {
  const filter = Vector.zeros(length);
  filter.part(from, to - from).fill(1);
  for (let d = 0; d < differences; d++) for (let k = length - 1; k > 0; k--) filter.add(k, -filter.get(k - 1));
  return filter;
}

/** The sources run one period past the data, for the nowcast. */
@final
export class TrendSources {
  /** The coefficients of D. */
  readonly differences: Vector;
  readonly errors: Source;
  /** One for each `TrendShock` that the trend has. */
  readonly shocks: Source[] = [];
  /** The first level and slope, in the order of `TrendShock`, and then the first seasonals. */
  readonly starts: Source[] = [];
  readonly breaks: Source[] = [];

  constructor(prior: TrendPrior, periods: i32) {
    const seasons = max(prior.seasons, 1);
    const length = seasons + 2;
    const delay = i32(prior.isCentered);
    const level = filterOf(length, 1, 0, seasons);
    const slope = filterOf(length, 0, 0, seasons);
    const differences = filterOf(length, 2, 0, seasons);
    this.differences = differences;
    this.errors = new Source(differences, 0, periods, 0);
    const deviation = sqrt(prior.firstVariance);
    this.shocks.push(new Source(level, delay, periods + 1 - delay, 0));
    this.shocks.push(new Source(slope, 2 * delay, periods + 1 - 2 * delay, 0));
    this.starts.push(new Source(level, 0, 1, deviation));
    this.starts.push(new Source(slope, delay, 1, deviation));
    if (seasons > 1) this.addSeasonal(seasons, periods, deviation);
  }

  private addSeasonal(seasons: i32, periods: i32, deviation: f64): void {
    const length = this.differences.length;
    const seasonal = filterOf(length, 2, 0, 1);
    this.shocks.push(new Source(seasonal, 1, periods, 0));
    this.starts.push(new Source(seasonal, 0, 1, deviation));
    // A seasonal from before the sample enters the recursion of the periods 1, ..., end - 1, counted from 0.
    for (let end = 2; end < seasons; end++) this.starts.push(new Source(filterOf(length, 2, 1, end), 0, 1, deviation));
  }

  /** A lasting break is one more shock to the level, and a passing one is one more error. */
  addBreak(period: i32, lasts: bool, deviation: f64): void {
    this.breaks.push(new Source(lasts ? this.shocks[TrendShock.Level].filter : this.differences, period, 1, deviation));
  }
}
