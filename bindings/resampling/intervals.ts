import { IntervalKind, Tails } from "../../assembly/resampling/kinds.ts";
import { OptionError } from "../core/errors.ts";
import { type Defaults, keyOf, probability, type Rules } from "../core/options.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { type TestedCoefficient, testCoefficients } from "../distributions/coefficient.ts";
import { DEFAULT_LEVEL, normalCriticalValue } from "../distributions/normal.ts";
import type { Dense } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import { talliesOf, toPValue } from "./p-value.ts";

/**
 * How draws become an interval. The `-t` kinds use the quantiles of the draws' t statistics, and are the most accurate.
 * The `basic` kinds use those of the draws' errors, `percentile` those of the draws, and `normal` their standard deviation.
 */
export type IntervalMethod = "symmetric-t" | "equal-tailed-t" | "symmetric-basic" | "basic" | "percentile" | "normal";

const METHODS: Readonly<Record<IntervalMethod, readonly [IntervalKind, Tails]>> = {
  "symmetric-t": [IntervalKind.SymmetricT, Tails.Symmetric],
  "equal-tailed-t": [IntervalKind.EqualTailedT, Tails.Equal],
  "symmetric-basic": [IntervalKind.SymmetricBasic, Tails.Symmetric],
  basic: [IntervalKind.Basic, Tails.Equal],
  percentile: [IntervalKind.Percentile, Tails.Equal],
  normal: [IntervalKind.Normal, Tails.Symmetric],
};

/** Options of bootstrap intervals. */
export interface IntervalOptions {
  /** How the draws become intervals. Default: `"symmetric-t"` where draws have standard errors, and otherwise `"percentile"`. */
  readonly interval?: IntervalMethod;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
}

export const intervalRules: Rules<IntervalOptions> = { interval: keyOf(METHODS), level: probability };

/** The kind of interval is left out, since each method has its own default. */
export const intervalDefaults = { level: DEFAULT_LEVEL } as const satisfies Defaults<IntervalOptions>;

export function isStudentized(interval: IntervalMethod): boolean {
  return interval.endsWith("-t");
}

export function tailsOf(interval: IntervalMethod): Tails {
  return METHODS[interval][1];
}

/** Where the number of draws that a level needs is a whole number, rounding error must not push it up to the next. */
const COUNT_TOLERANCE = 1e-7;

/** Throws if the quantile that the level asks for lies beyond the draws. */
export function checkEnoughDraws(method: string, draws: number, level: number, tails: Tails): void {
  // With B draws, the share beyond the most extreme one is 1 / (B + 1), and it may not exceed that of a tail.
  const needed = Math.ceil((tails === Tails.Equal ? 2 : 1) / (1 - level) - 1 - COUNT_TOLERANCE);
  if (draws === 0 || draws >= needed) return;
  throw new OptionError(
    "invalid-option",
    phrase`${method}: at the level ${level}, ${theOption("draws")} must be at least ${needed}, not ${draws}.`,
  );
}

/** A coefficient after a bootstrap that does not impose a null. */
export interface BootstrappedCoefficient extends TestedCoefficient {
  /** The draws' standard deviation. It is absent if there was no bootstrap. */
  readonly bootstrapStandardError?: number;
  /** The draws' mean less the estimate. It is absent if there was no bootstrap. */
  readonly bias?: number;
}

/**
 * Replaces the coefficients' intervals and p-values by the bootstrap's, unless there are no draws. `draws` has a column
 * for each coefficient and then, for the studentized kinds, one for each standard error.
 */
export function bootstrapCoefficients(
  coefficients: readonly TestedCoefficient[],
  draws: Dense,
  { interval, level }: Required<IntervalOptions>,
): BootstrappedCoefficient[] {
  if (draws.rows === 0) return [...coefficients];
  const [kind, tails] = METHODS[interval];
  const estimates = Float64Array.from(coefficients, ({ estimate }) => estimate);
  const errors = Float64Array.from(coefficients, ({ standardError }) => standardError);
  const summary = engine.run((kernels) => kernels.summarizeDraws(draws, estimates, errors, kind, level));
  const tallies = talliesOf(summary.tallies);
  const names = coefficients.map(({ name }) => name);
  const normal = interval === "normal" ? testCoefficients(names, estimates, summary.deviations, level) : undefined;
  return coefficients.map((coefficient, j) => ({
    ...coefficient,
    ...(normal
      ? { interval: normal[j].interval, pValue: normal[j].pValue }
      : { interval: [summary.lower[j], summary.upper[j]], ...toPValue(tallies[j], tails) }),
    asymptoticInterval: coefficient.interval,
    bootstrapStandardError: summary.deviations[j],
    bias: summary.bias[j],
  }));
}

/** Returns only the ends of the intervals, for many estimates that have no standard errors. The kind may not be a studentized one. */
export function bootstrapBounds(
  estimates: Float64Array,
  draws: Dense,
  { interval, level }: Required<IntervalOptions>,
): { lower: Float64Array; upper: Float64Array } {
  // Only the studentized kinds read the standard errors, so the estimates stand in for them.
  const summary = engine.run((kernels) =>
    kernels.summarizeDraws(draws, estimates, estimates, METHODS[interval][0], level),
  );
  return interval === "normal" ? normalBounds(estimates, summary.deviations, level) : summary;
}

/** Returns each estimate less and plus the normal critical value times its standard error. */
export function normalBounds(
  estimates: Float64Array,
  errors: Float64Array,
  level: number,
): { lower: Float64Array; upper: Float64Array } {
  const z = normalCriticalValue(level);
  const [lower, upper] = [-z, z].map((distance) => estimates.map((value, j) => value + distance * errors[j]));
  return { lower, upper };
}
