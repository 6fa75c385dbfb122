// The fitted autoregression that `autoregression`, `archTest` and the impulse responses share.

import { DataError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { flag, integer, type Rules } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import type { Series } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import { engine, type Kernels } from "../../engine/kernels.ts";
import { type LagCriterion, lagsRule, MAX_LAGS, PENALTIES, positionOfLeast } from "../../statistics/lag-order.ts";

/** The model of {@link autoregression} and {@link archTest}. */
export interface AutoregressionModelOptions {
  /** The order, or the criterion that chooses it on the periods that all orders can use. Default: `"aic"`. */
  readonly lags?: number | LagCriterion;
  /** The most that a criterion may choose. Default: 12, or a quarter of the periods if that is less. */
  readonly maxLags?: number;
  /** Default: true. */
  readonly constant?: boolean;
}

export const autoregressionModelRules: Rules<AutoregressionModelOptions> = {
  lags: lagsRule(0),
  maxLags: integer(1, MAX_LAGS),
  constant: flag,
};

export type AutoregressionProblem = Parameters<Kernels["fitAutoregression"]>[0];

/** The order, at least `least` if it is chosen. `spare` more periods are needed besides those of the regression. */
export function chooseOrder(
  method: string,
  { values }: Series,
  options: AutoregressionModelOptions,
  least: number,
  spare = 0,
): number {
  const {
    lags = "aic",
    constant = true,
    maxLags = Math.max(Math.min(12, Math.floor((values.length - spare) / 4)), 1),
  } = options;
  if (typeof lags === "number" && options.maxLags !== undefined)
    throw new OptionError(
      "invalid-option",
      phrase`${method}: ${theOption("maxLags")} applies only where a criterion chooses the lags.`,
    );
  const most = typeof lags === "number" ? lags : maxLags;
  checkRowCount(`${method} with ${most} lags`, values.length, most + Math.max(most + Number(constant) + 2, spare));
  checkCells((most + 2) * values.length, "The lags");
  if (typeof lags === "number") return lags;
  const periods = values.length - maxLags;
  const ones = new Float64Array(constant ? values.length : 0).fill(1);
  const [y, terms] = [values, ones].map((row) => ({ rows: Number(row.length > 0), cols: values.length, values: row }));
  const logVariances = engine.run((kernels) => kernels.lagCriteria(y, terms, maxLags));
  return (
    least +
    positionOfLeast(
      logVariances.map((value, order) => value + (order * PENALTIES[lags](periods)) / periods).subarray(least),
    )
  );
}

export function fitOrThrow(
  { name }: Series,
  problem: AutoregressionProblem,
): NonNullable<ReturnType<Kernels["fitAutoregression"]>> {
  const found = engine.run((kernels) => kernels.fitAutoregression(problem));
  if (found) return found;
  throw new DataError(
    "collinear",
    `${quote(name)} follows its own lags exactly, as a trend or a repeating pattern does. There are no errors to resample.`,
  );
}
