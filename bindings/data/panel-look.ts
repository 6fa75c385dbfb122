// Warns when lags are taken by the order of rows that seem to be a panel. It only guesses, so no number depends on it.
import { DataError } from "../core/errors.ts";
import { quote } from "../core/wording.ts";
import { toPeriod } from "./date-cells.ts";
import { numberValues } from "./levels.ts";
import { isYear } from "./period-steps.ts";
import { RowIndex } from "./row-index.ts";
import type { Series } from "./series.ts";

const PERIOD_NAME = /(?:^|[^a-z])(?:f?year|yr|date|period|time|quarter|qtr|month|week|day|hour|season|wave|t|q)$/i;
const UNIT_NAME = /(?:^|[^a-z])(?:id|unit|firm|company|bank|country|state|region|county|city|person|household)$/i;
/** Only so many columns are tried in each role, which keeps the search linear in the data. */
const MOST_CANDIDATES = 6;
/** A column tells units or periods apart only if each value has at least this many rows on average. */
const LEAST_REPEATS = 1.5;

/** A column of text or whole numbers, with the count of its distinct values. */
interface Candidate {
  readonly column: Series;
  readonly levels: number;
  readonly isTime: boolean;
}

function candidatesOf(columns: readonly Series[]): Candidate[] {
  return columns.flatMap((column) => {
    const { name, values, categories } = column;
    const isNamedTime = PERIOD_NAME.test(name);
    if (!isNamedTime && !values.every((value) => Number.isInteger(value) || Number.isNaN(value))) return [];
    const distinct = numberValues(values).distinct.filter((value) => !Number.isNaN(value));
    const holdsTimes = categories ? categories.every((text) => toPeriod(text)) : distinct.every(isYear);
    const isTime = isNamedTime || (holdsTimes && !UNIT_NAME.test(name));
    return distinct.length > 1 ? [{ column, levels: distinct.length, isTime }] : [];
  });
}

/** The index of the rows, if the columns give each row a place of its own. */
function tryIndex(unit: Series | undefined, period: Series): RowIndex | undefined {
  try {
    return new RowIndex(period.values.length, unit, period);
  } catch (error) {
    if (error instanceof DataError) return undefined;
    throw error;
  }
}

function guessPanel(candidates: readonly Candidate[], rows: number): { unit: Series; period?: Series } | undefined {
  // A column that gives every row its own time shows a single series.
  if (candidates.some(({ column, isTime, levels }) => isTime && levels === rows && tryIndex(undefined, column)))
    return undefined;
  const repeating = candidates.filter(({ levels }) => levels * LEAST_REPEATS <= rows);
  const named = repeating.filter(({ column }) => UNIT_NAME.test(column.name));
  const units = [...new Set([...named, ...repeating.filter(({ isTime }) => !isTime)])].slice(0, MOST_CANDIDATES);
  const times = repeating.filter(({ isTime }) => isTime).slice(0, MOST_CANDIDATES);
  for (const unit of units)
    for (const period of times.length > 0 ? times : units) {
      // Two columns of which neither looks like time must fill at least half of their grid.
      const isLikely = period.isTime || (period !== unit && unit.levels * period.levels <= 2 * rows);
      if (isLikely && tryIndex(unit.column, period.column)) return { unit: unit.column, period: period.column };
    }
  return named.length > 0 ? { unit: named[0].column } : undefined;
}

/** A column of times by which the row before is not always the period before. */
function guessPeriod(candidates: readonly Candidate[], unit?: Series): Series | undefined {
  const times = candidates.filter(({ isTime, column }) => isTime && column.name !== unit?.name);
  const agreements = times.slice(0, MOST_CANDIDATES).flatMap(({ column }) => {
    const byPeriod = tryIndex(unit, column)?.earlier(1);
    if (!byPeriod?.some((row) => row >= 0)) return [];
    const before = new RowIndex(byPeriod.length, unit).earlier(1);
    return [{ column, agrees: byPeriod.every((row, t) => row === before[t]) }];
  });
  return agreements.some(({ agrees }) => agrees) ? undefined : agreements[0]?.column;
}

/** The warnings for lags that follow the order of undated rows. `columns` are the table's, in use or not. */
export function rowOrderWarnings(columns: readonly Series[], rows: number, unit?: Series): string[] {
  const candidates = candidatesOf(columns.filter(({ values }) => values.length === rows));
  const panel = unit ? undefined : guessPanel(candidates, rows);
  if (panel) {
    const period = panel.period ? ` and the option "period" to ${quote(panel.period.name)}` : "";
    return [
      `The rows look like a panel, but lags and differences run across its units. Set the option "unit" to ${quote(panel.unit.name)}${period}.`,
    ];
  }
  const period = guessPeriod(candidates, unit);
  if (!period) return [];
  const name = quote(period.name);
  return [
    `Lags and differences follow the order of the rows, but ${name} has gaps or is out of order. Set the option "period" to ${name}.`,
  ];
}
