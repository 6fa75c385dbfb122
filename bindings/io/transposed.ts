// Tables with a row for each series and the periods across, as the World Bank and the IMF publish them.
import { asNumber } from "./date-column.ts";
import { isDateText } from "./find-dates.ts";
import { isNumber, type MissingTest } from "./numbers.ts";
import { type Cell, isBlank, nameOf, type Row, type Sheet, textOf } from "./sheet.ts";

const HEADER_ZONE = 30;
const FEWEST_PERIODS = 3;

/** The World Bank writes a year as "2020 [YR2020]". */
function periodText(cell: Cell | undefined): string {
  return textOf(cell).replace(/ \[YR\d{4}\]$/, "");
}

/** If a row has labels and then nothing but periods, returns the columns of the periods. `forced` says that the user asked for this layout. */
function periodColumns(row: Row, forced: boolean): number[] {
  const columns = [...row.keys()].filter((column) => textOf(row[column]) !== "");
  const labels = columns.findLastIndex(
    (column) => !isDateText(row[column]) && !/^[12]\d{3}$/.test(periodText(row[column])),
  );
  const periods = columns.slice(labels + 1);
  if (periods[0] === 0 || periods.length < (forced ? 1 : FEWEST_PERIODS)) return [];
  const years = periods.map((column) => asNumber(periodText(row[column])));
  const consecutive = years.every((year, k) => k === 0 || Math.abs(year - years[k - 1]) === 1);
  return forced || consecutive || periods.every((column) => isDateText(row[column])) ? periods : [];
}

/** The first column of labels that tells all the rows apart, or else all that vary. */
function nameColumns(rows: readonly Row[], count: number): number[] {
  const distinct = Array.from(
    { length: count },
    (_, column) => new Set(rows.map((row) => nameOf(row[column])).filter(Boolean)).size,
  );
  const unique = distinct.indexOf(rows.length);
  return unique >= 0 ? [unique] : [...distinct.keys()].filter((column) => distinct[column] > 1);
}

/** Transposes the sheet, so that it has a column for each series. Returns undefined if its periods do not run across. */
export function transposeSheet(sheet: Sheet, isMissing: MissingTest, forced: boolean): Sheet | undefined {
  const top = sheet.rows.slice(0, HEADER_ZONE);
  const header = top.findIndex(
    (row) => periodColumns(row, forced).length > 0 || row.filter(isNumber).length >= FEWEST_PERIODS,
  );
  const periods = header < 0 ? [] : periodColumns(top[header], forced);
  if (periods.length === 0 || top[header].slice(0, periods[0]).some(isDateText)) return undefined;
  const holdsValues = (row: Row): boolean => periods.some((column) => !isMissing(row[column]));
  const below = [...sheet.rows.keys()].filter((row) => row > header && !isBlank(sheet.rows[row]));
  const members = below.filter((row) => holdsValues(sheet.rows[row]));
  const rows = members.map((row) => sheet.rows[row]);
  // Years may also name the columns of a table whose rows are dated, as with vintages.
  if (
    rows.length === 0 ||
    (!forced && rows.some((row) => isDateText(row[0]) || periods.some((column) => isDateText(row[column]))))
  )
    return undefined;
  const labels = nameColumns(rows, periods[0]);
  const names = rows.map((row) => labels.map((column) => nameOf(row[column])).join("."));
  const left = below.length - members.length;
  return {
    ...sheet,
    rows: [
      ["", ...names],
      ...periods.map((column) => [periodText(top[header][column]), ...rows.map((row) => row[column] ?? "")]),
    ],
    structured: true,
    place: (row, column = 0) =>
      sheet.place(column === 0 ? header : members[column - 1], row === 0 ? labels[0] : periods[row - 1]),
    warnings:
      left > 0 ? [...sheet.warnings, `${sheet.name}: rows with no values were left out (${left}).`] : sheet.warnings,
  };
}
