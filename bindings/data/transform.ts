import { DataError, OptionError } from "../core/errors.ts";
import { checkOptions, either, isRecord, oneOf, type Rule, type Rules } from "../core/options.ts";
import { quote } from "../core/wording.ts";
import { asShapeOf, hasKeys, mapByRow, mapByUnit, type RowWarnings } from "./by-unit.ts";
import { periodName } from "./calendar.ts";
import type { TableData } from "./columns.ts";
import { hasClosedDays, overOwnDays, periodsPerYear, yearEarlier } from "./market-days.ts";
import { checkPanel, type Data, indexOfSeries, type SameShape } from "./panel.ts";
import { type RowIndex, type TermOptions, termRules, valuesAt } from "./row-index.ts";
import { makeSeries, missingValues, type Series } from "./series.ts";
import { windowOf } from "./slice.ts";
import { OpenDays } from "./trading-days.ts";
import { type Step, TRANSFORMATION_NAMES, TRANSFORMATIONS, type Transformation } from "./transformations.ts";

/** Options of {@link transform}. */
export interface TransformOptions extends TermOptions {
  /** One for all series, or one for each by name. Default: each series' pending transformation. */
  readonly transformation?: Transformation | Readonly<Record<string, Transformation>>;
}

const single = oneOf(...TRANSFORMATION_NAMES);
const transformationRule: Rule = either(single, {
  expected: "an object with one of those for each name",
  accepts: (value) => isRecord(value) && Object.values(value).every(single.accepts),
});

export const transformRules: Rules<TransformOptions> = { ...termRules, transformation: transformationRule };

/**
 * Transforms series. They keep their calendars, so the first values of a change are missing.
 * With `unit` or `period`, changes are taken within the units of a table, and those two columns and any text stay as they are.
 * @example transform(gdp, { transformation: "annualized-percent-change" });
 */
export function transform<Input extends TableData>(
  data: Input,
  options: TransformOptions = {},
): SameShape<Input> & RowWarnings {
  checkOptions("transform", options, transformRules);
  const { transformation = {}, unit, period } = options;
  const byName = new Map(typeof transformation === "string" ? [] : Object.entries(transformation));
  const chosenFor = (series: Series): Transformation | undefined =>
    typeof transformation === "string" ? transformation : (byName.get(series.name) ?? series.pendingTransformation);
  if (!hasKeys(options)) {
    const panel = byName.size > 0 && checkPanel(data as Data);
    if (panel) for (const name of byName.keys()) indexOfSeries(panel, name);
    const looksBack = (series: Series): boolean =>
      stepsOf(series, chosenFor(series) ?? "none").some(({ lag }) => lag > 0);
    return mapByRow(data, looksBack, (series) => transformSeries(series, chosenFor(series)));
  }
  const result = mapByUnit("transform", data, options, (series, index) =>
    transformSeries(series, series.categories ? undefined : chosenFor(series), index),
  );
  for (const [name, chosen] of byName) {
    const isLabel = result.series[indexOfSeries(result, name)].categories || name === unit || name === period;
    if (isLabel && chosen !== "none")
      throw new OptionError(
        "invalid-option",
        `transform: ${quote(name)} only tells rows apart, so it cannot be transformed.`,
      );
  }
  return asShapeOf<Input>(result);
}

export function stepsOf(series: Series, transformation: Transformation, index?: RowIndex): Step[] {
  const { name, calendar, tradingDays } = series;
  const steps = TRANSFORMATIONS[transformation].steps(() => {
    if (index?.perYear) return index.perYear;
    if (calendar) return periodsPerYear(calendar, tradingDays);
    const advice = index ? "Give periods that are months, quarters or years" : "Give it a start";
    throw new DataError(
      "frequency-mismatch",
      `${quote(name)} has no calendar, which "${transformation}" needs. ${advice}.`,
    );
  });
  if (index || !hasClosedDays(series)) return steps;
  // Years differ in their trading days, so a change over a year goes by dates, and its lag is the most that it can need.
  const longestYear = Math.ceil((366 * OpenDays.of(tradingDays ?? series.calendar.days).perWeek) / 7) + 1;
  return steps.map((step) => (step.lag > 1 ? { ...step, lag: longestYear } : step));
}

/** For each period, the position that a step over a year of trading days looks back to. Undefined for any other step. */
export function yearlySources({ calendar }: Series, { lag }: Step, length: number): Int32Array | undefined {
  return calendar?.days && lag > 1 ? yearEarlier(calendar, length) : undefined;
}

/** The result never shares its values with the input. */
export function transformSeries(series: Series, transformation: Transformation | undefined, index?: RowIndex): Series {
  if (transformation === undefined) return { ...series, values: series.values.slice() };
  const { pendingTransformation: _, ...rest } = series;
  if (transformation === "none") return { ...rest, values: series.values.slice() };
  if (!index && series.tradingDays && hasClosedDays(series))
    return overOwnDays(series, (own) => transformSeries(own, transformation));
  let values = series.values;
  for (const step of stepsOf(series, transformation, index))
    values = applyStep(step, values, series, transformation, index);
  const unit = TRANSFORMATIONS[transformation].unit.replace("$", () => series.unit ?? "the level");
  return { ...rest, values, unit, transformation };
}

function applyStep(
  step: Step,
  values: Float64Array,
  series: Series,
  transformation: Transformation,
  index?: RowIndex,
): Float64Array {
  const lagged = (of: Float64Array): Float64Array => {
    if (step.lag === 0) return of;
    const sources = index?.earlier(step.lag) ?? yearlySources(series, step, of.length);
    return sources ? valuesAt(of, sources) : windowOf(makeSeries(series.name, of), -step.lag, of.length).values;
  };
  const before = lagged(values);
  const result = missingValues(values.length);
  for (let t = 0; t < values.length; t++) {
    if (Number.isNaN(values[t]) || Number.isNaN(before[t])) continue;
    result[t] = step.apply(values[t], before[t]);
    if (Number.isFinite(result[t])) continue;
    const after = step.lag > 0 ? `, after ${lagged(series.values)[t]}` : "";
    const where = `${quote(series.name)} is ${series.values[t]} in ${periodName(series.calendar, t)}${after}`;
    if (!step.needs) throw new DataError("overflow", `${where}, so "${transformation}" overflows. Rescale the series.`);
    const cause = step.lag === 0 ? "so it has no log" : `but "${transformation}" needs ${step.needs}`;
    throw new DataError("non-positive", `${where}, ${cause}. Use "difference", or leave the series out.`);
  }
  return step.lag > 0 ? equalizeIfConstant(result, step, values, before) : result;
}

/** The relative error that a level may carry from the arithmetic that made it. */
const LEVEL_ROUNDING = 4 * Number.EPSILON;

/** Makes the changes equal if they differ by rounding alone, as those of a straight line do, so that later checks see a constant series. */
function equalizeIfConstant(
  changes: Float64Array,
  { apply }: Step,
  levels: Float64Array,
  before: Float64Array,
): Float64Array {
  const first = changes.find(Number.isFinite) ?? Number.NaN;
  let [spread, rounding] = [0, 0];
  for (let t = 0; t < changes.length; t++) {
    if (Number.isNaN(changes[t])) continue;
    spread = Math.max(spread, Math.abs(changes[t] - first));
    rounding = Math.max(rounding, Math.abs(apply(levels[t] * (1 + LEVEL_ROUNDING), before[t]) - changes[t]));
  }
  return spread <= rounding ? changes.map((value) => (Number.isNaN(value) ? value : first)) : changes;
}
