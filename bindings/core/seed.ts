import { integer, type Rule } from "./options.ts";

export const seedRule: Rule = integer(0, Number.MAX_SAFE_INTEGER);

/** A seed for a caller who gave none. Results record it, so that the run can be repeated. */
export function drawSeed(): number {
  return Math.floor(Math.random() * 2 ** 32);
}
