import { DataError, OptionError } from "../core/errors.ts";
import { checkedLater, checkOptions, oneOf, type Rules, required } from "../core/options.ts";
import { phrase, quotedOption, theOption } from "../core/phrase.ts";
import { quote } from "../core/wording.ts";
import { periodName } from "./calendar.ts";
import { onDaysOf, overOwnDays } from "./market-days.ts";
import { checkPanel, type Data, getSeries, isPanel, makePanel, mapSeries, type SameShape } from "./panel.ts";
import { firstObserved, type Series } from "./series.ts";
import { windowOf } from "./slice.ts";
import { commonSpan } from "./table.ts";
import { stepsOf, yearlySources } from "./transform.ts";
import { type Step, TRANSFORMATION_NAMES, type Transformation } from "./transformations.ts";

/** Options of {@link untransform}. */
export interface UntransformOptions {
  /** The series in levels, at least for the periods just before the first change. Several are matched by name. */
  readonly levels: Data;
  /** The transformation to undo. Default: the one that each series records. */
  readonly transformation?: Transformation;
}

export const untransformRules: Rules<UntransformOptions> = {
  levels: required(checkedLater("the data in levels", [])),
  transformation: oneOf(...TRANSFORMATION_NAMES),
};

/** Returns the input of each step of a transformation. The first is the levels. */
function stagesOf(levels: Float64Array, steps: readonly Step[]): Float64Array[] {
  const stages = [levels];
  for (const { lag, apply } of steps.slice(0, -1)) {
    const input = stages[stages.length - 1];
    stages.push(input.map((value, t) => apply(value, input[t - lag])));
  }
  return stages;
}

function untransformSeries(series: Series, levels: Series, transformation: Transformation): Series {
  const steps = stepsOf(series, transformation);
  const { offsets, length } =
    series.calendar || levels.calendar
      ? commonSpan(makePanel([series, levels]))
      : { offsets: [0, 0], length: series.values.length };
  const changes = windowOf(series, -offsets[0], length).values;
  const known = windowOf(levels, -offsets[1], length).values;
  const stages = stagesOf(known.slice(), steps);
  const sources = steps.map((step) => yearlySources(windowOf(series, -offsets[0], 0), step, length));
  for (let t = 0; t < length; t++) {
    // Where there is no change the given level stands, which restarts the series after a gap.
    if (Number.isNaN(changes[t])) continue;
    let value = changes[t];
    for (let k = steps.length - 1; k >= 0; k--) {
      value = steps[k].undo(value, stages[k][sources[k]?.[t] ?? t - steps[k].lag]);
      stages[k][t] = value;
    }
    if (steps.length === 0) stages[0][t] = value;
  }
  const values = stages[0].slice(offsets[0], offsets[0] + series.values.length);
  const first = firstObserved(series);
  if (first >= 0 && Number.isNaN(values[first])) {
    const problem = phrase`${quote(series.name)} starts in ${periodName(series.calendar, first)}, and ${quotedOption("levels")} lacks the values just before that`;
    throw new DataError("missing-value", phrase`${problem}, which "${transformation}" needs to be undone.`);
  }
  const { transformation: _, unit: __, ...rest } = series;
  return { ...rest, values, ...(levels.unit !== undefined && { unit: levels.unit }) };
}

/**
 * Turns changes back into levels, such as a forecast of growth into one of GDP. It chains each change onto the
 * level before it, so it suits point values: the ends of an interval do not chain.
 * @example untransform(forecast(model, { horizon: 6 }).estimates, { levels: usEconomy() });
 */
export function untransform<Input extends Data>(data: Input, options: UntransformOptions): SameShape<Input> {
  checkOptions("untransform", options ?? {}, untransformRules);
  const levels = checkPanel(options.levels);
  const single = levels.series.length === 1 && !isPanel(data);
  return mapSeries(data, (series) => {
    const itsLevels = single ? levels.series[0] : getSeries(levels, series.name);
    const transformation = options.transformation ?? series.transformation ?? itsLevels.pendingTransformation;
    if (transformation)
      return overOwnDays(series, (own) => untransformSeries(own, onDaysOf(own.calendar, itsLevels), transformation));
    throw new OptionError(
      "missing-option",
      phrase`untransform: ${quote(series.name)} records no transformation, so set ${theOption("transformation")}.`,
    );
  });
}
