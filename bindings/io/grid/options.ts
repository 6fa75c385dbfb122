import type { Frequency } from "../../data/calendar.ts";

/** The contents of a file. A string is the text itself, not a path. */
export type FileInput = string | Uint8Array | ArrayBuffer | { arrayBuffer(): Promise<ArrayBuffer> };

/** How a file is stored. Each is found from the file unless it is given. */
export interface SourceOptions {
  /** Names the file in messages, and a series that the file itself leaves unnamed. */
  readonly fileName?: string;
  /** The encoding of a text file that has no byte-order mark, such as "windows-1250". */
  readonly encoding?: string;
  /** The character between fields; " " stands for any run of spaces. */
  readonly delimiter?: string;
  /** A workbook's sheet or a JSON-stat bundle's data set, by name or counted from 1. Default: all that are dated. */
  readonly sheet?: string | number;
}

/**
 * How a table is arranged: a column for each series; a row for each series ("transposed"); a row for each
 * series and period ("long"); or rows with no calendar, as in a cross-section or a unit-by-period panel.
 */
export type Layout = "wide" | "transposed" | "long" | "rows";

/** Options of {@link readPanel}. They settle what a file leaves open. */
export interface ReadOptions extends SourceOptions {
  /** The decimal mark. */
  readonly decimal?: "." | ",";
  /** How to read a date like 03/04/2020. */
  readonly dateOrder?: "day-first" | "month-first";
  /** The name of the column of dates. */
  readonly dateColumn?: string;
  /** The line of the column names, counted from 1; 0 if there are none. */
  readonly headerLine?: number;
  /** Marks for a missing value besides the usual ones, such as "-999". */
  readonly missing?: readonly string[];
  /** The frequency of every series. Where a series has rows of several frequencies, it picks among them. */
  readonly frequency?: Frequency;
  readonly layout?: Layout;
  /** In a long table, the columns that tell the series apart. */
  readonly nameColumns?: readonly string[];
  /** In a long table, the column of values. */
  readonly valueColumn?: string;
}

export function fileNameOf({ fileName }: SourceOptions): string {
  return fileName ?? "The file";
}

/** The name of a series that its file does not name: that of the file, without its folder and extensions. */
export function fallbackName({ fileName = "" }: SourceOptions): string {
  const base = fileName.slice(Math.max(fileName.lastIndexOf("/"), fileName.lastIndexOf("\\")) + 1);
  return base.replace(/(\.[a-z]{3,7})?(\.gz)?$/i, "") || "value";
}

/** Whether the user has said how the table is arranged, so that no other arrangement may be inferred. */
export function isArranged({ layout, dateColumn, nameColumns, valueColumn }: ReadOptions): boolean {
  return [layout, dateColumn, nameColumns, valueColumn].some((option) => option !== undefined);
}
