// Series of one frequency side by side: the checked matrix that a kernel takes.
import { DataError } from "../core/errors.ts";
import { checkCells } from "../core/limits.ts";
import { phrase, theMethod, type Wording } from "../core/phrase.ts";
import { count, quote } from "../core/wording.ts";
import { copyRow, type Dense } from "../engine/dense.ts";
import { type Calendar, periodName, shiftCalendar, Timeline } from "./calendar.ts";
import { onOpenDays, shareDays } from "./market-days.ts";
import { makePanel, namesOf, type Panel } from "./panel.ts";
import { dataWarnings, makeSeries, missingValues, type Series } from "./series.ts";

export interface Table {
  readonly names: readonly string[];
  readonly calendar: Calendar | undefined;
  /** A row for each period and a column for each series. */
  readonly y: Dense;
}

function mismatch(a: Series, b: Series, advice: Wording): DataError {
  const [first, second] = [a, b].map(
    ({ name, calendar }) => `${quote(name)} ${calendar ? `is ${calendar.frequency}` : "has no dates"}`,
  );
  const assumed = dataWarnings([a, b])
    .map((warning) => `${warning} `)
    .join("");
  return new DataError("frequency-mismatch", phrase`${first}, but ${second}. ${assumed}${advice}`);
}

/** Throws unless all series are dated, or none is and they are equally long. */
export function checkDatedAlike({ series }: Panel): void {
  const [first] = series;
  for (const other of series) {
    if (Boolean(other.calendar) !== Boolean(first.calendar))
      throw mismatch(first, other, "Give every series a calendar, or none.");
    if (first.calendar || other.values.length === first.values.length) continue;
    const lengths = `${quote(first.name)} has ${count(first.values.length, "value")} and ${quote(other.name)} has ${other.values.length}`;
    throw new DataError("shape-mismatch", `${lengths}. Pad with null, or give the series calendars.`);
  }
}

/** Where each series starts, counted from the earliest, and the length of the span that covers them all. */
export function commonSpan(panel: Panel): { calendar: Calendar | undefined; offsets: number[]; length: number } {
  checkDatedAlike(panel);
  if (!shareDays(panel.series))
    throw new DataError(
      "frequency-mismatch",
      phrase`The daily series have different trading days. Use ${theMethod("align")} to put them on the same days.`,
    );
  const [first] = panel.series;
  const timeline = first.calendar && Timeline.of(first.calendar);
  const starts = panel.series.map((series) => {
    if (!timeline || !series.calendar) return 0;
    if (series.calendar.frequency !== timeline.frequency)
      throw mismatch(first, series, phrase`Use ${theMethod("aggregate")} to bring them to one frequency.`);
    return timeline.positionOf(Timeline.of(series.calendar).lastDay(0));
  });
  const earliest = starts.reduce((a, b) => Math.min(a, b));
  const offsets = starts.map((start) => start - earliest);
  const length = panel.series.reduce((most, { values }, j) => Math.max(most, offsets[j] + values.length), 0);
  checkCells(length * offsets.length, "Side by side, the data");
  return { calendar: shiftCalendar(first.calendar, earliest), offsets, length };
}

/** Joins the series by calendar, and adds `extraRows` of missing values. The result may share memory with them. */
export function toTable(given: Panel, extraRows = 0): Table {
  const panel = shareDays(given.series) ? given : makePanel(onOpenDays(given.series));
  const { calendar, offsets, length } = commonSpan(panel);
  const cols = offsets.length;
  const rows = length + extraRows;
  const names = namesOf(panel);
  if (cols === 1 && extraRows === 0) return { names, calendar, y: { rows, cols, values: panel.series[0].values } };
  const cells = missingValues(rows * cols);
  panel.series.forEach(({ values }, j) => {
    for (let t = 0, at = offsets[j] * cols + j; t < values.length; t++, at += cols) cells[at] = values[t];
  });
  return { names, calendar, y: { rows, cols, values: cells } };
}

/** A panel from a kernel's matrix that has a row for each series. */
export function panelOfRows(names: readonly string[], rows: Dense, calendar: Calendar | undefined): Panel {
  return makePanel(names.map((name, i) => makeSeries(name, copyRow(rows, i), calendar)));
}

export function checkRowCount(method: string, rows: number, needed: number): void {
  if (rows < needed)
    throw new DataError("too-few-rows", `${method} needs at least ${count(needed, "period")}, but has ${rows}.`);
}

/** Throws if a value is missing, for methods that cannot use gaps. */
export function checkComplete({ names, calendar, y }: Table, advice: string): void {
  const cell = y.values.findIndex(Number.isNaN);
  if (cell < 0) return;
  const where = `${quote(names[cell % y.cols])} has no value in ${periodName(calendar, Math.floor(cell / y.cols))}`;
  throw new DataError("missing-value", `${where}. ${advice}`);
}

/** If a series' range is less than this share of its level, it varies by rounding error only. */
const ROUNDING = 1e-14;

/** Throws if column j is empty or constant. Returns how many values it has. */
export function checkVaries(name: string, y: Dense, j: number, sample = ""): number {
  let observed = 0;
  let least = Number.POSITIVE_INFINITY;
  let most = Number.NEGATIVE_INFINITY;
  for (let at = j; at < y.values.length; at += y.cols) {
    const value = y.values[at];
    if (Number.isNaN(value)) continue;
    observed++;
    if (value < least) least = value;
    if (value > most) most = value;
  }
  if (observed === 0) throw new DataError("empty-series", `${quote(name)} has no values${sample}. Leave it out.`);
  if (observed > 1 && most - least <= ROUNDING * Math.abs(most)) {
    throw new DataError("constant-series", `${quote(name)} is constant at ${most}${sample}. Leave it out.`);
  }
  if (!Number.isFinite(observed * (Math.abs(most) + Math.abs(least)))) {
    throw new DataError("overflow", `${quote(name)} is too large to be summed. Rescale it.`);
  }
  return observed;
}
