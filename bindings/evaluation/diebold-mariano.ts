import { DataError } from "../core/errors.ts";
import { MAX_HORIZON } from "../core/limits.ts";
import { checkOptions, flag, integer, oneOf } from "../core/options.ts";
import type { TableData } from "../data/columns.ts";
import { type Data, toSeries } from "../data/panel.ts";
import { checkRowCount } from "../data/table.ts";
import { type Test, twoSidedTail } from "../distributions/tails.ts";
import { engine } from "../engine/kernels.ts";
import { numericVariable, Sample } from "../regression/sample.ts";

/** Options of {@link dieboldMariano}. */
export interface DieboldMarianoOptions {
  /** Default: `"squared"`. */
  readonly loss?: "squared" | "absolute";
  /** How far ahead the forecasts were made. Their errors may be correlated up to one lag less. Default: 1. */
  readonly horizon?: number;
  /** The small-sample factor and the t distribution of Harvey, Leybourne and Newbold (1997). Default: true. */
  readonly correction?: boolean;
}

/** The result of {@link dieboldMariano}. The p-value is two-sided, and a negative statistic favors the first forecasts. */
export interface DieboldMariano extends Test {
  readonly kind: "diebold-mariano";
  /** The mean loss of the first forecasts and of the second. */
  readonly losses: readonly [first: number, second: number];
  readonly loss: "squared" | "absolute";
  readonly horizon: number;
  readonly observations: number;
  readonly warnings: readonly string[];
}

/**
 * Tests that two series of forecast errors have the same expected loss (Diebold and Mariano 1995). Dated ones are compared where they overlap.
 * @example dieboldMariano(sparseErrors, johansenErrors, { loss: "absolute" }).pValue;
 */
export function dieboldMariano(first: Data, second: Data, options: DieboldMarianoOptions = {}): DieboldMariano {
  checkOptions("dieboldMariano", options, {
    loss: oneOf("squared", "absolute"),
    horizon: integer(1, MAX_HORIZON),
    correction: flag,
  });
  const { loss = "squared", horizon = 1, correction = true } = options;
  const both: TableData = { first: toSeries(first, "dieboldMariano"), second: toSeries(second, "dieboldMariano") };
  const sample = new Sample("dieboldMariano", both, { names: ["first", "second"], labels: [], ordered: true });
  const n = sample.size;
  checkRowCount(`dieboldMariano at the horizon ${horizon}`, n, 2 * horizon + 1);
  const [a, b] = sample.names.map((name) =>
    numericVariable(sample.column(name)).values.map((error) => (loss === "squared" ? error * error : Math.abs(error))),
  );
  const differences = a.map((value, t) => value - b[t]);
  if (differences.every((value) => value === differences[0]))
    throw new DataError(
      "constant-series",
      `The losses differ by ${differences[0]} in every period, so there is nothing to test.`,
    );
  const { mean, standardError, weighted } = engine.run((kernels) => kernels.meanLossDifference(differences, horizon));
  const statistic =
    (mean / standardError) * (correction ? Math.sqrt((n + 1 - 2 * horizon + (horizon * (horizon - 1)) / n) / n) : 1);
  const meanOf = (losses: Float64Array): number => losses.reduce((total, value) => total + value) / n;
  return {
    kind: "diebold-mariano",
    statistic,
    pValue: twoSidedTail(statistic, correction ? n - 1 : undefined),
    losses: [meanOf(a), meanOf(b)],
    loss,
    horizon,
    observations: n,
    warnings: weighted ? ["The sum of the autocovariances is not positive, so Bartlett's weights are used."] : [],
  };
}
