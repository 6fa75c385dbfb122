// Lets `lag` and `transform` work within the units of a panel in long form, and warns where they should have.
import type { TableData } from "./columns.ts";
import { checkPanel, type Data, type Panel, panelWithWarnings, type SameShape } from "./panel.ts";
import { rowOrderWarnings } from "./panel-look.ts";
import type { RowIndex, TermOptions } from "./row-index.ts";
import { isSeries, type Series } from "./series.ts";
import { indexedTable } from "./term-table.ts";

/** What `lag` and `transform` add to a panel whose rows they may have taken in the wrong order. */
export interface RowWarnings {
  /** It is absent if there is nothing to warn of. */
  readonly warnings?: readonly string[];
}

/** The compiler cannot tell that a result has the shape of its input. */
export function asShapeOf<Input>(result: Series | Panel): SameShape<Input> & RowWarnings {
  return result as unknown as SameShape<Input> & RowWarnings;
}

export function hasKeys({ unit, period }: TermOptions): boolean {
  return unit !== undefined || period !== undefined;
}

/** Changes every column but the unit and the period. The rows keep their order. */
export function mapByUnit(
  method: string,
  data: TableData,
  options: TermOptions,
  change: (series: Series, index: RowIndex) => Series,
): Panel & RowWarnings {
  const { columns, keys, index, warnings } = indexedTable(method, data, options);
  const changed = Array.from(columns.values(), (series) =>
    keys.includes(series) ? { ...series, values: series.values.slice() } : change(series, index),
  );
  return panelWithWarnings(changed, warnings);
}

/** Changes every series on its own. `looksBack` tells whether the change takes values from other rows. */
export function mapByRow<Input extends TableData>(
  data: Input,
  looksBack: (series: Series) => boolean,
  change: (series: Series) => Series,
): SameShape<Input> & RowWarnings {
  const { series } = checkPanel(data as Data);
  const changed = series.map(change);
  if (isSeries(data)) return asShapeOf<Input>(changed[0]);
  const mayBePanel = series.length > 1 && series.every(({ calendar }) => !calendar) && series.some(looksBack);
  const warnings = mayBePanel ? rowOrderWarnings(series, series[0].values.length) : [];
  return asShapeOf<Input>(panelWithWarnings(changed, warnings));
}
