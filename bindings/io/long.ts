// Tables with a row for each series and period, of which SDMX-CSV is one.

import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { phrase, theOption } from "../core/phrase.ts";
import { quote } from "../core/wording.ts";
import type { Frequency, Period } from "../data/calendar.ts";
import { DatedRows } from "../data/dated-rows.ts";
import type { Series } from "../data/series.ts";
import { checkLimit, MAX_COLUMNS } from "./limits.ts";
import { sdmxColumns, sdmxFrequency } from "./sdmx.ts";
import { cellError, type DataTable } from "./sheet.ts";

const VALUE_NAME = /^(value|valeur|valor|wert)$/i;
const KEY_NAME = /^(key|series|series[ _]?(id|name|code)|variable|indicator|name|id)$/i;
/** These describe an observation or the download, and never tell series apart. */
const ATTRIBUTE_NAME = /flag|status|note|comment|last update|realtime|^(dataflow|action)$|^structure|^obs[ _]/i;
const UNIT_NAME = /^(units?|unit[ _]measure)$/i;

export function isValueName(name: string): boolean {
  return VALUE_NAME.test(name);
}

/** The columns that could name series, most likely first. */
export function keyCandidates(table: DataTable, textColumns: readonly number[]): number[] {
  const usable = (sdmxColumns(table)?.dimensions ?? textColumns).filter(
    (column) => !ATTRIBUTE_NAME.test(table.names[column]),
  );
  const isKey = (column: number): boolean => KEY_NAME.test(table.names[column]);
  return [...usable.filter(isKey), ...usable.filter((column) => !isKey(column))];
}

export interface LongTable {
  readonly table: DataTable;
  readonly dates: readonly Period[];
  readonly dateColumn: number;
  readonly texts: (column: number) => string[];
}

function countDistinct(keys: readonly string[]): number {
  return new Set(keys).size;
}

/** Takes each candidate that splits the rows further, until every series has one row for each date. */
export function chooseKeys({ table, dates, texts }: LongTable, candidates: readonly number[]): number[] {
  const chosen: number[] = [];
  let keys = dates.map(() => "");
  for (const column of candidates) {
    const parts = texts(column);
    const finer = keys.map((key, k) => `${key}\n${parts[k]}`);
    if (countDistinct(finer) === countDistinct(keys)) continue;
    chosen.push(column);
    keys = finer;
    const unique = countDistinct(keys.map((key, k) => `${key}\n${dates[k].day}`)) === keys.length;
    // Every dimension that varies counts, even if the series that it separates never overlap.
    if (unique && !sdmxColumns(table)?.dimensions) break;
  }
  if (chosen.length > 0) return chosen;
  // A single series is named by its key, or its country.
  const area = candidates.find(
    (column) => KEY_NAME.test(table.names[column]) || /^(geo|ref[ _]area)$/i.test(table.names[column]),
  );
  return area === undefined ? [] : [area];
}

function groupRows({ table, dates, texts }: LongTable, keyColumns: readonly number[]): Map<string, number[]> {
  const parts = keyColumns.map(texts);
  const groups = new Map<string, number[]>();
  for (let k = 0; k < dates.length; k++) {
    const name = parts.map((part) => part[k]).join(".");
    if (name === "" && parts.length > 0)
      throw cellError("invalid-file", table.sheet, table.rows[k], keyColumns[0], "the series' name is missing.");
    const group = groups.get(name);
    if (group) group.push(k);
    else checkLimit(table.sheet.name, groups.set(name, [k]).size, MAX_COLUMNS, "series");
  }
  return groups;
}

/** Makes a series for each key and column of values. If there are several such columns, a series is named for both. */
export function pivot(
  long: LongTable,
  keyColumns: readonly number[],
  valueColumns: ReadonlyMap<number, Float64Array>,
  frequency?: Frequency,
): Series[] {
  const { table, dates, dateColumn, texts } = long;
  const { sheet, names } = table;
  const attribute = (pattern: RegExp): string[] | undefined => {
    const column = names.findIndex((name) => pattern.test(name));
    return column < 0 ? undefined : texts(column);
  };
  const [units, powers, frequencies] = [UNIT_NAME, /^unit[ _]mult$/i, /^freq$/i].map(attribute);
  let cells = 0;
  return [...groupRows(long, keyColumns)].flatMap(([key, members]) => {
    const [first] = members;
    const rescaled = members.find((k) => powers && powers[k] !== powers[first]);
    if (rescaled !== undefined) {
      throw new DataError(
        "invalid-file",
        `${sheet.name}, ${sheet.place(table.rows[rescaled])}: UNIT_MULT changes within ${quote(key)}. Rescale its values.`,
      );
    }
    const rowNames = {
      locate: (k: number): string => `${sheet.name}, ${sheet.place(table.rows[members[k]], dateColumn)}`,
      mention: (k: number): string => sheet.place(table.rows[members[k]]),
      repeatAdvice: phrase`, or list the columns that tell the series apart in ${theOption("nameColumns")}`,
    };
    const stated = sdmxColumns(table) && sdmxFrequency(frequencies?.[first]);
    const dated = new DatedRows(
      members.map((k) => dates[k]),
      rowNames,
      frequency ?? stated,
    );
    const unit = [units?.[first], Number(powers?.[first]) ? `x 10^${powers?.[first]}` : ""].filter(Boolean).join(" ");
    return [...valueColumns].map(([column, values]) => {
      const name = key !== "" && valueColumns.size === 1 ? key : [key, names[column]].filter(Boolean).join(".");
      const series = dated.toSeries(
        name,
        Float64Array.from(members, (k) => values[k]),
      );
      cells += series.values.length;
      checkCells(cells, `With every period filled in, ${sheet.name}`);
      return unit === "" ? series : { ...series, unit };
    });
  });
}
