// Tables with the periods across and the labels to their right, as they are once the columns have been reversed.
import { filledRows } from "../dates/axis.ts";
import { isDateText } from "../dates/find-dates.ts";
import { isNumber } from "../grid/numbers.ts";
import { isArranged } from "../grid/options.ts";
import { mirror, mirrorRows, widthOf } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";
import { findPeriodsAcross, runsAgainstYears } from "./periods-across.ts";

/** The periods and the first values lie within this many rows of the top. */
const ZONE = 36;

export const labelsLast: GridLayout = (sheet, { options, isMissing }) => {
  const forced = options.layout === "transposed";
  if (!forced && (isArranged(options) || options.headerLine !== undefined)) return undefined;
  const width = widthOf(sheet.rows);
  const top = mirrorRows(sheet.rows.slice(0, ZONE), width);
  const found = findPeriodsAcross(top, forced);
  if (!found || found.columns.at(-1) !== width - 1) return undefined;
  if (found.bottom > found.top && runsAgainstYears(found.periods.toReversed())) return undefined;
  const below = filledRows(top, found.bottom + 1, ZONE).map((row) => top[row]);
  const isLabeled = below.some((row) =>
    row.slice(0, found.columns[0]).some((cell) => !isNumber(cell) && !isMissing(cell)),
  );
  // Periods may also name the columns of a table whose rows are dated, as with vintages.
  return isLabeled && !below.some((row) => row.some(isDateText)) ? [mirror(sheet)] : undefined;
};
