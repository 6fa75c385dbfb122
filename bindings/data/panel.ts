import { DataError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { describe, quote, suggest } from "../core/wording.ts";
import { isList } from "../engine/dense.ts";
import { fromArrow } from "./arrow-table.ts";
import { onOpenDays } from "./market-days.ts";
import { seriesOfColumns } from "./named-columns.ts";
import { seriesOfRecords, seriesOfRows } from "./rows.ts";
import {
  checkSeries,
  checkValues,
  dataWarnings,
  isSeries,
  makeSeries,
  type Series,
  type Values,
  withValues,
} from "./series.ts";

/** Named series, which may differ in frequency and span. */
export interface Panel {
  readonly kind: "panel";
  readonly series: readonly Series[];
  /** What was assumed about the data. It may be absent if there is nothing to warn of. */
  readonly warnings?: readonly string[];
}

/**
 * Data in any form that the methods take: a panel; a series; an array of series or panels; `{ name: values }`;
 * an object for each period, or for each series and period; an Arrow table; an array for each period; or one array
 * of numbers. A column of dates gives the calendar.
 */
export type Data =
  | Panel
  | Series
  | readonly (Series | Panel)[]
  | Readonly<Record<string, Values | Series>>
  | readonly Readonly<Record<string, number | string | Date | null | undefined>>[]
  | Readonly<Record<string, ArrayLike<number | bigint | string | Date | null | undefined> | Series>>
  | readonly Values[]
  | Values
  // An interface has no index signature, so rows and columns that one types fit only here. A promise does not fit.
  | (object & { readonly then?: undefined });

export function isPanel(value: unknown): value is Panel {
  return isRecord(value) && value.kind === "panel" && Array.isArray(value.series);
}

export function makePanel(series: readonly Series[]): Panel {
  return { kind: "panel", series };
}

/** A panel that shows its series' warnings, and any others. */
export function panelWithWarnings(series: readonly Series[], others: readonly string[] = []): Panel {
  const warnings = [...new Set([...dataWarnings(series), ...others])];
  return { ...makePanel(series), ...(warnings.length > 0 && { warnings }) };
}

function collectSeries(input: unknown): Series[] {
  const data = fromArrow(input);
  if (isRecord(data) && data.kind === "vintages")
    throw new DataError("invalid-data", "These data are vintages. Pick those of one date with asOf.");
  if (isSeries(data)) return [checkSeries(data)];
  if (isPanel(data)) return collectMembers(data.series);
  if (isList(data)) {
    const first = data[0];
    if (isSeries(first) || isPanel(first)) return collectMembers(data);
    if (isList(first)) return seriesOfRows(data);
    return isRecord(first) ? seriesOfRecords(data) : [makeSeries("y", checkValues(data, "y"))];
  }
  if (!isRecord(data) || data instanceof Promise) {
    throw new DataError(
      "invalid-data",
      `The data must be a panel, a series, { name: values } or an array, not ${describe(data)}.`,
    );
  }
  const columns = Object.entries(data);
  if (columns.every((column): column is [string, ArrayLike<unknown>] => isList(column[1])))
    return seriesOfColumns(new Map(columns));
  return columns.map(([name, values]) =>
    isSeries(values) ? checkSeries({ ...values, name }) : makeSeries(name, checkValues(values, name)),
  );
}

function collectMembers(members: ArrayLike<unknown>): Series[] {
  return Array.from(members).flatMap((member, k) => {
    if (isSeries(member) || isPanel(member)) return collectSeries(member);
    throw new DataError(
      "invalid-data",
      `Element ${k} of the data must be a series or a panel, not ${describe(member)}.`,
    );
  });
}

/** Checks data in any form. The result may share its values with the input. */
export function checkPanel(data: Data): Panel {
  const series = collectSeries(data);
  if (series.length === 0) throw new DataError("invalid-data", "The data hold no series.");
  const names = new Set<string>();
  for (const { name } of series) {
    if (names.has(name))
      throw new DataError("duplicate-series", `Two series are named ${quote(name)}. Rename or drop one.`);
    names.add(name);
  }
  return makePanel(series);
}

/** Checks the data of a method, and puts daily series on the days when any of them is open. */
export function toPanel(data: Data): Panel {
  return makePanel(onOpenDays(checkPanel(data).series));
}

/** Checks data that must be one series. */
export function toSeries(data: Data, method: string): Series {
  const { series } = toPanel(data);
  if (series.length === 1) return series[0];
  throw new DataError("shape-mismatch", `${method} takes one series, not ${series.length}. Pick one by name.`);
}

/**
 * Makes a panel from a copy of data in any form. Given several panels or series, it joins them.
 * @example createPanel([monthly, gdp]);
 */
export function createPanel(data: Data): Panel {
  return panelWithWarnings(checkPanel(data).series.map((series) => withValues(series, series.values.slice())));
}

export function namesOf(panel: Panel): string[] {
  return panel.series.map(({ name }) => name);
}

export function indexOfSeries(panel: Panel, name: string): number {
  const index = panel.series.findIndex((series) => series.name === name);
  if (index >= 0) return index;
  throw new DataError(
    "unknown-series",
    `There is no series ${describe(name)}. ${suggest(String(name), namesOf(panel))}`,
  );
}

/**
 * The series with the given name.
 * @example getSeries(usEconomy(), "GDPC1");
 */
export function getSeries(panel: Panel, name: string): Series {
  if (!isPanel(panel)) throw new DataError("invalid-data", `getSeries takes a panel, not ${describe(panel)}.`);
  if (name === undefined) throw new DataError("unknown-series", "getSeries needs the name of a series.");
  return panel.series[indexOfSeries(panel, name)];
}

/**
 * A panel of the named series, in the order given.
 * @example selectSeries(usEconomy(), ["GDPC1", "PAYEMS", "INDPRO"]);
 */
export function selectSeries(data: Data, names: readonly string[]): Panel {
  if (!Array.isArray(names))
    throw new DataError("invalid-data", `selectSeries takes an array of names, not ${describe(names)}.`);
  const panel = checkPanel(data);
  return createPanel(makePanel(names.map((name) => getSeries(panel, name))));
}

/** The type of a result that is a series if the input is one, and otherwise a panel. */
export type SameShape<Input> = Input extends Series ? Series : Panel;

export function mapSeries<Input extends Data>(data: Input, change: (series: Series) => Series): SameShape<Input> {
  const changed = checkPanel(data).series.map(change);
  return (isSeries(data) ? changed[0] : panelWithWarnings(changed)) as SameShape<Input>;
}
