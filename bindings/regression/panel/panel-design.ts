// The outcome and the regressors of `nonlinearPanel`: lags, period dummies and the columns that the user names.
import { DataError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { quote } from "../../core/wording.ts";
import { numericVariable, toRegressors, type Variable } from "../../data/sample.ts";
import type { BalancedPanel } from "./balanced-panel.ts";

/** In each variable, a unit's periods follow one another. */
export interface PanelDesign {
  readonly units: readonly string[];
  /** The periods that have all their lags. */
  readonly periods: readonly string[];
  readonly y: Float64Array;
  /** A dummy for each period but the first, or none. */
  readonly dummies: readonly Variable[];
  /** The lags of the outcome, and then the other regressors. */
  readonly regressors: readonly Variable[];
}

export function toPanelDesign(
  { units, periods: allPeriods, columns: [outcomeColumn, ...otherColumns] }: BalancedPanel,
  { lags, periodEffects }: { readonly lags: number; readonly periodEffects: boolean },
): PanelDesign {
  const periods = allPeriods.slice(lags);
  const size = units.length * periods.length;
  // Every unit loses its first `lags` periods, so a place in unit i lies (i + 1) lags further on in the full column.
  const lagged = (values: Float64Array, lag: number): Float64Array =>
    new Float64Array(size).map((_, at) => values[at + (Math.floor(at / periods.length) + 1) * lags - lag]);
  const outcome = numericVariable(outcomeColumn).values;
  const dummyPeriods = periodEffects ? periods.slice(1) : [];
  checkCells(size * dummyPeriods.length, "The period dummies");
  // The unit effects span a constant.
  const dropsFirstCategory = true;
  return {
    units,
    periods,
    y: lagged(outcome, 0),
    dummies: dummyPeriods.map((name, t) => ({
      name,
      values: new Float64Array(size).map((_, at) => Number(at % periods.length === t + 1)),
    })),
    regressors: [
      ...Array.from({ length: lags }, (_, j) => ({ name: `lag${j + 1}`, values: lagged(outcome, j + 1) })),
      ...otherColumns.flatMap((series) =>
        toRegressors({ ...series, values: lagged(series.values, 0) }, dropsFirstCategory),
      ),
    ],
  };
}

export function checkBinary({ units, periods, columns: [{ name, values }] }: BalancedPanel): void {
  const at = values.findIndex((value) => value !== 0 && value !== 1);
  if (at < 0) return;
  const where = `unit ${quote(units[Math.floor(at / periods.length)])} in period ${quote(periods[at % periods.length])}`;
  throw new DataError(
    "invalid-number",
    `${quote(name)} is ${values[at]} for ${where}, but a binary outcome must be 0 or 1.`,
  );
}
