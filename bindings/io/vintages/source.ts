import type { Series } from "../../data/series.ts";
import type { SeriesHistory } from "../../data/vintages.ts";
import type { ReadOptions } from "../grid/options.ts";
import type { Dialect, Sheet } from "../grid/sheet.ts";

/** How the files of vintages are read. */
export interface VintageFileOptions extends ReadOptions {
  /** The day on which a vintage that is named by its month became known, such as 15. Default: the month's last. */
  readonly dayOfMonth?: number;
}

/** What one file, or one run of dated files, gives. */
export interface VintageSource {
  readonly name: string;
  readonly dates: readonly string[];
  readonly series: readonly SeriesHistory[];
  /** Transformation codes for series of any source, by name. */
  readonly codes?: ReadonlyMap<string, NonNullable<SeriesHistory["codes"]>>;
  readonly warnings: readonly string[];
}

/** The position of each column, or -1. */
export type LogColumns = Readonly<Record<"vintage" | "until" | "series" | "period" | "value" | "code", number>>;

export interface LogTable {
  readonly names: readonly string[];
  readonly columns: LogColumns;
  /** The rows below the names, in blocks, so that the cells of a long file are never all in memory. */
  readonly blocks: AsyncIterable<Sheet> | Iterable<Sheet>;
}

/** The series of one file, with what the reader said of it. */
export interface FileSeries {
  readonly series: readonly Series[];
  readonly source: { readonly dialect?: Dialect };
  readonly warnings: readonly string[];
}
