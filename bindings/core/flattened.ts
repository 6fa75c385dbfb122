// Plain JSON has no typed arrays, NaN or infinity, so a result that went through it has lost numbers that cannot be restored.
import { DataError } from "./errors.ts";

interface Signs {
  /** A record whose first key is "0", as JSON makes of a typed array. Series may have such names too. */
  numbered: boolean;
  namesZero: boolean;
  /** A null, an infinity as text, or a series whose values are no typed array. */
  lost: boolean;
}

/** Returns false at the first typed array, which shows that the result is intact. */
function collectSigns(value: unknown, signs: Signs, seen: Set<object>): boolean {
  if (value === null || value === "Infinity" || value === "-Infinity") signs.lost = true;
  if (value === "0") signs.namesZero = true;
  if (typeof value !== "object" || value === null || seen.has(value)) return true;
  if (ArrayBuffer.isView(value)) return false;
  seen.add(value);
  if (!Array.isArray(value) && "0" in value) signs.numbered = true;
  if ("kind" in value && value.kind === "series" && !ArrayBuffer.isView(Reflect.get(value, "values")))
    signs.lost = true;
  return Object.values(value).every((part) => collectSigns(part, signs, seen));
}

export const SAVE_ADVICE = "To store or send a result, use save and load from econwasm/report";

/** Refuses a result that `JSON.stringify` and `JSON.parse` have changed. Anything that is no result passes. */
export function checkNotFlattened(method: string, result: unknown): void {
  if (typeof result !== "object" || result === null || !("kind" in result)) return;
  const signs = { numbered: false, namesZero: false, lost: false };
  if (collectSigns(result, signs, new Set()) && (signs.lost || (signs.numbered && !signs.namesZero)))
    throw new DataError(
      "invalid-data",
      `${method} cannot use a result that went through plain JSON, which does not keep its numbers. ${SAVE_ADVICE}.`,
    );
}
