// The indicators of a panel index: from a long table to the kernels' matrix, and from the kernels' rows to a series for
// each unit.
import { DataError } from "../../core/errors.ts";
import { withDefaults } from "../../core/options.ts";
import { count, quote } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { checkNumeric } from "../../data/complete.ts";
import { makePanel, type Panel } from "../../data/panel.ts";
import { firstMissing, type Series } from "../../data/series.ts";
import { checkRowCount, panelOfRows } from "../../data/table.ts";
import { columnOfTerm } from "../../data/term-table.ts";
import type { Dense } from "../../engine/dense.ts";
import { readLongPanel } from "../../regression/panel/long-panel.ts";
import { type ScalingOptions, scalingDefaults, toScaledPanel } from "../components/scaled-panel.ts";
import { type PeriodGrid, toPeriodGrid } from "./period-grid.ts";

export const METHOD = "panelFactorIndex";

export const FEWEST_PERIODS = 3;

interface IndicatorColumns extends ScalingOptions {
  readonly unit: string;
  readonly period: string;
  readonly indicators: readonly string[];
  readonly reversed?: readonly string[];
}

/** Its columns are the indicators in their own units. */
export interface IndicatorPanel extends PeriodGrid {
  readonly units: readonly string[];
  readonly reversed: readonly string[];
  /**
   * The scaled indicators, signed so that all rise with the index, and NaN in the gaps. Row j p + i is indicator i of
   * unit j, among p indicators.
   */
  readonly y: Dense;
  /** Whether each indicator was divided by its standard deviation. */
  readonly standardized: boolean;
  /** The standard deviation of each indicator in `y`, or 1 if it is constant. */
  readonly deviations: readonly number[];
  /** If there are gaps, the number of indicators that each unit has in each period. */
  readonly observed: Float64Array | undefined;
}

function withoutGaps(column: Series): Series {
  const { values } = column;
  return firstMissing(values) < 0 ? column : { ...column, values: values.filter((value) => !Number.isNaN(value)) };
}

function checkHasValues({ name, values }: Series): void {
  if (values.length >= FEWEST_PERIODS) return;
  throw new DataError(
    values.length === 0 ? "empty-series" : "too-few-rows",
    `${quote(name)} has ${count(values.length, "value")}, but an indicator needs at least ${FEWEST_PERIODS}. Leave it out.`,
  );
}

function countObserved(columns: readonly Series[]): Float64Array | undefined {
  if (columns.every(({ values }) => firstMissing(values) < 0)) return undefined;
  const observed = new Float64Array(columns[0].values.length);
  for (const { values } of columns)
    for (let at = 0; at < values.length; at++) if (!Number.isNaN(values[at])) observed[at]++;
  return observed;
}

export function toIndicatorPanel(data: TableData, options: IndicatorColumns): IndicatorPanel {
  const { indicators, reversed = [] } = options;
  const table = readLongPanel(METHOD, data, options, { names: indicators, hasLags: true });
  checkRowCount(METHOD, table.periods.length, FEWEST_PERIODS);
  const columns = table.terms.map(columnOfTerm);
  // An indicator is scaled over all units at once. Scaling within units would erase the differences that the index
  // ranks.
  const scaled = columns.map(withoutGaps).map((column) => {
    checkHasValues(column);
    checkNumeric(column);
    return toScaledPanel(METHOD, makePanel([column]), options);
  });
  const { center, standardize } = withDefaults(options, scalingDefaults);
  const grid = toPeriodGrid(table, columns, options.period);
  const { units } = table;
  const { length } = grid.periods;
  const y = new Float64Array(units.length * indicators.length * length).fill(Number.NaN);
  for (const [i, { values }] of grid.columns.entries()) {
    const sign = reversed.includes(indicators[i]) ? -1 : 1;
    for (let j = 0, next = 0; j < units.length; j++)
      for (let t = 0; t < length; t++)
        if (!Number.isNaN(values[j * length + t]))
          y[(j * indicators.length + i) * length + t] = sign * scaled[i].x.values[next++];
  }
  return {
    ...grid,
    units,
    reversed,
    y: { rows: units.length * indicators.length, cols: length, values: y },
    standardized: center && standardize,
    deviations: scaled.map(({ variances }) => Math.sqrt(variances[0]) || 1),
    observed: countObserved(grid.columns),
    warnings: [...table.warnings, ...grid.warnings],
  };
}

/** Labels values that run over the units and, within each unit, over the periods. */
export function unitPanel({ units, periods, calendar }: IndicatorPanel, values: Float64Array): Panel {
  return panelOfRows(units, { rows: units.length, cols: periods.length, values }, calendar);
}

/**
 * Counts the thresholds that each unit passes in each period, as the APGAR score of the paper's section 4.2 does. A
 * score is missing if one of its indicators is, since fewer points would read as a worse unit.
 */
export function thresholdScores(
  { columns, units, periods, reversed }: IndicatorPanel,
  thresholds: Readonly<Record<string, readonly number[]>>,
): Float64Array {
  const scores = new Float64Array(units.length * periods.length);
  for (const { name, values } of columns.filter((column) => Object.hasOwn(thresholds, column.name))) {
    const isReversed = reversed.includes(name);
    for (let at = 0; at < values.length; at++) {
      const passed = thresholds[name].filter((bound) => (isReversed ? values[at] < bound : values[at] > bound));
      scores[at] += Number.isNaN(values[at]) ? Number.NaN : passed.length;
    }
  }
  return scores;
}
