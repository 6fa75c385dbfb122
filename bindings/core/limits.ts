import { DataError } from "./errors.ts";
import { grouped } from "./wording.ts";

/** The most numbers in one table of data or draws: 400 MB. */
export const MAX_CELLS = 50_000_000;
/** The farthest that a forecast reaches, in periods. */
export const MAX_HORIZON = 2400;

export function checkCells(cells: number, what: string): void {
  if (cells <= MAX_CELLS) return;
  const [size, limit] = [cells, MAX_CELLS].map((amount) => grouped(amount));
  throw new DataError("too-large", `${what} would hold ${size} numbers; the limit is ${limit}.`);
}

/** What WebAssembly can address, in numbers. */
const MEMORY_CELLS = 2 ** 28;

/** A smoother keeps a covariance matrix for each period outside a steady state. */
export function checkSmootherFits(periods: number, states: number): void {
  const cells = periods * states * states;
  if (cells <= MEMORY_CELLS) return;
  const need = `Smoothing ${states} states over ${grouped(periods)} periods would take ${Math.ceil(cells / 2 ** 27)} GB`;
  throw new DataError("too-large", `${need}, and WebAssembly has 2. Use fewer periods or states.`);
}
