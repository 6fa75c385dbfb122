// The JSON that `econwasm inspect --json` prints, which can be read back.
import { DataError, EconwasmError } from "../core/errors.ts";
import { isRecord } from "../core/options.ts";
import { type Frequency, periodName } from "../data/calendar.ts";
import { checkPanel, type Panel } from "../data/panel.ts";
import { createSeries, type SeriesOptions, type Values, withTradingDays } from "../data/series.ts";

export interface ListedSeries {
  readonly name: string;
  /** These three are null for a series with no calendar. */
  readonly frequency: Frequency | null;
  readonly start: string | null;
  readonly end: string | null;
  readonly values: (number | null)[];
  readonly categories?: readonly string[];
  readonly pendingTransformation?: string;
}

export function toSeriesList({ series }: Panel): { series: ListedSeries[] } {
  return {
    series: series.map(({ name, calendar, values, categories, pendingTransformation }) => ({
      name,
      frequency: calendar?.frequency ?? null,
      start: calendar?.start ?? null,
      end: calendar ? periodName(calendar, values.length - 1) : null,
      values: Array.from(values, (value) => (Number.isNaN(value) ? null : value)),
      ...(categories && { categories }),
      ...(pendingTransformation && { pendingTransformation }),
    })),
  };
}

export function isSeriesList(value: unknown): value is { series: Record<string, unknown>[] } {
  return (
    isRecord(value) &&
    Array.isArray(value.series) &&
    value.series.length > 0 &&
    value.series.every((one) => isRecord(one) && Array.isArray(one.values))
  );
}

export function fromSeriesList({ series }: { series: Record<string, unknown>[] }, file: string): Panel {
  try {
    return checkPanel(
      series.map(({ values, end: _, ...fields }) => {
        const given = Object.entries(fields).filter(([, value]) => value !== null);
        return withTradingDays(createSeries(values as Values, Object.fromEntries(given) as SeriesOptions));
      }),
    );
  } catch (cause) {
    if (!(cause instanceof EconwasmError)) throw cause;
    throw new DataError("invalid-file", `${file}: ${cause.message}`, { cause });
  }
}
