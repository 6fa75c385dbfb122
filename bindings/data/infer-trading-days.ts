// Infers a market's week and its holidays from the days on which a series has values.
import { OpenDays, type TradingDays, weekdayOf } from "./trading-days.ts";

const WHOLE_WEEK = [0, 1, 2, 3, 4, 5, 6];
const [THURSDAY, FRIDAY, SATURDAY, SUNDAY] = WHOLE_WEEK.slice(3);
/** The weekends that markets keep, with the commonest first. */
const WEEKENDS = [[SATURDAY, SUNDAY], [FRIDAY, SATURDAY], [THURSDAY, FRIDAY], [SUNDAY], [FRIDAY], [SATURDAY]];
/** The usual week is judged by this many of the latest values, since markets change their weeks and forecasts need the last. */
const RECENT_VALUES = 60;
/** The longest holidays, at the Lunar New Year, take this many trading days. A longer absence is a gap. */
const LONGEST_HOLIDAY = 8;
/** Absences of this many days on both sides of a single value show weekly data, not two holidays. */
const SPARSE_ABSENCE = 3;
/** A weekend of one day must be seen this often, since a single missing value looks the same. */
const LEAST_SINGLE_DAYS = 3;
/** One day of a weekend has values in at most this share of the weeks. */
const MOST_WEEKEND_SHARE = 0.1;
/** The other days have at least this share of their values. */
const LEAST_WEEKDAY_SHARE = 0.6;

/** The week that the fewest recent days contradict; undefined if that has seven days, or if the values are too sparse to tell. */
function usualWeek(days: readonly number[]): boolean[] | undefined {
  const [present, absent] = [new Int32Array(7), new Int32Array(7)];
  for (let k = Math.max(days.length - RECENT_VALUES, 0); k < days.length; k++) {
    present[weekdayOf(days[k])]++;
    // An absence of more than a week says nothing about the days of the week.
    if (days[k + 1] - days[k] <= 7) for (let day = days[k] + 1; day < days[k + 1]; day++) absent[weekdayOf(day)]++;
  }
  const sum = (counts: Int32Array, weekdays: readonly number[] = WHOLE_WEEK): number =>
    weekdays.reduce((total, k) => total + counts[k], 0);
  let [best, mostExplained]: [readonly number[], number] = [[], 0];
  for (const weekend of WEEKENDS) {
    const explained = sum(absent, weekend) - sum(present, weekend);
    const isSeen = weekend.every((k) => absent[k] >= (weekend.length === 1 ? LEAST_SINGLE_DAYS : 1));
    const isKept = weekend.some((k) => present[k] <= MOST_WEEKEND_SHARE * (present[k] + absent[k]));
    // A rarer weekend must explain two days more, since a holiday on a Friday explains one.
    const margin = best.length > 0 ? 1 : 0;
    if (isSeen && isKept && explained > mostExplained + margin) [best, mostExplained] = [weekend, explained];
  }
  const [open, missed] = [sum(present) - sum(present, best), sum(absent) - sum(absent, best)];
  if (best.length === 0 || open < LEAST_WEEKDAY_SHARE * (open + missed)) return undefined;
  return WHOLE_WEEK.map((k) => !best.includes(k));
}

/** The trading days that the sorted days with values show; undefined if they show no weekend. The week may be known. */
export function inferOpenDays(days: readonly number[], known?: TradingDays): OpenDays | undefined {
  const week = known ? OpenDays.of(known).week : usualWeek(days);
  if (!week) return undefined;
  const usual = new OpenDays(week);
  const exceptions = days.filter((day) => !week[weekdayOf(day)]);
  const missedAfter = days.map((day, k) => usual.numberOf(days[k + 1] ?? day + 1) - usual.numberOf(day + 1));
  missedAfter.forEach((missed, k) => {
    if (missed === 0 || missed > LONGEST_HOLIDAY) return;
    if (missed >= SPARSE_ABSENCE && (missedAfter[k - 1] >= SPARSE_ABSENCE || missedAfter[k + 1] >= SPARSE_ABSENCE))
      return;
    for (let day = days[k] + 1; day < days[k + 1]; day++) if (week[weekdayOf(day)]) exceptions.push(day);
  });
  return new OpenDays(week, exceptions);
}
