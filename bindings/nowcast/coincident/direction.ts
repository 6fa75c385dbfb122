// Decides which way the cycle runs, and which series gives the index its sign and its unit. The likelihood says neither.
import { quote } from "../../core/wording.ts";
import { engine } from "../../engine/kernels.ts";
import { toProblem } from "./coincident-model.ts";
import type { GrowthSeries } from "./growth-series.ts";

export interface DirectedSeries extends GrowthSeries {
  /** The correlation with the first principal component, which is signed to rise in an expansion. */
  readonly cyclicality: number;
}

/** Every series has this much of a vote on the sign, and one that grows has up to 1 more. */
const LEAST_VOTE = 0.1;
/** A series that is less correlated with the cycle than this is too loose a measure to give the index its unit. */
const LEAST_CYCLICALITY = 0.2;

/** Output, employment and income grow over time, and rise with the cycle. Unemployment and claims do neither. */
function voteOf({ isGrowth, mean, scale }: GrowthSeries): number {
  return LEAST_VOTE + (isGrowth ? Math.min(Math.max(mean / scale, 0), 1) : 0);
}

const isCyclicalGrowth = (one: DirectedSeries): boolean => one.isGrowth && one.cyclicality >= LEAST_CYCLICALITY;

/**
 * The first series is the index's unit. If it is no growth rate that rises with the cycle, the most cyclical series of its
 * frequency takes its place, and a growth rate if possible.
 */
export function withUnitFirst(columns: readonly GrowthSeries[]): DirectedSeries[] {
  const correlations = engine.run((kernels) => kernels.componentCorrelations(toProblem(columns)));
  const votes = columns.reduce((total, one, i) => total + voteOf(one) * correlations[i], 0);
  const directed = columns.map((one, i) => ({ ...one, cyclicality: votes < 0 ? -correlations[i] : correlations[i] }));
  if (isCyclicalGrowth(directed[0])) return directed;
  const candidates = directed
    .filter(({ quarterly }) => quarterly === directed[0].quarterly)
    .sort((a, b) => b.cyclicality - a.cyclicality);
  const unit = candidates.find(isCyclicalGrowth) ?? candidates[0];
  return [unit, ...directed.filter((one) => one !== unit)];
}

/** Growth of this many percent a month, on average, is almost a tripling each year. */
const IMPLAUSIBLE_GROWTH = 9;

export function unitWarnings(columns: readonly DirectedSeries[]): string[] {
  const [{ series, isGrowth, cyclicality }] = columns;
  const unit = `The index takes its sign and unit from ${quote(series.name)}`;
  const advice = "Add a series such as real GDP, or leave this one out.";
  const fast = columns.find((one) => one.isGrowth && Math.abs(one.mean) > IMPLAUSIBLE_GROWTH * (one.quarterly ? 3 : 1));
  return [
    fast &&
      `${quote(fast.series.name)} grows by ${Number(fast.mean.toPrecision(3))}% a period on average, so the indices may overflow. It may be a level that was given as growth.`,
    cyclicality < 0 && `${unit}, which moves against the other series. ${advice}`,
    !isGrowth && `${unit}, which is no growth rate, so its level means little. ${advice}`,
  ].filter((warning) => typeof warning === "string");
}
