// The periods that a Bayesian structural time series leaves out of estimation, and the data without their moves.
import { flagExtremes, medianOf } from "../extreme-values.ts";
import type { MidasColumn } from "./midas-design.ts";
import { changesOf, isLevelLike } from "./movements.ts";

export interface ExtremePeriods {
  readonly periods: readonly number[];
  /** Whether the target wanders as a level does. Its changes are then judged, and an extreme one shifts it for good. */
  readonly lasting: boolean;
}

export const NO_EXTREMES: ExtremePeriods = { periods: [], lasting: false };

/** A period is disrupted if this share of the predictors is extreme in it, as in the dynamic factor model. */
const DISRUPTED_SHARE = 0.15;
/** Predictors that are extreme in a larger share of the periods have heavy tails, and no period is left out for them. */
const MOST_DISRUPTED = 0.15;

const flagsOf = (values: Float64Array, lasting: boolean): boolean[] =>
  flagExtremes(lasting ? changesOf(values) : values);

/** Finds the periods in which the target is extreme, or enough of the predictors. The columns of one predictor count once. */
export function extremePeriods(target: Float64Array, columns: readonly MidasColumn[], seasons: number): ExtremePeriods {
  const lasting = isLevelLike(target, seasons);
  const extremeSeries = Array.from(target, () => new Set<string>());
  for (const { series, values } of columns)
    for (const [t, isExtreme] of flagsOf(values.subarray(0, target.length), lasting).entries())
      if (isExtreme) extremeSeries[t].add(series);
  const needed = DISRUPTED_SHARE * new Set(columns.map(({ series }) => series)).size;
  const disrupted = extremeSeries.map(({ size }) => size > 0 && size >= needed);
  const areRare = disrupted.filter(Boolean).length <= MOST_DISRUPTED * target.length;
  const own = flagsOf(target, lasting);
  return { periods: [...target.keys()].filter((t) => own[t] || (areRare && disrupted[t])), lasting };
}

/** The predictors whose published values for the period of the nowcast are extreme. */
export function extremeNext(columns: readonly MidasColumn[], lasting: boolean): string[] {
  return [...new Set(columns.filter(({ values }) => flagsOf(values, lasting).at(-1)).map(({ series }) => series))];
}

/** Takes each extreme period's move out of a series, which leaves a usual value or a usual change there. */
export function withoutMoves(
  values: Float64Array,
  { periods, lasting }: ExtremePeriods,
): { cleaned: Float64Array; moves: number[] } {
  const judged = lasting ? changesOf(values) : values;
  const usual = medianOf(judged);
  const moves = periods.map((t) => (Number.isNaN(judged[t]) ? 0 : judged[t] - usual));
  const cleaned = values.slice();
  periods.forEach((period, k) => {
    for (let t = period; t < (lasting ? values.length : period + 1); t++) cleaned[t] -= moves[k];
  });
  // A series that moves in those periods alone, such as a dummy for them, stays as it is.
  const others = judged.filter((value, t) => !Number.isNaN(value) && !periods.includes(t));
  return others.every((value) => value === others[0])
    ? { cleaned: values, moves: moves.map(() => 0) }
    : { cleaned, moves };
}
