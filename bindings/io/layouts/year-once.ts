// Statistical bulletins write the year only with its first period: "2016 Q3", "Q4", "2017 Q1", "Q2".
import { filledRows } from "../dates/axis.ts";
import { isDateText } from "../dates/find-dates.ts";
import { readSubperiod } from "../dates/subperiods.ts";
import { textOf } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

const ZONE = 60;

const yearIn = (text: string): string | undefined =>
  isDateText(text) ? /^(\d{4})\W*\p{L}/u.exec(text)?.[1] : undefined;
const lacksYear = (text: string): boolean => isDateText(`2000 ${text}`) && readSubperiod(text) !== undefined;

export const yearOnce: GridLayout = (sheet) => {
  const top = filledRows(sheet.rows, 0, ZONE).map((row) => textOf(sheet.rows[row][0]));
  if (!top.some((text, k) => k > 0 && lacksYear(text) && yearIn(top[k - 1]))) return undefined;
  let year: string | undefined;
  const rows = sheet.rows.map((row) => {
    const text = textOf(row[0]);
    year = yearIn(text) ?? year;
    return year && lacksYear(text) ? row.with(0, `${year} ${text}`) : row;
  });
  return [{ ...sheet, rows }];
};
