import { DataError } from "../core/errors.ts";
import { checkOptions, either, isRecord, oneOf, type Rule, type Rules } from "../core/options.ts";
import { quote } from "../core/wording.ts";
import { PERIODS_PER_YEAR, periodName } from "./calendar.ts";
import { type Data, indexOfSeries, mapSeries, type SameShape, toPanel } from "./panel.ts";
import { missingValues, type Series } from "./series.ts";
import { type Step, TRANSFORMATION_NAMES, TRANSFORMATIONS, type Transformation } from "./transformations.ts";

/** Options of {@link transform}. */
export interface TransformOptions {
  /** One for all series, or one for each by name. Default: each series' pending transformation. */
  readonly transformation?: Transformation | Readonly<Record<string, Transformation>>;
}

const single = oneOf(...TRANSFORMATION_NAMES);
const transformationRule: Rule = either(single, {
  expected: "an object with one of those for each name",
  accepts: (value) => isRecord(value) && Object.values(value).every(single.accepts),
});

export const transformRules: Rules<TransformOptions> = { transformation: transformationRule };

/**
 * Transforms series. They keep their calendars, so the first values of a change are missing.
 * @example transform(gdp, { transformation: "annualized-percent-change" });
 */
export function transform<Input extends Data>(data: Input, options: TransformOptions = {}): SameShape<Input> {
  checkOptions("transform", options, transformRules);
  const { transformation = {} } = options;
  if (typeof transformation === "string") return mapSeries(data, (series) => transformSeries(series, transformation));
  const panel = toPanel(data);
  const byName = new Map(Object.entries(transformation));
  for (const name of byName.keys()) indexOfSeries(panel, name);
  return mapSeries(data, (series) => transformSeries(series, byName.get(series.name) ?? series.pendingTransformation));
}

export function stepsOf({ name, calendar }: Series, transformation: Transformation): Step[] {
  return TRANSFORMATIONS[transformation].steps(() => {
    if (calendar) return PERIODS_PER_YEAR[calendar.frequency];
    throw new DataError(
      "frequency-mismatch",
      `${quote(name)} has no calendar, which "${transformation}" needs. Give it a start.`,
    );
  });
}

/** The result never shares its values with the input. */
export function transformSeries(series: Series, transformation: Transformation | undefined): Series {
  if (transformation === undefined) return { ...series, values: series.values.slice() };
  const { pendingTransformation: _, ...rest } = series;
  if (transformation === "none") return { ...rest, values: series.values.slice() };
  let values = series.values;
  for (const step of stepsOf(series, transformation)) values = applyStep(step, values, series, transformation);
  const unit = TRANSFORMATIONS[transformation].unit.replace("$", () => series.unit ?? "the level");
  return { ...rest, values, unit, transformation };
}

function applyStep(step: Step, values: Float64Array, series: Series, transformation: Transformation): Float64Array {
  const result = missingValues(values.length);
  for (let t = step.lag; t < values.length; t++) {
    if (Number.isNaN(values[t]) || Number.isNaN(values[t - step.lag])) continue;
    result[t] = step.apply(values[t], values[t - step.lag]);
    if (Number.isFinite(result[t])) continue;
    const after = step.lag > 0 ? `, after ${series.values[t - step.lag]}` : "";
    const where = `${quote(series.name)} is ${series.values[t]} in ${periodName(series.calendar, t)}${after}`;
    if (!step.needs) throw new DataError("overflow", `${where}, so "${transformation}" overflows. Rescale the series.`);
    const cause = step.lag === 0 ? "so it has no log" : `but "${transformation}" needs ${step.needs}`;
    throw new DataError("non-positive", `${where}, ${cause}. Use "difference", or leave the series out.`);
  }
  return step.lag > 0 ? equalizeIfConstant(result, step, values) : result;
}

/** The relative error that a level may carry from the arithmetic that made it. */
const LEVEL_ROUNDING = 4 * Number.EPSILON;

/** Makes the changes equal if they differ by rounding alone, as those of a straight line do, so that later checks see a constant series. */
function equalizeIfConstant(changes: Float64Array, { apply, lag }: Step, levels: Float64Array): Float64Array {
  const first = changes.find(Number.isFinite) ?? Number.NaN;
  let [spread, rounding] = [0, 0];
  for (let t = lag; t < changes.length; t++) {
    if (Number.isNaN(changes[t])) continue;
    spread = Math.max(spread, Math.abs(changes[t] - first));
    rounding = Math.max(rounding, Math.abs(apply(levels[t] * (1 + LEVEL_ROUNDING), levels[t - lag]) - changes[t]));
  }
  return spread <= rounding ? changes.map((value) => (Number.isNaN(value) ? value : first)) : changes;
}
