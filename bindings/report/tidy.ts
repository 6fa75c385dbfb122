import { readingResult } from "../core/errors.ts";
import { checkOptions, oneOf, text } from "../core/options.ts";
import type { TidyRow } from "../view/view.ts";
import { choose, type Result, viewOf } from "./results.ts";
import { toCsv, toLatex, toMarkdown } from "./table-formats.ts";

/** Options of {@link tidy}. */
export interface TidyOptions {
  /** Which of the result's tables. A wrong name gets an error that lists them. Default: the main one. */
  readonly table?: string;
  /** CSV has the numbers in full; Markdown and LaTeX round them for reading. Default: rows. */
  readonly format?: "csv" | "markdown" | "latex";
}

/**
 * One table of a result, as an array of rows or as text.
 * @example tidy(dynamicFactorModel(usEconomy()), { table: "loadings", format: "latex" });
 */
export function tidy(result: Result, options?: TidyOptions & { readonly format?: undefined }): TidyRow[];
export function tidy(result: Result, options: TidyOptions & { readonly format: string }): string;
export function tidy(result: Result, options: TidyOptions = {}): TidyRow[] | string {
  checkOptions("tidy", options, { table: text, format: oneOf("csv", "markdown", "latex") });
  return readingResult(() => tableOf(result, options));
}

function tableOf(result: Result, options: TidyOptions): TidyRow[] | string {
  const { columns, rows } = choose(viewOf("tidy", result).tables, options.table, "table");
  if (options.format === undefined)
    return rows().map((row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== undefined)));
  if (options.format === "csv")
    return toCsv(
      columns.map(({ key }) => key),
      rows(),
    );
  return (options.format === "markdown" ? toMarkdown : toLatex)(columns, rows());
}
