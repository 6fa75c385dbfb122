// In SDMX-CSV, a row whose ACTION is D withdraws an observation, and a period may be followed by its label.
import { count } from "../../core/wording.ts";
import { sdmxCode } from "../grid/sdmx-columns.ts";
import { nameOf, type Row, rowWith, textOf, withWarning } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

export const sdmxActions: GridLayout = (sheet) => {
  const codes = (sheet.rows[rowWith(sheet, /^OBS_VALUE/)] ?? []).map((name) => sdmxCode(nameOf(name)));
  const [action, time] = [codes.indexOf("ACTION"), codes.indexOf("TIME_PERIOD")];
  if (time < 0) return undefined;
  const isDeleted = (row: Row): boolean => /^D(elete)?($|:)/.test(textOf(row[action]));
  const withoutLabel = (row: Row): Row => {
    const [, period] = /^(\d\S*): /.exec(textOf(row[time])) ?? [];
    return period ? row.with(time, period) : row;
  };
  const tidy = { ...sheet, rows: sheet.rows.map((row) => (isDeleted(row) ? [] : withoutLabel(row))) };
  const deleted = sheet.rows.filter(isDeleted).length;
  return [deleted > 0 ? withWarning(tidy, `left out ${count(deleted, "row")} whose ACTION is D, for deleted.`) : tidy];
};
