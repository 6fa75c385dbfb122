// Sorts the days of the daily model by what they release, so that the sampler treats like days together.
import { monthOfDay } from "../../data/calendar.ts";
import type { DailyGrid, DailyModel } from "./daily-grid.ts";
import type { DatedRelease } from "./releases.ts";

/** A release whose error is `errorScale` times as large as its series' usual one. */
type ScaledRelease = DatedRelease & { readonly errorScale: number };

/** The forms and the values have a row for each day. */
interface Pattern {
  readonly series: number[];
  readonly subjects: number[];
  readonly forms: number[][];
  readonly values: number[][];
}

/** Whether a release is about the month in which it comes out, so that it measures that month's growth so far. */
export const isRunning = ({ month, day }: DatedRelease): boolean => month === monthOfDay(day);

/** Groups releases by day, in the order of `names`. A series has one error a day, so its second release counts as another day. */
function groupByDay(releases: readonly ScaledRelease[], names: readonly string[]): ScaledRelease[][] {
  const days = new Map<string, ScaledRelease[]>();
  for (const release of releases) {
    let key = String(release.day);
    while (days.get(key)?.some(({ series }) => series === release.series)) key += "+";
    days.set(key, [...(days.get(key) ?? []), release]);
  }
  return [...days.values()].map((day) => day.sort((a, b) => names.indexOf(a.series) - names.indexOf(b.series)));
}

const byColumns = (rows: readonly number[][]): number[] => rows[0].flatMap((_, j) => rows.map((row) => row[j]));

/** The growth that a release is about, divided by the scale of its error. */
export function formOfRelease(release: ScaledRelease, grid: DailyGrid): number {
  const view = release.quarterly ? "gdp" : "indicators";
  const form = isRunning(release)
    ? grid.formOf(view, release.month, 0, release.day)
    : grid.formOf(view, release.month, release.quarterly ? 3 : 1);
  return grid.divided(form, release.errorScale);
}

/** For each pair of series, the number of days on which both are released. */
function countSharedDays(days: readonly ScaledRelease[][], names: readonly string[]): number[][] {
  const sharedDays = names.map(() => names.map(() => 0));
  for (const day of days) {
    const series = day.map((release) => names.indexOf(release.series));
    for (const i of series) for (const j of series) sharedDays[i][j]++;
  }
  return sharedDays;
}

/**
 * Sorts the series into groups, in which each comes out with another on most days of the rarer one, as those of one
 * report do. A few chance meetings say too little of a covariance, and a chain that must estimate it wanders.
 */
function usualCompany(sharedDays: readonly number[][]): Int32Array[] {
  const groups: Int32Array[] = [];
  for (const first of sharedDays.keys()) {
    if (groups.some((group) => group.includes(first))) continue;
    // A set's iterator also visits the members that are added along the way.
    const members = new Set([first]);
    for (const i of members)
      for (const [j, days] of sharedDays[i].entries())
        if (2 * days > Math.min(sharedDays[i][i], sharedDays[j][j])) members.add(j);
    groups.push(Int32Array.from(members).sort());
  }
  return groups;
}

/**
 * Also adds to the grid the form that each release is about. The errors of different groups are independent, so each
 * group's part of a day counts as a day of its own. With `linksAll` there is one group.
 */
export function toPatterns(
  releases: readonly ScaledRelease[],
  names: readonly string[],
  grid: DailyGrid,
  { linksAll }: { readonly linksAll: boolean },
): { patterns: DailyModel["patterns"]; sharedDays: number[][]; groups: Int32Array[] } {
  const patterns = new Map<string, Pattern>();
  const days = groupByDay(releases, names);
  const sharedDays = countSharedDays(days, names);
  const groups = linksAll ? [Int32Array.from(names.keys())] : usualCompany(sharedDays);
  const groupOf = new Map(groups.flatMap((group) => Array.from(group, (i) => [names[i], group] as const)));
  const parts = days.flatMap((day) => groups.map((group) => day.filter(({ series }) => groupOf.get(series) === group)));
  for (const day of parts.filter(({ length }) => length > 0)) {
    const series = day.map((release) => names.indexOf(release.series));
    const forms = day.map((release) => formOfRelease(release, grid));
    const distinct = [...new Set(forms)];
    const subjects = forms.map((form) => distinct.indexOf(form));
    const key = `${series} ${subjects}`;
    const pattern = patterns.get(key) ?? { series, subjects, forms: [], values: [] };
    patterns.set(key, pattern);
    pattern.forms.push(distinct);
    pattern.values.push(day.map(({ value, errorScale }) => value / errorScale));
    grid.link(distinct);
  }
  return {
    patterns: [...patterns.values()].map(({ series, subjects, forms, values }) => ({
      series: Int32Array.from(series),
      subjects: Int32Array.from(subjects),
      forms: Int32Array.from(byColumns(forms)),
      values: Float64Array.from(byColumns(values)),
    })),
    sharedDays,
    groups,
  };
}
