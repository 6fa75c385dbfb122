import type { MissingTest } from "../grid/numbers.ts";
import type { ReadOptions } from "../grid/options.ts";
import type { Sheet } from "../grid/sheet.ts";

export interface Context {
  readonly options: ReadOptions;
  readonly isMissing: MissingTest;
  /** All the sheets of the file. */
  readonly book: readonly Sheet[];
}

/** Recognizes one way of laying out a grid, and gives the plainer sheets that it stands for. Gives undefined for any other grid. */
export type GridLayout = (sheet: Sheet, context: Context) => Sheet[] | undefined;
