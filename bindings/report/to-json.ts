import { isRecord } from "../core/options.ts";
import { isList } from "../engine/dense.ts";
import { checkResult, type Result } from "./results.ts";

/** What `JSON.stringify` and `JSON.parse` leave unchanged. */
export type Json = null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json };

/** The fields that hold a result's draws, which can be many megabytes. */
const DRAWS = ["replicates", "samples", "predictive", "responseDraws"];

export function plainJson(value: unknown): Json {
  if (typeof value === "number") return Number.isFinite(value) ? value + 0 : Number.isNaN(value) ? null : String(value);
  if (isList(value)) return Array.from(value, plainJson);
  if (!isRecord(value)) return (value ?? null) as Json;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([key, field]) => [key, plainJson(field)]));
}

const withoutDraws = (record: object): object =>
  Object.fromEntries(Object.entries(record).filter(([key]) => !DRAWS.includes(key)));

/**
 * A result as plain JSON data, such as a server sends to a page; `--json` prints the same. Series are arrays, NaN is
 * `null`, an infinity is the text `"Infinity"` or `"-Infinity"`, and draws are left out. It is for reading: to use a
 * result again, {@link save} it.
 * @example JSON.stringify(toJson(nowcast(usEconomy())));
 */
export function toJson(result: Result): { readonly [key: string]: Json } {
  checkResult("toJson", result);
  const figures = result.kind === "monte-carlo" && { figures: result.figures.map(withoutDraws) };
  return plainJson({ ...withoutDraws(result), ...figures }) as { readonly [key: string]: Json };
}
