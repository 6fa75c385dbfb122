// Joins the sources of vintages into one history.
import { DataError } from "../../core/errors.ts";
import { quote, quoteList } from "../../core/wording.ts";
import { Timeline } from "../../data/calendar.ts";
import { dayName, dayOfVintage, type SeriesHistory, type Vintages, withHistories } from "../../data/vintages.ts";
import type { VintageSource } from "./source.ts";

/** Says where a vintage first has a value for a period that had not begun. Undefined if none has. */
function firstForesight({
  name,
  calendar,
  changes: { days, ends, positions, values },
}: SeriesHistory): string | undefined {
  const timeline = Timeline.of(calendar);
  for (let [release, k] = [0, 0]; release < days.length; release++) {
    const current = timeline.positionOf(days[release]);
    for (; k < ends[release]; k++)
      if (positions[k] > current && !Number.isNaN(values[k]))
        return `The vintage of ${dayName(days[release])} has a value of ${quote(name)} for ${timeline.name(positions[k])}, which had not begun. Unless that is a projection, the vintage's date is wrong.`;
  }
  return undefined;
}

const isQuarterlyFred = ({ series }: VintageSource): boolean => series[0]?.dialect === "fred-qd";

/** Of series with one name, the first source's is meant. FRED-QD repeats many of FRED-MD's, and gives way. */
export function joinSources(sources: readonly VintageSource[], notes: readonly string[]): Vintages {
  const warnings = [...notes, ...sources.flatMap((source) => source.warnings)];
  const codes = new Map(sources.flatMap((source) => [...(source.codes ?? [])]));
  const byName = new Map<string, SeriesHistory>();
  const dates = new Map<number, string>();
  for (const source of sources.toSorted((a, b) => Number(isQuarterlyFred(a)) - Number(isQuarterlyFred(b)))) {
    const repeated = source.series.map(({ name }) => name).filter((name) => byName.has(name));
    const own = source.series.filter(({ name }) => !byName.has(name));
    if (repeated.length > 0 && !isQuarterlyFred(source))
      warnings.push(`Left out of ${source.name}, because an earlier source has them: ${quoteList(repeated)}.`);
    for (const history of own)
      byName.set(history.name, codes.has(history.name) ? { ...history, codes: codes.get(history.name) } : history);
    const kept =
      repeated.length > 0 ? withHistories({ kind: "vintages", ...source, warnings: [] }, own).dates : source.dates;
    for (const date of kept) if (!dates.has(dayOfVintage(date))) dates.set(dayOfVintage(date), date);
  }
  const series = [...byName.values()];
  if (series.length === 0)
    throw new DataError("invalid-file", [...notes.slice(0, 1), "There is no vintage with values."].join(" "));
  return {
    kind: "vintages",
    dates: [...dates].sort(([a], [b]) => a - b).map(([, date]) => date),
    series,
    warnings: [...new Set([...series.flatMap((history) => firstForesight(history) ?? []).slice(0, 1), ...warnings])],
  };
}
