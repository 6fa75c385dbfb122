// Formats that describe each observation all become the same long table, with the columns of SDMX-CSV.
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { checkTableSize } from "./limits.ts";
import { type Cell, type Dialect, nameOf, recordSheet, type Sheet, type Storage, toCell } from "./sheet.ts";

export interface Observation {
  readonly name: string;
  readonly period: Cell;
  readonly value: unknown;
  readonly label?: string;
  /** A code or a word, such as "Q" or "quarterly". */
  readonly frequency?: string;
  readonly unit?: string;
  /** A power of ten, or a word such as "millions". */
  readonly multiplier?: string;
}

const COLUMNS = ["KEY", "FREQ", "TIME_PERIOD", "OBS_VALUE", "UNIT", "UNIT_MULT"];

export function checkObservationCount(file: string, observations: number): void {
  checkTableSize(file, observations, COLUMNS.length);
}

/** A field of a parsed file as text, whatever the file has put there. */
export function fieldText(field: unknown): string {
  return nameOf(toCell(field));
}

export function observationSheet(
  file: string,
  storage: Storage,
  observations: readonly Observation[],
  dialect?: Dialect,
): Sheet {
  if (observations.length === 0) throw new DataError("invalid-file", `${file} holds no observations.`);
  checkObservationCount(file, observations.length);
  const rows = observations.map(({ name, frequency = "", period, value, unit = "", multiplier = "" }) => [
    name,
    frequency,
    period,
    toCell(value) ?? "a list or an object",
    unit,
    multiplier,
  ]);
  const labels = new Map<string, { label: string }>();
  for (const { name, label } of observations) if (label && label !== name) labels.set(name, { label });
  return {
    ...recordSheet(file, storage, [COLUMNS, ...rows]),
    place: (row) => (row === 0 ? "the names" : `series ${quote(observations[row - 1].name)}`),
    arranged: { layout: "long" },
    described: labels,
    reported: { dialect },
  };
}
