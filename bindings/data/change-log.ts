// Gathers the changes to one series, from single values or from whole versions of it.
import { checkCells } from "../core/limits.ts";
import { quote } from "../core/wording.ts";
import { type Frequency, Timeline } from "./calendar.ts";
import { missingValues, type Series } from "./series.ts";
import type { SeriesHistory } from "./vintages.ts";

type Code = NonNullable<SeriesHistory["codes"]>[number];

/** Changes may come in any order. Of two for one period on one day, the later counts. */
export class ChangeLog {
  /** For each change: the day of its vintage, a day in its period (for a week, the last), and its value. */
  private readonly days: number[] = [];
  private readonly periods: number[] = [];
  private readonly values: number[] = [];

  add(day: number, period: number, value: number): void {
    this.days.push(day);
    this.periods.push(period);
    this.values.push(value);
  }

  /** Leaves out the changes that change nothing. Undefined if there never was a value. */
  toHistory(name: string, frequency: Frequency): SeriesHistory | undefined {
    const kept = this.withoutOverruled();
    const filled = kept.filter((k) => !Number.isNaN(this.values[k])).map((k) => this.periods[k]);
    if (filled.length === 0) return undefined;
    const timeline = new Timeline(
      frequency,
      filled.reduce((a, b) => Math.min(a, b)),
    );
    const length = timeline.positionOf(filled.reduce((a, b) => Math.max(a, b))) + 1;
    checkCells(length, quote(name));
    const positionOf = new Map([...new Set(filled)].map((period) => [period, timeline.positionOf(period)]));
    const known = missingValues(length);
    const [days, ends, positions, values]: number[][] = [[], [], [], []];
    for (const k of kept) {
      const position = positionOf.get(this.periods[k]);
      if (position === undefined || Object.is(known[position], this.values[k])) continue;
      known[position] = this.values[k];
      if (days.at(-1) !== this.days[k]) days.push(this.days[k]);
      positions.push(position);
      ends[days.length - 1] = values.push(this.values[k]);
    }
    const changes = {
      days: Float64Array.from(days),
      ends: Float64Array.from(ends),
      positions: Float64Array.from(positions),
      values: Float64Array.from(values),
    };
    return { name, calendar: timeline.calendarAt(0), changes };
  }

  /** The indices of the changes that count, by day and then by period. */
  private withoutOverruled(): number[] {
    const { days, periods } = this;
    const order = days.map((_, k) => k).sort((a, b) => days[a] - days[b] || periods[a] - periods[b]);
    return order.filter((k, at) => days[order[at + 1]] !== days[k] || periods[order[at + 1]] !== periods[k]);
  }
}

/** Takes the versions of a series in the order of their days. They have one frequency, and a place for every period. */
export class VersionLog {
  /** The number of versions so far. */
  count = 0;
  private readonly log = new ChangeLog();
  private readonly codes: Code[] = [];
  private readonly timeline: Timeline;
  private latest: Series;
  /** The values in force, and the position on the timeline of the first. */
  private known: { readonly values: Float64Array; readonly start: number } = { values: new Float64Array(), start: 0 };

  /** `first` must be dated. It is not yet added. */
  constructor(first: Series) {
    this.latest = first;
    this.timeline = timelineOf(first);
  }

  /** With `keepsBlanks`, a period that the version lacks keeps its value and is not withdrawn. */
  add(day: number, version: Series, keepsBlanks = false): void {
    const { pendingTransformation: transformation } = version;
    if (transformation !== this.codes.at(-1)?.transformation)
      this.codes.push({ day, ...(transformation && { transformation }) });
    this.replace(day, version.values, this.timeline.positionOf(timelineOf(version).lastDay(0)), keepsBlanks);
    this.latest = version;
    this.count++;
  }

  withdraw(day: number): void {
    this.replace(day, new Float64Array(), this.known.start, false);
  }

  /** The label, unit, group and blocks are those of the latest version. */
  toHistory(name = this.latest.name): SeriesHistory | undefined {
    const { label, unit, group, blocks, transformation } = this.latest;
    const info = Object.entries({ label, unit, group, blocks, transformation }).filter(([, value]) => value);
    const history = this.log.toHistory(name, this.timeline.frequency);
    return history && { ...history, ...Object.fromEntries(info), ...(this.codes.length > 0 && { codes: this.codes }) };
  }

  private replace(day: number, values: Float64Array, start: number, keepsBlanks: boolean): void {
    const old = this.known;
    const end = Math.max(start + values.length, old.start + old.values.length);
    for (let t = Math.min(start, old.start); t < end; t++) {
      const value = values[t - start] ?? Number.NaN;
      if (Object.is(value, old.values[t - old.start] ?? Number.NaN) || (keepsBlanks && Number.isNaN(value))) continue;
      this.log.add(day, this.timeline.lastDay(t), value);
    }
    this.known = { values, start };
  }
}

function timelineOf({ calendar }: Series): Timeline {
  return Timeline.of(calendar as NonNullable<typeof calendar>);
}
