// R's write.table starts each row with its name, and gives that column no heading.
import { filledRows } from "../dates/axis.ts";
import { isDateName, isDateText } from "../dates/find-dates.ts";
import { isNumber } from "../grid/numbers.ts";
import { areDistinct, nameOf, textOf } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

export const rowNames: GridLayout = (sheet) => {
  const [header, next] = filledRows(sheet.rows, 0, 2);
  const [names = [], second] = [sheet.rows[header], sheet.rows[next]];
  if (sheet.storage.format !== "csv" || second?.length !== names.length + 1) return undefined;
  if (names.some((name) => textOf(name) === "" || isNumber(name) || isDateText(name))) return undefined;
  const rows = filledRows(sheet.rows, next, sheet.rows.length).map((row) => sheet.rows[row]);
  if (!rows.every((row) => row.length === second.length && textOf(row.at(-1)) !== "")) return undefined;
  // The extra field may instead be the decimals of a number, or the end of a date, that holds the delimiter.
  const endsInDecimals = sheet.storage.delimiter === "," && rows.every((row) => /^\d+$/.test(textOf(row.at(-1))));
  const startsWithDates =
    isDateName(nameOf(names[0])) && !rows.every((row) => isDateText(row[1]) || /^\d+$/.test(textOf(row[0])));
  if (endsInDecimals || startsWithDates || !areDistinct(rows.map(([name]) => name))) return undefined;
  return [{ ...sheet, rows: sheet.rows.with(header, ["", ...names]) }];
};
