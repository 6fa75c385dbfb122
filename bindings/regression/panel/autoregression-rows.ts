// Lays out the usable rows of `dynamicPanel` for one of its two kernels.
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import type { TableData } from "../../data/columns.ts";
import { numericVariable } from "../../data/sample.ts";
import { columnOfTerm } from "../../data/term-table.ts";
import { type Dense, denseOfRows } from "../../engine/dense.ts";
import { type LongFormOptions, readLongPanel } from "./long-panel.ts";
import { changesWithin, type UsableRows, usableRows, valuesInUse } from "./usable-rows.ts";

/** Units of one length and without gaps are the rows of `y`, whenever they start. Any others come row by row. */
export type AutoregressionRows =
  { readonly y: Dense } | { readonly rows: Dense; readonly starts: Int32Array; readonly skipped: Float64Array };

/** A lag cannot vary within a unit that has one row. */
const NEEDS = { lags: 1, leastRows: 2 };

export function readAutoregression(
  method: string,
  data: TableData,
  columns: LongFormOptions,
): { used: UsableRows; layout: AutoregressionRows } {
  const panel = readLongPanel(method, data, columns, { names: [columns.outcome], hasLags: true });
  const used = usableRows(method, panel, NEEDS);
  const { units, starts, rows, sample } = used;
  const { values } = numericVariable(columnOfTerm(panel.terms[0]));
  const lags = valuesInUse(values, used, 1);
  if (!units.some((_, i) => changesWithin(lags, used, i)))
    throw new DataError("constant-series", `The lags of ${quote(columns.outcome)} do not vary within any unit.`);
  const { steps, rowPeriods } = panel;
  const skipped = new Float64Array(rows.length);
  let hasGaps = false;
  for (let i = 0; i < units.length; i++)
    for (let at = starts[i] + 1; at < starts[i + 1]; at++) {
      skipped[at] = steps[rowPeriods[rows[at]]] - steps[rowPeriods[rows[at - 1]]] - 1;
      hasGaps ||= skipped[at] > 0;
    }
  if (sample.shortest < sample.longest || hasGaps)
    return { used, layout: { rows: denseOfRows([lags, valuesInUse(values, used)], rows.length), starts, skipped } };
  const cols = sample.longest + 1;
  const paths = new Float64Array(units.length * cols);
  for (let i = 0; i < units.length; i++)
    for (let t = 0; t < cols; t++) paths[i * cols + t] = values[rows[starts[i]] - 1 + t];
  return { used, layout: { y: { rows: units.length, cols, values: paths } } };
}
