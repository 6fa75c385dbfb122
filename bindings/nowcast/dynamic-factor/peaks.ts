// The peaks that a search found, and what it means for a prediction that there are several.
import { StopReason } from "../../../assembly/core/status.ts";
import { quoteList } from "../../core/wording.ts";
import { type DynamicFactorModel, type FactorPeak, fromKernelParameters } from "./fitted-model.ts";
import { outlierWarnings } from "./outliers.ts";
import { predictCells } from "./predict.ts";
import type { Ascent, Climb } from "./search.ts";

/** Peaks within this much log-likelihood are of similar height. A few years of data can reverse such a lead. */
export const SIMILAR_HEIGHT = 15;
/** Two predictions disagree if they are more than this many standard errors apart. */
const DISAGREEMENT = 0.15;
/** Two climbs are on one peak unless their heights, or some variance or persistence, differ by more than these. */
const SAME_PEAK = { height: 1, variance: 0.05, persistence: 0.5 } as const;
/** Points this close in height lie on one ridge, along which the data do not identify the parameters. */
const RIDGE_GAP = 0.05;

export const flooredSeries = ({ floored }: Climb, names: readonly string[]): string[] =>
  names.filter((_, j) => floored[j]);

function isSamePeak(a: Ascent, b: Ascent): boolean {
  const isNear = (x: Float64Array, y: Float64Array, limit: number): boolean =>
    x.every((value, i) => Math.abs(value - y[i]) <= limit);
  const gap = Math.abs(a.logLikelihood - b.logLikelihood);
  if (gap <= RIDGE_GAP) return true;
  return (
    gap <= SAME_PEAK.height &&
    isNear(a.parameters.variances, b.parameters.variances, SAME_PEAK.variance) &&
    isNear(a.parameters.persistence, b.parameters.persistence, SAME_PEAK.persistence)
  );
}

const isPassedOver = (climb: Climb, best: Climb): boolean =>
  climb.unbounded && !best.unbounded && climb.logLikelihood > best.logLikelihood;

/** The chosen peak, and then the other distinct ones from the highest down. */
export function listPeaks(best: Ascent, others: readonly Ascent[], names: readonly string[]): FactorPeak[] {
  const distinct = [best];
  for (const climb of others.toSorted((a, b) => b.logLikelihood - a.logLikelihood)) {
    const isPeak = climb.stopReason === StopReason.Tolerance && !isPassedOver(climb, best);
    if (isPeak && !distinct.some((known) => isSamePeak(known, climb))) distinct.push(climb);
  }
  return distinct.map((climb) => ({
    logLikelihood: climb.logLikelihood,
    floored: flooredSeries(climb, names),
    parameters: fromKernelParameters(climb.parameters),
  }));
}

export function passedOverWarnings(best: Climb, others: readonly Climb[], names: readonly string[]): string[] {
  const passed = others.find((climb) => isPassedOver(climb, best));
  if (!passed) return [];
  return [
    `An exact identity seems to hold among ${quoteList(flooredSeries(passed, names))}. The likelihood rises without limit where the factors fit it, and the search passed that over. Leave one of these series out.`,
  ];
}

/** The estimates of the wanted cells at each of the given peaks. */
export function predictAtPeaks(
  model: DynamicFactorModel,
  peaks: readonly FactorPeak[],
  wanted: Parameters<typeof predictCells>[2],
): Float64Array[] {
  return peaks.map(({ parameters }) => predictCells({ ...model, parameters }, model.data, wanted).estimates);
}

/** The peaks that were not chosen, and are of similar height. */
export function rivalPeaks({ peaks = [] }: DynamicFactorModel): FactorPeak[] {
  return peaks.slice(1).filter(({ logLikelihood }) => logLikelihood >= peaks[0].logLikelihood - SIMILAR_HEIGHT);
}

export function disagrees(rival: number, estimate: number, standardError: number): boolean {
  return standardError > 0 && Math.abs(rival - estimate) > DISAGREEMENT * standardError;
}

/** Adds doubts about a prediction to the model's warnings, ahead of the mere note on extreme values. */
export function withDoubts({ warnings, omitted }: DynamicFactorModel, doubts: readonly string[]): readonly string[] {
  const note = warnings.indexOf(outlierWarnings(omitted)[0]);
  return warnings.toSpliced(note < 0 ? warnings.length : note, 0, ...doubts);
}
