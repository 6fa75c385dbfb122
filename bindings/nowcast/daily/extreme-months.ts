// Extreme values in the daily model. An extreme month has shocks that are all larger by
// one factor. It then counts for no more than any other month in the estimates of the parameters, while its releases
// still say how large its growth was. The factor is measured here, from the releases, and is not sampled.
import { count, quote } from "../../core/wording.ts";
import { flagExtremes, medianOf } from "../extreme-values.ts";
import { EARLIER_MONTHS, MONTH_WEIGHTS } from "./orientation.ts";
import { type DatedRelease, monthName, periodOf, standardizeReleases } from "./releases.ts";

/** What {@link dailyNowcast} found to be extreme. */
export interface DailyExtremes {
  /** The releases that lie more than 10 interquartile ranges from their series' median. */
  readonly values: readonly { readonly series: string; readonly period: string; readonly value: number }[];
  /** The months whose shocks are taken to be `scale` times as large as usual. Those after the last release are forecasts. */
  readonly months: readonly { readonly period: string; readonly scale: number }[];
}

/** The median of |z| for a standard normal z. */
const NORMAL_MEDIAN_SIZE = 0.6745;
/** A month is extreme only if its releases are over this many times as far from their means as usual. */
const EXTREME_SCALE = 3;
/** An extreme release's error is scaled so that the release lies this many deviations from its mean. */
const DISCOUNTED_SIZE = 2;
/** Until its releases are out, a month is expected to have this share of the last month's scale. */
const DECAY = 0.6;

const monthsOf = ({ month, quarterly }: DatedRelease): number[] =>
  quarterly ? [month, month + 1, month + 2] : [month];

export class ExtremeMonths {
  /** The scale of each extreme month. */
  readonly scales = new Map<number, number>();
  /** Each extreme release's distance from its series' mean, in standard deviations of the other releases. */
  private readonly extremes = new Map<DatedRelease, number>();

  /** `bySeries` has the releases of each series. With no series, nothing is extreme. */
  constructor(bySeries: readonly (readonly DatedRelease[])[], endMonth: number) {
    const sizes = new Map<number, number[]>();
    for (const releases of bySeries) {
      const flags = flagExtremes(Float64Array.from(releases, ({ value }) => value));
      const { mean, scale } = standardizeReleases(releases.filter((_, k) => !flags[k]));
      releases.forEach((release, k) => {
        const size = Math.abs(release.value - mean) / scale;
        if (flags[k]) this.extremes.set(release, size);
        if (!release.quarterly) sizes.set(release.month, [...(sizes.get(release.month) ?? []), size]);
      });
    }
    this.measureMonths(sizes, endMonth);
  }

  /** A run of extreme months begins with an extreme release, and lasts while most releases stay far out. */
  private measureMonths(sizes: ReadonlyMap<number, number[]>, endMonth: number): void {
    const starts = new Set([...this.extremes.keys()].flatMap(monthsOf));
    // The months of a quarter with an extreme estimate must be able to add up to it.
    const least = new Map<number, number>();
    for (const [release, size] of this.extremes)
      if (release.quarterly) for (const month of monthsOf(release)) least.set(month, size / DISCOUNTED_SIZE);
    let expectedCount = 1;
    for (let month = Math.min(...starts); month < endMonth; month++) {
      const seen = sizes.get(month) ?? [];
      const before = this.scales.get(month - 1) ?? 0;
      expectedCount = Math.max(expectedCount, seen.length, sizes.get(month - 1)?.length ?? 0);
      const measured = seen.length > 0 && (starts.has(month) || before > 0) ? medianOf(seen) / NORMAL_MEDIAN_SIZE : 0;
      const expected = DECAY * before * (1 - seen.length / expectedCount);
      const scale = Math.max(measured > EXTREME_SCALE ? measured : 0, expected, least.get(month) ?? 0);
      if (scale > 1) this.scales.set(month, scale);
    }
  }

  /** A series' releases without the extreme ones and those of extreme months, unless too little would be left of it. */
  usualOf(releases: readonly DatedRelease[], fewest: number): readonly DatedRelease[] {
    const usual = releases.filter(
      (release) => !this.extremes.has(release) && !monthsOf(release).some((month) => this.scales.has(month)),
    );
    return usual.length >= fewest && usual.some(({ value }) => value !== usual[0].value) ? usual : releases;
  }

  /** The factor of the error of an estimate of GDP: the mean scale of the months that it depends on. */
  quarterScale(firstMonth: number): number {
    const length = MONTH_WEIGHTS.length;
    let total = 0;
    for (let j = 0; j < length; j++) total += this.scales.get(firstMonth - EARLIER_MONTHS + j) ?? 1;
    return total / length;
  }

  /** The factor of a release's error. An indicator that is extreme on its own has a large one, and so counts for little. */
  errorScale(release: DatedRelease): number {
    if (release.quarterly) return this.quarterScale(release.month);
    return Math.max(this.scales.get(release.month) ?? 1, (this.extremes.get(release) ?? 0) / DISCOUNTED_SIZE);
  }

  /** The findings, or undefined if there are none. */
  report(): DailyExtremes | undefined {
    if (this.extremes.size === 0) return undefined;
    return {
      values: [...this.extremes.keys()]
        .sort((a, b) => a.month - b.month)
        .map((release) => ({ series: release.series, period: periodOf(release), value: release.value })),
      months: [...this.scales].map(([month, scale]) => ({ period: monthName(month), scale })),
    };
  }
}

export function extremeWarnings(extremes: DailyExtremes | undefined): string[] {
  if (!extremes) return [];
  const { values, months } = extremes;
  if (months.length === 0) {
    const { series, period } = values[values.length - 1];
    return [
      `Extreme values: the fit discounts ${count(values.length, "release")} that no other series bears out, the last being ${quote(series)} for ${period}.`,
    ];
  }
  const largest = months.reduce((a, b) => (b.scale > a.scale ? b : a));
  return [
    `Extreme months: the shocks of ${count(months.length, "month")} are taken to be larger than usual, by up to ${Math.round(largest.scale)} times in ${largest.period}. Such months move their own quarters' figures and widen their intervals, but barely affect the parameters.`,
  ];
}
