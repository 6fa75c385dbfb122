import { checkOptions, type Defaults, flag, type Rules, withDefaults } from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { type Test, twoSidedTail } from "../../distributions/tails.ts";
import { type LossOptions, lossDefaults, lossDifferences, lossRules } from "./loss-differences.ts";

/** Options of {@link dieboldMariano}. */
export interface DieboldMarianoOptions extends LossOptions {
  /** Uses the small-sample factor and the t distribution of Harvey, Leybourne and Newbold (1997). Default: true. */
  readonly correction?: boolean;
}

/**
 * The result of {@link dieboldMariano}. The p-value is two-sided, and a negative statistic favors the first forecasts.
 */
export interface DieboldMariano extends Test {
  readonly kind: "diebold-mariano";
  /** The mean loss of the first forecasts and of the second. */
  readonly losses: readonly [first: number, second: number];
  readonly loss: "squared" | "absolute";
  readonly horizon: number;
  readonly observations: number;
  readonly warnings: readonly string[];
}

export const dieboldMarianoRules: Rules<DieboldMarianoOptions> = { ...lossRules, correction: flag };

export const dieboldMarianoDefaults = {
  ...lossDefaults,
  correction: true,
} as const satisfies Defaults<DieboldMarianoOptions>;

/**
 * Tests that two series of forecast errors have the same expected loss (Diebold and Mariano 1995). Dated ones are
 * compared where they overlap.
 * @example dieboldMariano(sparseErrors, johansenErrors, { loss: "absolute" }).pValue;
 */
export function dieboldMariano(first: Data, second: Data, options: DieboldMarianoOptions = {}): DieboldMariano {
  checkOptions("dieboldMariano", options, dieboldMarianoRules);
  const { loss, horizon, correction } = withDefaults(options, dieboldMarianoDefaults);
  const comparison = lossDifferences("dieboldMariano", first, second, options);
  const n = comparison.differences.length;
  const statistic = correction ? comparison.correctedStatistic : comparison.statistic;
  return {
    kind: "diebold-mariano",
    statistic,
    pValue: twoSidedTail(statistic, correction ? n - 1 : undefined),
    losses: [comparison.firstLoss, comparison.secondLoss],
    loss,
    horizon,
    observations: n,
    warnings: comparison.warnings,
  };
}
