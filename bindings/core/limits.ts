import { DataError } from "./errors.ts";

/** The most numbers in one table of data or draws: 400 MB. */
export const MAX_CELLS = 50_000_000;
/** The farthest that a forecast reaches, in periods. */
export const MAX_HORIZON = 2400;

export function checkCells(cells: number, what: string): void {
  if (cells <= MAX_CELLS) return;
  const [size, limit] = [cells, MAX_CELLS].map((amount) => amount.toLocaleString("en-US"));
  throw new DataError("too-large", `${what} would hold ${size} numbers; the limit is ${limit}.`);
}
