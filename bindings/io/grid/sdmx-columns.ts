// SDMX-CSV, as Eurostat, the ECB and the OECD publish it, with codes or with labels.
import { FREQUENCIES, type Frequency } from "../../data/calendar.ts";
import type { DataTable } from "./sheet.ts";

export interface SdmxColumns {
  readonly date: number;
  readonly value: number;
  /** The columns that identify a series, where their order is the standard's: all before the date. */
  readonly dimensions?: readonly number[];
}

/** A name without the label that may follow its code, as in "FREQ: Frequency". */
export function sdmxCode(name: string): string {
  return /^([A-Z][A-Z\d_]*): ?\S/.exec(name)?.[1] ?? name;
}

/** Undefined if the table is not SDMX. */
export function sdmxColumns({ names, columns }: DataTable): SdmxColumns | undefined {
  const find = (code: string): number => {
    const exact = names.indexOf(code);
    return exact >= 0 ? exact : names.findIndex((name) => sdmxCode(name).toUpperCase().replace(" ", "_") === code);
  };
  const [date, value, key] = ["TIME_PERIOD", "OBS_VALUE", "KEY"].map(find);
  if (date < 0 || value < 0) return undefined;
  // The ECB gives the whole key in one column.
  if (key >= 0) return { date, value, dimensions: [key] };
  const standard = date > 1 && date < value;
  return standard ? { date, value, dimensions: columns.filter((column) => column < date) } : { date, value };
}

/** Reads a frequency from a code such as "Q", a label such as "Quarterly", or both. */
export function sdmxFrequency(text = ""): Frequency | undefined {
  const word = text.toLowerCase().split(/[: ]/)[0];
  return FREQUENCIES.find((frequency) => word === frequency || word === frequency[0]);
}
