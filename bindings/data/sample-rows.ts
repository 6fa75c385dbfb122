// Chooses the rows that a regression uses, and counts those that it loses to lags apart from those with missing values.
import { DataError } from "../core/errors.ts";
import { phrase, setTheOption } from "../core/phrase.ts";
import { quote } from "../core/wording.ts";
import { periodName } from "./calendar.ts";
import type { ColumnChoice } from "./columns.ts";
import { rowsLostToChanges } from "./complete.ts";
import { firstMissing, firstObserved, lastObserved, type Series } from "./series.ts";
import type { TermTable } from "./term-table.ts";

export interface SampleChoice extends ColumnChoice {
  /** Whether a method that needs `ordered` rows goes by the sample's `places`, so that rows may be absent or unsorted. */
  readonly usesPlaces?: boolean;
}

export interface SampleRows {
  /** The table's row at which the span starts. Only dated data are cut. */
  readonly first: number;
  readonly span: number;
  /** The position in the span of each row in use. */
  readonly positions: Int32Array;
  readonly lostRows: number;
  readonly missingRows: number;
}

/** Marks the rows in which every column has a value. */
function completeRows(columns: readonly Series[], length: number): Uint8Array {
  const complete = new Uint8Array(length).fill(1);
  for (const { values } of columns)
    for (let t = firstMissing(values); t >= 0 && t < length; t++) if (Number.isNaN(values[t])) complete[t] = 0;
  return complete;
}

function checkHasValues({ columns, terms, length }: TermTable): void {
  const isEmpty = (series: Series): boolean =>
    length > 0 && Number.isNaN(series.values[0]) && firstObserved(series) < 0;
  const column = [...columns.values()].find(isEmpty);
  if (column) throw new DataError("empty-series", `${quote(column.name)} has no values. Leave it out.`);
  const lagged = terms.find(({ parts, hasLags }) => hasLags && parts.some(isEmpty));
  if (lagged)
    throw new DataError(
      "too-few-rows",
      `${quote(lagged.name)} has no values, since no row has the period that it needs. Shorten the lag, or number the periods 1, 2, ...`,
    );
}

/** The length of the span that dated columns share before any lag is taken. */
function sharedLength({ columns }: TermTable): number {
  const all = [...columns.values()];
  const first = all.reduce((latest, series) => Math.max(latest, firstObserved(series)), 0);
  return (
    all.reduce((earliest, series) => Math.min(earliest, lastObserved(series) + 1), Number.POSITIVE_INFINITY) - first
  );
}

/** Throws unless each row in use is of the same unit as the one before it, and one period later. */
function checkConsecutive(method: string, { index, calendar }: TermTable, { first, positions }: SampleRows): void {
  for (let k = 1; index && k < positions.length; k++) {
    const before = first + positions[k - 1];
    const row = first + positions[k];
    if (index.units[row] === index.units[before] && index.times[row] === index.times[before] + 1) continue;
    throw new DataError(
      "invalid-data",
      `Here ${method} needs the consecutive periods of one unit, but ${periodName(calendar, row)} does not follow ${periodName(calendar, before)}.`,
    );
  }
}

/** A method that cannot drop rows passes no `options`. Rows that lags lose are left out whatever the options say. */
export function chooseRows(
  method: string,
  table: TermTable,
  choice: SampleChoice,
  options?: { readonly missing?: string },
): SampleRows {
  const { calendar, length, lost } = table;
  checkHasValues(table);
  const columns = [...table.keys];
  for (const { parts } of table.terms) columns.push(...parts);
  const complete = completeRows(columns, length);
  const first = calendar ? Math.max(complete.indexOf(1), 0) : 0;
  const span = (calendar ? complete.lastIndexOf(1) + 1 : length) - first;
  const positions = new Int32Array(span);
  // A lag of a transformed column loses its rows after those that the transformation used up.
  const usedUp = rowsLostToChanges([...table.columns.values()]);
  const lostAtStart = usedUp > 0 ? usedUp + Math.max(lost?.indexOf(0) ?? 0, 0) : 0;
  let [size, missingRows, gap] = [0, 0, -1];
  for (let t = 0; t < span; t++)
    if (complete[first + t]) positions[size++] = t;
    else if (t >= lostAtStart && !lost?.[first + t] && missingRows++ === 0) gap = first + t;
  const refusesGaps = choice.ordered && !choice.usesPlaces;
  if (gap >= 0 && (options?.missing !== "drop" || refusesGaps)) {
    const { name } = columns.find(({ values }) => Number.isNaN(values[gap])) as Series;
    const advice =
      refusesGaps || !options
        ? `Here ${method} cannot use gaps: slice the data.`
        : phrase`To leave such rows out, ${setTheOption("missing", "drop")}.`;
    throw new DataError(
      "missing-value",
      phrase`${quote(name)} has no value in ${periodName(calendar, gap)}. ${advice}`,
    );
  }
  const lostAtEnds = calendar && lost ? Math.max(sharedLength(table) - span, 0) : 0;
  const lostRows = span - size - missingRows + lostAtEnds;
  const rows = { first, span, positions: positions.subarray(0, size), lostRows, missingRows };
  if (refusesGaps) checkConsecutive(method, table, rows);
  return rows;
}
