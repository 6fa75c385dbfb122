// The indicators of a panel index: from a long table to the kernels' matrix, and from the kernels' rows to a series for
// each unit.
import { type Calendar, Timeline, tryParsePeriod } from "../../data/calendar.ts";
import type { TableData } from "../../data/columns.ts";
import { makePanel, type Panel } from "../../data/panel.ts";
import { checkRowCount, panelOfRows } from "../../data/table.ts";
import { type Dense, denseOfRows, rowRange } from "../../engine/dense.ts";
import { type BalancedPanel, toBalancedPanel } from "../../regression/panel/balanced-panel.ts";
import { type ScalingOptions, toScaledPanel } from "../components/scaled-panel.ts";

export const METHOD = "panelFactorIndex";

/** The index depends on its lag, so the periods must be evenly spaced. */
const HAS_LAGS = true;
const FEWEST_PERIODS = 3;

interface IndicatorColumns extends ScalingOptions {
  readonly unit: string;
  readonly period: string;
  readonly indicators: readonly string[];
  readonly reversed?: readonly string[];
}

/** Its columns are the indicators in their own units. */
export interface IndicatorPanel extends BalancedPanel {
  readonly reversed: readonly string[];
  readonly calendar: Calendar | undefined;
  /**
   * The scaled indicators, signed so that all rise with the index. Row j p + i is indicator i of unit j, among p
   * indicators.
   */
  readonly y: Dense;
}

/** Returns a calendar only if the names are those of consecutive periods. */
function calendarOf(periods: readonly string[]): Calendar | undefined {
  const first = tryParsePeriod(periods[0]);
  const timeline = first && new Timeline(first.frequency, first.day);
  return timeline && periods.every((name, t) => timeline.name(t) === name) ? timeline.calendarAt(0) : undefined;
}

export function toIndicatorPanel(data: TableData, options: IndicatorColumns): IndicatorPanel {
  const { unit, period, indicators, reversed = [] } = options;
  const table = toBalancedPanel(METHOD, data, { unit, period, outcome: indicators[0] }, indicators.slice(1), HAS_LAGS);
  const { length } = table.periods;
  checkRowCount(METHOD, length, FEWEST_PERIODS);
  // An indicator is scaled over all units at once. Scaling within units would erase the differences that the index
  // ranks.
  const { x } = toScaledPanel(METHOD, makePanel(table.columns), options);
  const rows = table.units.flatMap((_, j) =>
    indicators.map((name, i) => {
      const values = rowRange(x, i, 1).values.subarray(j * length, (j + 1) * length);
      return reversed.includes(name) ? values.map((value) => -value) : values;
    }),
  );
  return { ...table, reversed, calendar: calendarOf(table.periods), y: denseOfRows(rows, length) };
}

/** Labels values that run over the units and, within each unit, over the periods. */
export function unitPanel({ units, periods, calendar }: IndicatorPanel, values: Float64Array): Panel {
  return panelOfRows(units, { rows: units.length, cols: periods.length, values }, calendar);
}

/** Counts the thresholds that each unit passes in each period, as the APGAR score of the paper's section 4.2 does. */
export function thresholdScores(
  { columns, units, periods, reversed }: IndicatorPanel,
  thresholds: Readonly<Record<string, readonly number[]>>,
): Float64Array {
  const scores = new Float64Array(units.length * periods.length);
  for (const { name, values } of columns.filter((column) => Object.hasOwn(thresholds, column.name))) {
    const isReversed = reversed.includes(name);
    for (let at = 0; at < values.length; at++)
      scores[at] += thresholds[name].filter((bound) => (isReversed ? values[at] < bound : values[at] > bound)).length;
  }
  return scores;
}
