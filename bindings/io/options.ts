import { either, integer, listOf, oneOf, type Rules, text } from "../core/options.ts";
import { FREQUENCIES, type Frequency } from "../data/calendar.ts";
import { MAX_ROWS } from "./limits.ts";

/** The contents of a file. A string is the text itself, not a path. */
export type FileInput = string | Uint8Array | ArrayBuffer | { arrayBuffer(): Promise<ArrayBuffer> };

/** How a file is stored. Each is found from the file unless it is given. */
export interface SourceOptions {
  /** Names the file in messages. */
  readonly fileName?: string;
  /** The encoding of a text file that has no byte-order mark, such as "windows-1250". */
  readonly encoding?: string;
  /** The character between fields; " " stands for any run of spaces. */
  readonly delimiter?: string;
  /** A workbook's sheet, by name or counted from 1. */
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
  /** The frequency of every series. */
  readonly frequency?: Frequency;
  readonly layout?: Layout;
  /** In a long table, the columns that tell the series apart. */
  readonly nameColumns?: readonly string[];
  /** In a long table, the column of values. */
  readonly valueColumn?: string;
}

export const sourceRules: Rules<SourceOptions> = {
  fileName: text,
  encoding: text,
  delimiter: {
    expected: "one character, not a quote or a line end",
    accepts: (value) => typeof value === "string" && /^[^"\r\n\ufeff]$/.test(value),
  },
  sheet: either(text, integer(1, 10_000)),
};

export const readRules: Rules<ReadOptions> = {
  ...sourceRules,
  decimal: oneOf(".", ","),
  dateOrder: oneOf("day-first", "month-first"),
  dateColumn: text,
  headerLine: integer(0, MAX_ROWS),
  missing: listOf(text),
  frequency: oneOf(...FREQUENCIES),
  layout: oneOf("wide", "transposed", "long", "rows"),
  nameColumns: listOf(text),
  valueColumn: text,
};
