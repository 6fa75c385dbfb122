import { periods } from "../../bindings/index.ts";

/** The values of a series by period, without the missing ones. */
export const cellsOf = (series) =>
  Object.fromEntries(
    periods(series).flatMap((period, t) => (Number.isNaN(series.values[t]) ? [] : [[period, series.values[t]]])),
  );
