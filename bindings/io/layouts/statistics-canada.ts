// Statistics Canada's long tables, in English or French. The VECTOR names a series, and the dimensions before UOM describe it.
import { observationSheet } from "../grid/observations.ts";
import { isArranged } from "../grid/options.ts";
import { isBlank, nameOf, rowWith, textOf } from "../grid/sheet.ts";
import type { GridLayout } from "./layout.ts";

const COLUMNS = [
  /^(REF[ _]DATE|PÉRIODE DE RÉFÉRENCE)$/i,
  /^VECT(O|EU)R$/i,
  /^(VALUE|VALEUR)$/i,
  /^(UOM|UNITÉ DE MESURE)$/i,
  /^(SCALAR[ _]ID|IDENTIFICATEUR SCALAIRE)$/i,
];

export const statisticsCanada: GridLayout = (sheet, { options }) => {
  const header = rowWith(sheet, COLUMNS[1]);
  const names = (sheet.rows[header] ?? []).map(nameOf);
  const [date, vector, value, unit, scalar] = COLUMNS.map((pattern) => names.findIndex((name) => pattern.test(name)));
  if (Math.min(date, vector, value) < 0 || isArranged(options)) return undefined;
  const dimensions = [...names.keys()].filter(
    (column) => column > date && column < (unit < 0 ? vector : unit) && names[column] !== "DGUID",
  );
  // A note below the table fills only its first cell.
  const members = [...sheet.rows.keys()].filter((row) => row > header && !isBlank(sheet.rows[row].slice(1)));
  const observations = members.map((row) => {
    const cells = sheet.rows[row];
    return {
      name: textOf(cells[vector]),
      label: dimensions.map((column) => textOf(cells[column])).join(", "),
      period: cells[date],
      value: cells[value],
      unit: textOf(cells[unit]),
      multiplier: textOf(cells[scalar]),
    };
  });
  const long = observationSheet(sheet.name, sheet.storage, observations);
  return [{ ...long, warnings: sheet.warnings, place: (row) => sheet.place(members[row - 1] ?? header) }];
};
