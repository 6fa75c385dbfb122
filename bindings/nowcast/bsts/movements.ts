// How much of a series' variation is short-run movement, and how much is trend.
import { medianOf } from "../extreme-values.ts";

/** A series trends if its noise is under this share of its standard deviation, so that the trend has most of its variance. */
const TRENDING_SHARE = Math.SQRT1_2;
/** A series wanders as a level does if its noise is under this share of its spread. */
const LEVEL_SHARE = 1 / 3;
/** A series with less noise than this is a line or a step, but for rounding. */
const LEAST_SHARE = 1e-6;

/** The changes over `lag` periods, of which the first are missing. */
export function changesOf(values: Float64Array, lag = 1): Float64Array {
  return values.map((value, t) => (t < lag ? Number.NaN : value - values[t - lag]));
}

/** Differences twice, which removes a moving level and slope and any seasonal. White noise keeps its variance. */
function noiseOf(values: Float64Array, seasons: number): Float64Array {
  const gain = Math.sqrt(seasons > 1 ? 4 : 6);
  return changesOf(changesOf(values), Math.max(seasons, 1))
    .filter((value) => !Number.isNaN(value))
    .map((value) => value / gain);
}

/** The size of a trending series' noise, as a share of its standard deviation. It is 1 for a series that does not trend. */
export function noiseShare(values: Float64Array, deviation: number, seasons = 0): number {
  const noise = noiseOf(values, seasons).map((value) => value / deviation);
  const share = Math.sqrt(noise.reduce((total, value) => total + value * value, 0) / noise.length);
  return share < TRENDING_SHARE && share > LEAST_SHARE ? share : 1;
}

/** This compares medians, since it must hold up before the extreme values are known. */
export function isLevelLike(values: Float64Array, seasons: number): boolean {
  const center = medianOf(values);
  const spread = medianOf(values.map((value) => Math.abs(value - center)));
  return medianOf(noiseOf(values, seasons).map(Math.abs)) < LEVEL_SHARE * spread;
}
