// Two series of forecast errors, as the tests that compare them see them.
import { DataError } from "../../core/errors.ts";
import { MAX_HORIZON } from "../../core/limits.ts";
import { integer, oneOf, type Rules } from "../../core/options.ts";
import type { Calendar } from "../../data/calendar.ts";
import { type Data, toSeries } from "../../data/panel.ts";
import { numericVariable, Sample } from "../../data/sample.ts";
import { checkRowCount } from "../../data/table.ts";
import { engine } from "../../engine/kernels.ts";

/** Options of the tests that compare two forecasts. */
export interface LossOptions {
  /** Default: `"squared"`. */
  readonly loss?: "squared" | "absolute";
  /** How far ahead the forecasts were made. Their errors may be correlated up to one lag less. Default: 1. */
  readonly horizon?: number;
}

export const lossRules: Rules<LossOptions> = { loss: oneOf("squared", "absolute"), horizon: integer(1, MAX_HORIZON) };

export interface LossDifferences {
  readonly differences: Float64Array;
  readonly calendar: Calendar | undefined;
  readonly losses: readonly [first: number, second: number];
  /** Of the mean difference. */
  readonly standardError: number;
  readonly warnings: readonly string[];
}

export function lossDifferences(
  method: string,
  first: Data,
  second: Data,
  { loss = "squared", horizon = 1 }: LossOptions,
): LossDifferences {
  const sample = new Sample(
    method,
    { first: toSeries(first, method), second: toSeries(second, method) },
    { names: ["first", "second"], labels: [], ordered: true },
  );
  checkRowCount(`${method} at the horizon ${horizon}`, sample.size, 2 * horizon + 1);
  const [a, b] = sample.names.map((name) =>
    numericVariable(sample.column(name)).values.map((error) => (loss === "squared" ? error * error : Math.abs(error))),
  );
  const differences = a.map((value, t) => value - b[t]);
  if (differences.every((value) => value === differences[0]))
    throw new DataError(
      "constant-series",
      `The losses differ by ${differences[0]} in every period, so there is nothing to test.`,
    );
  const { standardError, weighted } = engine.run((kernels) => kernels.meanLossDifference(differences, horizon));
  const meanOf = (losses: Float64Array): number => losses.reduce((total, value) => total + value) / sample.size;
  const warnings = weighted ? ["The sum of the autocovariances is not positive, so Bartlett's weights are used."] : [];
  return {
    differences,
    calendar: sample.column("first").calendar,
    losses: [meanOf(a), meanOf(b)],
    standardError,
    warnings,
  };
}
