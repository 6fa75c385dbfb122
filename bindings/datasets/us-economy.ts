import { usEconomyCurrent, usEconomyPrevious, usEconomySpec } from "#data/us-economy.js";
import { readCsv } from "../io/formats/csv.ts";
import type { Sheet } from "../io/grid/sheet.ts";
import { type FilePanel, readTable } from "../io/read-table.ts";
import { type Spec, specOfSheet } from "../io/spec.ts";

export const toSheet = (text: string): Sheet => readCsv({ text, warnings: [] }, "usEconomy", ",");

export function builtInLevels(vintage: "current" | "previous"): FilePanel {
  return readTable(toSheet(vintage === "previous" ? usEconomyPrevious : usEconomyCurrent), {});
}

export function builtInSpec(): Spec {
  return specOfSheet(toSheet(usEconomySpec));
}
