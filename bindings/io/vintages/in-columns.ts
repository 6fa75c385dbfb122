// A row for each period and a column for each vintage, as from the Philadelphia Fed, the Bundesbank and ALFRED.
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import { periodName } from "../../data/calendar.ts";
import { VersionLog } from "../../data/change-log.ts";
import { firstObserved, type Series } from "../../data/series.ts";
import { dayOfVintage } from "../../data/vintages.ts";
import { fallbackName, fileNameOf } from "../grid/options.ts";
import type { FileSeries, VintageFileOptions, VintageSource } from "./source.ts";
import { dateInHeading } from "./vintage-dates.ts";

interface Version {
  readonly date: string;
  readonly day: number;
  readonly series: Series;
}

export function hasVintageColumns({ series }: FileSeries, options: VintageFileOptions): boolean {
  return series.every(({ name, calendar }) => calendar && dateInHeading(name, options));
}

/** ALFRED can list only the new and revised values. Most vintages then lack the first period, which an earlier one had. */
function holdsOnlyChanges(versions: readonly Version[]): boolean {
  const sizes = versions.map(({ series }) => series.values.filter(Number.isFinite).length);
  const starts = versions.map(({ series }) => periodName(series.calendar, firstObserved(series)));
  const partial = versions.filter((_, k) => starts[k] > starts[0] && sizes[k] < sizes[0] / 2);
  return partial.length >= versions.length / 2;
}

/** A column with few values may seem to have a lower frequency than the rest, so the caller reads it again with theirs. */
export function commonFrequency({ series }: FileSeries): VintageFileOptions["frequency"] {
  const sized = series.map((one) => ({ one, size: one.values.filter(Number.isFinite).length }));
  const frequency = sized.reduce((a, b) => (b.size > a.size ? b : a)).one.calendar?.frequency;
  const stems = new Set(series.map(({ name }) => dateInHeading(name, {})?.rest));
  return stems.size === 1 && series.some(({ calendar }) => calendar?.frequency !== frequency) ? frequency : undefined;
}

function versionsByName(panel: FileSeries, options: VintageFileOptions): Map<string, Version[]> {
  const groups = new Map<string, Version[]>();
  for (const series of panel.series) {
    const heading = dateInHeading(series.name, options);
    // An empty column is a vintage that the publisher lacks, and withdraws nothing.
    if (!heading || firstObserved(series) < 0) continue;
    const name = heading.rest || fallbackName(options);
    const versions = groups.get(name) ?? [];
    const day = dayOfVintage(heading.date);
    const clash = versions.find(
      (one) => one.day === day || one.series.calendar?.frequency !== series.calendar?.frequency,
    );
    if (clash)
      throw new DataError(
        clash.day === day ? "repeated-date" : "frequency-mismatch",
        `${fileNameOf(options)}: the columns ${quote(clash.series.name)} and ${quote(series.name)} ${clash.day === day ? "are of one day" : "differ in frequency"}. Remove one.`,
      );
    groups.set(name, [...versions, { date: heading.date, day, series }]);
  }
  return groups;
}

export function readColumns(panel: FileSeries, options: VintageFileOptions): VintageSource {
  const groups = versionsByName(panel, options);
  const warnings = [...panel.warnings];
  const series = [...groups].flatMap(([name, versions]) => {
    versions.sort((a, b) => a.day - b.day);
    const keepsBlanks = holdsOnlyChanges(versions);
    if (keepsBlanks)
      warnings.push(
        `${fileNameOf(options)}: most columns of ${quote(name)} hold only a few values, so an empty cell was read as no change.`,
      );
    const log = new VersionLog(versions[0].series);
    for (const { day, series: version } of versions) log.add(day, version, keepsBlanks);
    return log.toHistory(name) ?? [];
  });
  return { name: fileNameOf(options), dates: [...groups.values()].flat().map(({ date }) => date), series, warnings };
}
