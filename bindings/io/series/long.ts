// Tables with a row for each series and period, of which SDMX-CSV is one.

import { checkCells } from "../../core/limits.ts";
import { quoteList } from "../../core/wording.ts";
import type { Frequency, Period } from "../../data/calendar.ts";
import type { Series } from "../../data/series.ts";
import { isDateText } from "../dates/find-dates.ts";
import { checkLimit, MAX_COLUMNS } from "../grid/limits.ts";
import { powerOf, scaledUnit } from "../grid/numbers.ts";
import type { ReadOptions } from "../grid/options.ts";
import { sdmxCode, sdmxColumns, sdmxFrequency } from "../grid/sdmx-columns.ts";
import { cellError, type DataTable } from "../grid/sheet.ts";
import { leftOutWarnings, MixedRows } from "./mixed-rows.ts";

const VALUE_NAME = /^(value|valeur|valor|wert)$/i;
const KEY_NAME = /^(key|series|series[ _]?(id|name|code)|variable|indicator|name|id)$/i;
/** These describe an observation or the download, and never tell series apart. */
const ATTRIBUTE_NAME = /flag|status|note|comment|last update|realtime|^(dataflow|action)$|^structure|^obs[ _]/i;
const UNIT_NAME = /^(units?|unit[ _]measure)$/i;

const MOST_TRIED_KEYS = 5;

export function isValueName(name: string): boolean {
  return VALUE_NAME.test(name);
}

/** The columns that could name series, most likely first. */
export function keyCandidates(table: DataTable, textColumns: readonly number[]): number[] {
  const usable = (sdmxColumns(table)?.dimensions ?? textColumns).filter(
    (column) => !ATTRIBUTE_NAME.test(sdmxCode(table.names[column])),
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

/** Whether a column only spells each row's date in another way, as "2016 Oct" does. */
function restatesDates(texts: readonly string[], dates: readonly Period[]): boolean {
  if (!texts.slice(0, 2).some(isDateText)) return false;
  const periods = dates.map(({ frequency, day }) => `${frequency} ${day}`);
  return (
    countDistinct(periods.map((period, k) => `${period}\n${texts[k]}`)) === countDistinct(periods) &&
    countDistinct(texts) === countDistinct(periods)
  );
}

/** In SDMX, a dimension may also follow the time, and the same key may occur in two dataflows. These columns name series only if they must. */
function reserveKeys(table: DataTable, taken: readonly number[]): number[] {
  const { date = 0, value = 0 } = sdmxColumns(table) ?? {};
  const later = table.columns.filter((column) => column > date && column < value && !taken.includes(column));
  return [
    ...later,
    ...table.columns.filter((column) => /^(DATAFLOW|STRUCTURE_ID)$/.test(sdmxCode(table.names[column]))),
  ];
}

/** Takes each candidate that splits the rows further, until every series has one row for each date. */
export function chooseKeys({ table, dates, texts }: LongTable, candidates: readonly number[]): number[] {
  const chosen: number[] = [];
  let keys = dates.map(() => "");
  let unique = false;
  const pairsIn = (names: readonly string[]): number =>
    countDistinct(names.map((name, k) => `${name}\n${dates[k].day}`));
  const dimensions = sdmxColumns(table)?.dimensions;
  const reserve = dimensions ? reserveKeys(table, candidates) : [];
  for (const column of [...candidates, ...reserve]) {
    // Every dimension that varies counts, even if the series that it separates never overlap.
    if (unique && (!dimensions || reserve.includes(column))) break;
    const parts = texts(column);
    if (restatesDates(parts, dates)) continue;
    const finer = keys.map((key, k) => `${key}\n${parts[k]}`);
    if (countDistinct(finer) === countDistinct(keys)) continue;
    if (reserve.includes(column) && pairsIn(finer) === pairsIn(keys)) continue;
    chosen.push(column);
    keys = finer;
    unique = pairsIn(keys) === keys.length;
  }
  if (chosen.length > 0) return chosen;
  // A single series is named by its key, or its country.
  const area = candidates.find(
    (column) => KEY_NAME.test(table.names[column]) || /^(geo|ref[ _]area)$/i.test(sdmxCode(table.names[column])),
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

/** Multiplies by a power of ten in decimal, so that 1.1 thousand is exactly 1100. */
function shifted(value: number, power: number): number {
  if (power === 0 || Number.isNaN(value)) return value;
  const [digits, exponent] = value.toExponential().split("e");
  return Number(`${digits}e${Number(exponent) + power}`);
}

/** What might account for a repeated date: one more column among those that name the series, or no calendar at all. */
function repeatRemedies(
  { table, dateColumn, texts }: LongTable,
  keys: readonly number[],
  values: ReadonlyMap<number, unknown>,
): ReadOptions[] {
  if (table.sheet.arranged) return [];
  const others = table.columns.filter(
    (column) => column !== dateColumn && !keys.includes(column) && !values.has(column),
  );
  const varying = others
    .filter((column) => table.names[column] !== "" && countDistinct(texts(column)) > 1)
    .slice(0, MOST_TRIED_KEYS);
  return [
    ...varying.map((column) => ({ nameColumns: [...keys, column].map((key) => table.names[key]) })),
    { layout: "rows" },
  ];
}

/** Makes a series for each key and column of values. If there are several such columns, a series is named for both. */
export function pivot(
  long: LongTable,
  keyColumns: readonly number[],
  valueColumns: ReadonlyMap<number, Float64Array>,
  frequency?: Frequency,
): { series: Series[]; warnings: string[] } {
  const { table, dates, dateColumn, texts } = long;
  const { sheet, names } = table;
  const attribute = (pattern: RegExp): string[] | undefined => {
    const column = names.findIndex((name) => pattern.test(sdmxCode(name)));
    return column < 0 ? undefined : texts(column);
  };
  const [units, multipliers, frequencies] = [UNIT_NAME, /^unit[ _]mult$/i, /^freq$/i].map(attribute);
  const remedies = (): ReadOptions[] => repeatRemedies(long, keyColumns, valueColumns);
  const [leftOut, rescaled, isSdmx] = [new Set<Frequency>(), new Set<string>(), sdmxColumns(table) !== undefined];
  let cells = 0;
  const series = [...groupRows(long, keyColumns)].flatMap(([key, members]) => {
    const [first] = members;
    const rowNames = {
      locate: (k: number): string => `${sheet.name}, ${sheet.place(table.rows[members[k]], dateColumn)}`,
      mention: (k: number): string => sheet.place(table.rows[members[k]]),
    };
    const stated = isSdmx ? sdmxFrequency(frequencies?.[first]) : undefined;
    const dated = new MixedRows(
      members.map((k) => dates[k]),
      rowNames,
      frequency ?? stated,
      remedies,
    );
    // Where the multiplier changes, all values are brought to the smallest. A row that states none is taken to be in that one.
    const written = [...new Set(multipliers ? members.map((k) => multipliers[k]) : [])];
    const powers = new Map(written.filter(Boolean).map((text) => [text, powerOf(text)]));
    const least = powers.size > 0 ? [...powers.values()].reduce((a, b) => Math.min(a, b)) : 0;
    const excess = (k: number): number => (powers.get(multipliers?.[k] ?? "") ?? least) - least;
    const unit = scaledUnit(units?.[first], least);
    return [...valueColumns].map(([column, values]) => {
      const name = key !== "" && valueColumns.size === 1 ? key : [key, names[column]].filter(Boolean).join(".");
      if (members.some(excess)) rescaled.add(name);
      const one = dated.toSeries(
        name,
        Float64Array.from(members, (k) => shifted(values[k], excess(k))),
      );
      for (const dropped of dated.leftOut) leftOut.add(dropped);
      cells += one.values.length;
      checkCells(cells, `With every period filled in, ${sheet.name}`);
      return unit === "" ? one : { ...one, unit };
    });
  });
  const warnings =
    rescaled.size > 0
      ? [
          `${sheet.name}: UNIT_MULT changes within ${quoteList([...rescaled])}, so the values were brought to the smallest multiplier.`,
        ]
      : [];
  return { series, warnings: [...warnings, ...leftOutWarnings(sheet.name, leftOut)] };
}
