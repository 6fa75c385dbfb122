import { DataError } from "../core/errors.ts";
import { count, quote } from "../core/wording.ts";
import { engine } from "../engine/kernels.ts";
import type { Series } from "./series.ts";
import { checkVaries } from "./table.ts";

export interface Standardized {
  /** (x - mean) / scale, which is missing where the series is. */
  readonly z: Float64Array;
  readonly mean: number;
  readonly scale: number;
}

/** Standardizes a series by the mean and standard deviation of its observed values, of which it needs at least `fewest`. */
export function standardizeObserved({ name, values }: Series, fewest: number): Standardized {
  const seen = values.filter((value) => !Number.isNaN(value));
  checkVaries(name, { rows: values.length, cols: 1, values }, 0);
  if (seen.length < fewest)
    throw new DataError(
      "too-few-rows",
      `${quote(name)} has ${count(seen.length, "value")} in the span that is used, but needs ${fewest}.`,
    );
  const {
    means: [mean],
    deviations: [scale],
  } = engine.run((kernels) => kernels.rowMoments({ rows: 1, cols: seen.length, values: seen }));
  return { z: values.map((value) => (value - mean) / scale), mean, scale };
}
