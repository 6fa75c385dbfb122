// Separates the endogenous series of a model from its exogenous ones, and puts both on one sample.

import { DataError } from "../core/errors.ts";
import { checkedLater, type Rule } from "../core/options.ts";
import { rowsLostToChanges, toCompletePanel } from "../data/complete.ts";
import { onDaysOf } from "../data/market-days.ts";
import { type Data, getSeries, makePanel, type Panel, toPanel } from "../data/panel.ts";
import { type Names, namesRule, toNames } from "../data/sample.ts";
import { positionIn, windowOf } from "../data/slice.ts";

/** The names that data without any are given: y, or y1, y2 and so on. */
const AUTOMATIC_NAME = /^y\d*$/;

export const exogenousRule: Rule = checkedLater("names or data", ["names"]);

/** An empty array stands for no series. */
export function hasExogenous(option: Names | Data | undefined): boolean {
  return option !== undefined && !(Array.isArray(option) && option.length === 0);
}

/**
 * Returns the endogenous series over the span that all series share, and the exogenous ones from the start of that span.
 * These keep their later values, which forecasts need. `option` names series of `input`, or holds data of its own.
 */
export function splitExogenous(
  method: string,
  input: Data,
  option: Names | Data | undefined,
): { data: Panel; exogenous?: Panel } {
  if (!hasExogenous(option)) return { data: toCompletePanel(method, input) };
  const whole = toPanel(input);
  const named = namesRule.accepts(option) ? toNames(option as Names) : undefined;
  const given = named ? named.map((name) => getSeries(whole, name)) : toPanel(option as Data).series;
  const endogenous = whole.series.filter(({ name }) => !named?.includes(name));
  if (endogenous.length === 0) throw new DataError("invalid-data", `${method}: all the series are exogenous.`);
  // If both came without names, their automatic ones clash, and the exogenous series become x1, x2 and so on.
  const taken = new Set(endogenous.map(({ name }) => name));
  const exogenous = given.map((series, j) =>
    taken.has(series.name) && AUTOMATIC_NAME.test(series.name) ? { ...series, name: `x${j + 1}` } : series,
  );
  const inSample = exogenous.map((series) =>
    series.calendar ? series : windowOf(series, 0, endogenous[0].values.length),
  );
  const data = toCompletePanel(method, [...endogenous, ...inSample]).series.slice(0, endogenous.length);
  const start = data[0].calendar?.start ?? rowsLostToChanges([...endogenous, ...inSample]) + 1;
  const fromStart = exogenous.map((one) => {
    const series = onDaysOf(data[0].calendar, one);
    const first = positionIn(series, start, "first");
    return windowOf(series, first, series.values.length - first);
  });
  return { data: makePanel(data), exogenous: makePanel(fromStart) };
}
