// Agencies put a year's average among its months, or the years and quarters of a series above its months.
import { DataError } from "../../core/errors.ts";
import { FREQUENCIES, type Frequency, monthOfDay, monthsIn, type Period } from "../../data/calendar.ts";
import { DatedRows, type RowNames } from "../../data/dated-rows.ts";
import type { Series } from "../../data/series.ts";
import type { ReadOptions } from "../grid/options.ts";
import { Refusal } from "../grid/refusal.ts";

/** Whether some period holds two or more shorter ones. Otherwise the dates are merely written in different ways. */
function areNested(dates: readonly Period[], written: readonly Frequency[]): boolean {
  return written.slice(1).some((coarse) => {
    const indexOf = ({ day }: Period): number => Math.floor(monthOfDay(day) / monthsIn(coarse));
    const shorter = dates.filter(({ frequency }) => FREQUENCIES.indexOf(frequency) < FREQUENCIES.indexOf(coarse));
    const counts = new Map<number, number>();
    for (const index of shorter.map(indexOf)) counts.set(index, (counts.get(index) ?? 0) + 1);
    return (
      monthsIn(coarse) > 0 && dates.some((date) => date.frequency === coarse && Number(counts.get(indexOf(date))) > 1)
    );
  });
}

interface Group {
  readonly frequency: Frequency;
  readonly members: readonly number[];
  readonly names: RowNames;
}

/** Dated rows that may be of several frequencies. Each series takes the shortest periods for which it has values. */
export class MixedRows {
  /** The frequencies of the rows whose values were left out. */
  readonly leftOut = new Set<Frequency>();
  private readonly groups: Group[];
  private readonly calendars = new Map<Group, DatedRows>();
  private readonly calendarOf: (group: Group) => DatedRows;

  /** `remedies` gives the options that might account for a repeated date. */
  constructor(dates: readonly Period[], names: RowNames, given: Frequency | undefined, remedies: () => ReadOptions[]) {
    const written = FREQUENCIES.filter((frequency) => dates.some((date) => date.frequency === frequency));
    const groupOf = (frequency: Frequency, members: number[]): Group => ({
      frequency,
      members,
      names: { locate: (k) => names.locate(members[k]), mention: (k) => names.mention(members[k]) },
    });
    const all = [...dates.keys()];
    const kept = given && written.includes(given) ? [given] : written;
    this.groups = areNested(dates, written)
      ? kept.map((frequency) =>
          groupOf(
            frequency,
            all.filter((k) => dates[k].frequency === frequency),
          ),
        )
      : [groupOf(written[0], all)];
    this.calendarOf = (group): DatedRows => {
      try {
        const calendar =
          this.calendars.get(group) ??
          new DatedRows(
            group.members.map((k) => dates[k]),
            group.names,
            given,
          );
        this.calendars.set(group, calendar);
        return calendar;
      } catch (error) {
        if (!(error instanceof DataError && error.code === "repeated-date")) throw error;
        throw new Refusal(error.code, error, remedies(), "If dates are meant to repeat");
      }
    };
  }

  /** `values` has an element for each row. */
  toSeries(name: string, values: Float64Array): Series {
    const { groups } = this;
    if (groups[0].members.length === values.length) return this.calendarOf(groups[0]).toSeries(name, values);
    const [chosen = groups[0], ...others] = groups.filter(({ members }) =>
      members.some((k) => !Number.isNaN(values[k])),
    );
    for (const { frequency } of others) this.leftOut.add(frequency);
    return this.calendarOf(chosen).toSeries(
      name,
      Float64Array.from(chosen.members, (k) => values[k]),
    );
  }

  /** What is odd about the dates of the series that have been made. */
  warnings(): string[] {
    return [...this.calendars].flatMap(([{ names }, calendar]) => calendar.warnings(names));
  }
}

export function leftOutWarnings(file: string, leftOut: ReadonlySet<Frequency>): string[] {
  if (leftOut.size === 0) return [];
  const kinds = FREQUENCIES.filter((frequency) => leftOut.has(frequency)).join(" and ");
  return [
    `${file}: ${kinds} rows were left out where a series has shorter periods. To read them instead, set the option "frequency".`,
  ];
}
