import { type Result, viewOf } from "./results.ts";

/**
 * The names of a result's tables and charts, for {@link tidy} and {@link plot}. The first of each is the default.
 * @example contents(nowcast(usEconomy())).charts;
 */
export function contents(result: Result): { readonly tables: string[]; readonly charts: string[] } {
  const { tables, charts } = viewOf("contents", result);
  return { tables: Object.keys(tables), charts: Object.keys(charts) };
}
