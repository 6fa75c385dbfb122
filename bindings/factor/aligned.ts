// The series of a factor method, transformed and over one span.

import { DataError } from "../core/errors.ts";
import { phrase, type Wording } from "../core/phrase.ts";
import { count, quote } from "../core/wording.ts";
import { periodName } from "../data/calendar.ts";
import { checkNumeric } from "../data/complete.ts";
import { type Data, makePanel, type Panel, toPanel } from "../data/panel.ts";
import { firstMissing, firstObserved, lastObserved, type Series } from "../data/series.ts";
import { windowOf } from "../data/slice.ts";
import { checkRowCount, checkVaries, commonSpan } from "../data/table.ts";
import { stepsOf, transformSeries } from "../data/transform.ts";

/** A cut of the sample by no more periods than a second difference takes needs no warning. */
const UNREMARKABLE = 2;

export interface Aligned {
  /** It may share its values with the input. */
  readonly panel: Panel;
  readonly warnings: readonly string[];
}

/**
 * Applies pending transformations, and drops the first periods, which they use up. Dated series are then cut to the span of those
 * that may not have gaps. `advice` ends the error about a gap.
 */
export function alignSeries(
  method: string,
  data: Data,
  mayHaveGaps: (name: string) => boolean,
  advice: Wording = "slice the data, or leave the series out",
): Aligned {
  const given = toPanel(data).series;
  const lost = given.reduce(
    (most, one) =>
      Math.max(
        most,
        stepsOf(one, one.pendingTransformation ?? "none").reduce((total, { lag }) => total + lag, 0),
      ),
    0,
  );
  const series = given.map((one) =>
    one.pendingTransformation ? transformSeries(one, one.pendingTransformation) : one,
  );
  const { calendar, offsets, length } = commonSpan(makePanel(series));
  const spans = series.map((one, j) => {
    if (length > lost && firstObserved(one) < 0)
      throw new DataError("empty-series", `${quote(one.name)} has no values. Leave it out.`);
    return {
      name: one.name,
      first: calendar ? offsets[j] + firstObserved(one) : 0,
      end: calendar ? offsets[j] + lastObserved(one) + 1 : length,
    };
  });
  const whole = spans.reduce(
    (all, { first, end }) => ({ first: Math.min(all.first, Math.max(first, lost)), end: Math.max(all.end, end) }),
    { first: length, end: 0 },
  );
  const complete = spans.filter(({ name }) => !mayHaveGaps(name));
  const latest = complete.reduce((a, b) => (b.first > a.first ? b : a), { name: "", ...whole });
  const earliest = complete.reduce((a, b) => (b.end < a.end ? b : a), { name: "", ...whole });
  const periods = Math.max(earliest.end - latest.first, 0);
  checkRowCount(method, periods, 3);
  const cut = series.map((one, j): Series => {
    const own =
      offsets[j] === latest.first && one.values.length === periods
        ? one
        : windowOf(one, latest.first - offsets[j], periods);
    if (own.categories) checkNumeric(own);
    if (checkVaries(own.name, { rows: periods, cols: 1, values: own.values }, 0) === periods || mayHaveGaps(own.name))
      return own;
    throw new DataError(
      "missing-value",
      phrase`${quote(own.name)} has no value in ${periodName(own.calendar, firstMissing(own.values))}. ${method} cannot use gaps: ${advice}.`,
    );
  });
  const warnings = [
    latest.first - whole.first > UNREMARKABLE &&
      `The first ${count(latest.first - whole.first, "period")} are left out, since ${quote(latest.name)} starts in ${periodName(calendar, latest.first)}.`,
    earliest.end < whole.end &&
      `The sample ends with ${quote(earliest.name)}, in ${periodName(calendar, earliest.end - 1)}.`,
  ];
  return { panel: makePanel(cut), warnings: warnings.filter((warning) => typeof warning === "string") };
}
