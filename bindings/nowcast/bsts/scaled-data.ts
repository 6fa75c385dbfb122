// The target and the predictors as the sampler of a Bayesian structural time series sees them. Everything here is
// fitted to the periods that have a target.
import { makeSeries, type Series } from "../../data/series.ts";
import { standardizeObserved } from "../../data/standardized.ts";
import { denseOfRows } from "../../engine/dense.ts";
import { medianOf } from "../extreme-values.ts";
import type { BstsModel } from "./bsts-prior.ts";
import { type ExtremePeriods, withoutMoves } from "./extreme-periods.ts";
import type { MidasColumn } from "./midas-design.ts";
import { changesOf, noiseShare } from "./movements.ts";

/** A standard deviation needs this many values. */
const FEWEST_VALUES = 2;
const UNSCALED = { mean: 0, scale: 1 };

interface Treatment {
  readonly standardize: boolean;
  /** Whether a trending series is measured by its noise. */
  readonly heedsTrends: boolean;
  readonly seasons: number;
  readonly extremes: ExtremePeriods;
}

interface ScaledColumn {
  readonly scale: number;
  readonly past: Float64Array;
  readonly movements: Float64Array;
  /** The moves of the extreme periods. */
  readonly moves: readonly number[];
  /** The next period's value, which is `expected` if it is missing. */
  readonly next: number;
  readonly expected: number;
}

const orZero = (value: number): number => (Number.isNaN(value) ? 0 : value);

/** A gap counts as the mean. So does an unpublished value, unless the predictor trends: then it continues from its last. */
function scaleColumn({ name, values }: MidasColumn, treatment: Treatment, targetTrends: boolean): ScaledColumn {
  const periods = values.length - 1;
  const known = values.subarray(0, periods);
  const { cleaned, moves } = withoutMoves(known, treatment.extremes);
  // Standardizing also refuses a constant column, so it is done even where its result is not used.
  const observed = standardizeObserved(makeSeries(name, cleaned), FEWEST_VALUES);
  const share = targetTrends ? noiseShare(cleaned, observed.scale) : 1;
  const { mean, scale } = treatment.standardize ? { mean: observed.mean, scale: observed.scale * share } : UNSCALED;
  const scaled = (value: number): number => (value - mean) / scale;
  const past = cleaned.map((value) => orZero(scaled(value)));
  const last = known.findLastIndex((value) => !Number.isNaN(value));
  // A passing move is over by the next period, and a lasting one is not.
  const latest = treatment.extremes.lasting ? known[last] : cleaned[last];
  const usual = treatment.extremes.lasting ? known[last] - cleaned[last] + mean : mean;
  const expected = scaled(share < 1 ? latest + (periods - last) * medianOf(changesOf(cleaned)) : usual);
  return {
    scale,
    past,
    // The changes of white noise have twice its variance.
    movements: share < 1 ? changesOf(cleaned).map((change) => orZero(change / scale) * Math.SQRT1_2) : past,
    moves: moves.map((move) => move / scale),
    next: Number.isNaN(values[periods]) ? expected : scaled(values[periods]),
    expected,
  };
}

/** `published` flags the columns that each vintage knows. */
export function scaleData(
  target: Series,
  columns: readonly MidasColumn[],
  published: readonly (readonly boolean[])[],
  treatment: Treatment,
): Omit<BstsModel, "shrinkage" | "prior" | "trendPrior"> & { readonly variance: number } {
  const { standardize, heedsTrends, seasons, extremes } = treatment;
  const { cleaned, moves } = withoutMoves(target.values, extremes);
  const observed = standardizeObserved(makeSeries(target.name, cleaned), FEWEST_VALUES);
  const { mean: center, scale: unit } = standardize ? observed : UNSCALED;
  const noise = heedsTrends ? noiseShare(cleaned, observed.scale, seasons) : 1;
  const scaled = columns.map((column) => scaleColumn(column, treatment, noise < 1));
  const deviation = observed.scale / unit;
  const byColumn = (part: "past" | "movements"): BstsModel["x"] =>
    denseOfRows(
      scaled.map((column) => column[part]),
      cleaned.length,
    );
  return {
    y: cleaned.map((value) => (value - center) / unit),
    x: byColumn("past"),
    movements: byColumn("movements"),
    noise,
    spread: noise * deviation,
    breaks: extremes.periods.map((period, k) => ({
      period,
      target: moves[k] / unit,
      predictors: Float64Array.from(scaled, (column) => column.moves[k]),
    })),
    breaksLast: extremes.lasting,
    vintages: denseOfRows(
      published.map((isOut) => scaled.map(({ next, expected }, j) => (isOut[j] ? next : expected))),
      columns.length,
    ),
    center,
    unit,
    coefficientUnits: Float64Array.from(scaled, ({ scale }) => unit / scale),
    variance: deviation * deviation,
  };
}
