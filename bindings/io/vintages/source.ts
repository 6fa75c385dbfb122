import type { SeriesHistory } from "../../data/vintages.ts";
import type { ReadOptions } from "../grid/options.ts";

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
