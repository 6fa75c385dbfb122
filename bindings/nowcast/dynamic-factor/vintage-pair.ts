// The model and the new data for the news between two dates of the same vintages.
import { DataError } from "../../core/errors.ts";
import { describe, quoteList } from "../../core/wording.ts";
import { makePanel, type Panel } from "../../data/panel.ts";
import { asOf, dayOfVintage, type Vintages } from "../../data/vintages.ts";
import type { DynamicFactorModel } from "./fitted-model.ts";

export function checkDates(dates: unknown): readonly [string, string] {
  if (!Array.isArray(dates) || dates.length !== 2)
    throw new DataError(
      "invalid-data",
      `With vintages, news takes two dates, such as ["2016-12-16", "2016-12-23"], not ${describe(dates)}.`,
    );
  if (dayOfVintage(dates[0]) <= dayOfVintage(dates[1])) return [dates[0], dates[1]];
  throw new DataError("invalid-date", `news takes the earlier date first, but ${dates[0]} is after ${dates[1]}.`);
}

/**
 * The later values of a model's series. The parameters belong to the earlier vintage's transformation codes, so those
 * stay. A series that has been discontinued keeps its earlier values.
 */
export function laterData(
  model: DynamicFactorModel,
  earlier: Panel,
  vintages: Vintages,
  date: string,
): { data: Panel; warnings: string[] } {
  const later = new Map(asOf(vintages, date).series.map((series) => [series.name, series]));
  const used = earlier.series.filter(({ name }) => model.names.includes(name));
  const ended = used.map(({ name }) => name).filter((name) => !later.has(name));
  const series = used.map((old) => ({
    ...(later.get(old.name) ?? old),
    pendingTransformation: old.pendingTransformation,
  }));
  const note = `The vintage of ${date} lacks ${quoteList(ended)}, so the earlier values were kept.`;
  return { data: makePanel(series), warnings: ended.length > 0 ? [note] : [] };
}
