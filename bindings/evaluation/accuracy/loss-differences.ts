// The loss differences of two series of forecast errors, from which the tests that compare them start.
import { Loss } from "../../../assembly/evaluation/accuracy/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { MAX_HORIZON } from "../../core/limits.ts";
import { type Defaults, integer, keyOf, type Rules, withDefaults } from "../../core/options.ts";
import type { Calendar } from "../../data/calendar.ts";
import { type Data, toSeries } from "../../data/panel.ts";
import { numericVariable, Sample } from "../../data/sample.ts";
import { checkRowCount } from "../../data/table.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";

/** Options of the tests that compare two forecasts. */
export interface LossOptions {
  /** The loss of a forecast error. Default: `"squared"`. */
  readonly loss?: "squared" | "absolute";
  /** How far ahead the forecasts were made. Their errors may be correlated up to one lag less. Default: 1. */
  readonly horizon?: number;
}

const LOSSES = { squared: Loss.Squared, absolute: Loss.Absolute };

export const lossRules: Rules<LossOptions> = { loss: keyOf(LOSSES), horizon: integer(1, MAX_HORIZON) };
export const lossDefaults = { loss: "squared", horizon: 1 } as const satisfies Defaults<LossOptions>;

export type LossDifferences = ReturnType<Kernels["compareLosses"]> & {
  readonly calendar: Calendar | undefined;
  readonly warnings: readonly string[];
};

export function lossDifferences(method: string, first: Data, second: Data, options: LossOptions): LossDifferences {
  const { loss, horizon } = withDefaults(options, lossDefaults);
  const sample = new Sample(
    method,
    { first: toSeries(first, method), second: toSeries(second, method) },
    { names: ["first", "second"], labels: [], ordered: true },
  );
  checkRowCount(`${method} at the horizon ${horizon}`, sample.size, 2 * horizon + 1);
  const [a, b] = sample.names.map((name) => numericVariable(sample.column(name)).values);
  const comparison = engine.run((kernels) => kernels.compareLosses(a, b, LOSSES[loss], horizon));
  const { differences, weighted } = comparison;
  if (differences.every((value) => value === differences[0]))
    throw new DataError(
      "constant-series",
      `The losses differ by ${differences[0]} in every period, so there is nothing to test.`,
    );
  const warnings = weighted ? ["The sum of the autocovariances is not positive, so Bartlett's weights are used."] : [];
  return { ...comparison, calendar: sample.column("first").calendar, warnings };
}
