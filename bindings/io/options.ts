import { either, integer, listOf, oneOf, type Rules, text } from "../core/options.ts";
import { FREQUENCIES } from "../data/calendar.ts";
import { MAX_ROWS } from "./grid/limits.ts";
import type { FileInput, Layout, ReadOptions, SourceOptions } from "./grid/options.ts";

export type { FileInput, Layout, ReadOptions, SourceOptions };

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
