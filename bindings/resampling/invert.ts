// The values that a test does not reject. Every value is tried on the same draws, so the p-value is one step function.
import { Tails } from "../../assembly/resampling/kinds.ts";
import type { Interval } from "../distributions/normal.ts";
import type { Job } from "../engine/job.ts";
import { type Tally, toPValue } from "./p-value.ts";

/** Where to look. The search ends at 10,000 times the larger scale; a set that reaches so far is unbounded. */
export interface SearchRange {
  /** Pairs of a center and a scale. The first is the estimate with its standard error. */
  readonly frames: readonly (readonly [center: number, scale: number])[];
  /** Values that a narrow piece of the set would hold. */
  readonly hints: readonly number[];
  /** The accuracy of the ends, as a share of their distance from the estimate plus its standard error. */
  readonly tolerance: number;
}

export interface Inversion {
  readonly intervals: Interval[];
  /** Every value that was tried, in order, with its p-value. */
  readonly curve: { readonly value: number; readonly pValue: number }[];
}

const REACH = 10_000;
const STEPS_EACH_SIDE = 24;

/** Dense near each center, and thinning out like the tangent. */
function gridOf({ frames, hints }: SearchRange): number[] {
  const [center, scale] = frames.reduce((widest, frame) => (frame[1] > widest[1] ? frame : widest));
  const values = frames.flatMap(([middle, unit]) =>
    Array.from({ length: 2 * STEPS_EACH_SIDE - 1 }, (_, i) => {
      const share = (i + 1) / STEPS_EACH_SIDE - 1;
      return middle + (2 * unit * share) / (1 - Math.abs(share));
    }),
  );
  const ends = [-REACH, -REACH / 30, REACH / 30, REACH].map((distance) => center + distance * scale);
  const inside = [...values, ...hints].filter((value) => value > ends[0] && value < ends[3]);
  return [...new Set([...inside, ...ends])].sort((a, b) => a - b);
}

/** Scans a grid, then halves every bracket in which the decision changes. */
export function* invertTest(
  pValuesAt: (values: readonly number[]) => Job<number[]>,
  range: SearchRange,
  level: number,
): Job<Inversion> {
  const [center, scale] = range.frames[0];
  const accepts = ({ pValue }: Inversion["curve"][number]): boolean => pValue > 1 - level + 2 * Number.EPSILON;
  let curve: Inversion["curve"] = [];
  for (let values = gridOf(range); values.length > 0; ) {
    const pValues = yield* pValuesAt(values);
    curve = [...curve, ...values.map((value, i) => ({ value, pValue: pValues[i] }))].sort((a, b) => a.value - b.value);
    values = curve.slice(1).flatMap((right, i) => {
      const left = curve[i];
      const middle = (left.value + right.value) / 2;
      const wide = right.value - left.value > range.tolerance * (scale + Math.abs(middle - center));
      return accepts(left) !== accepts(right) && wide && middle > left.value && middle < right.value ? [middle] : [];
    });
  }
  const intervals: [number, number][] = [];
  curve.forEach((point, i) => {
    if (!accepts(point)) return;
    if (i === 0 || !accepts(curve[i - 1])) intervals.push([i === 0 ? Number.NEGATIVE_INFINITY : point.value, 0]);
    intervals[intervals.length - 1][1] = i === curve.length - 1 ? Number.POSITIVE_INFINITY : point.value;
  });
  return { intervals, curve };
}

const FIRST_STAGE = 500;
const STAGE_GROWTH = 4;
/** A value is settled early if the chance that all the draws would decide otherwise is below about e to the minus this. */
const SETTLED = 18;

/** Bernstein's bound on the count of extreme draws, if their share were just the significance. */
function isSettled([valid, above, below]: Tally, tails: Tails, significance: number): boolean {
  const share = tails === Tails.Equal ? significance / 2 : significance;
  const gap = (tails === Tails.Equal ? Math.min(above, below) : above) - share * valid;
  return gap * gap > 2 * SETTLED * (share * valid + Math.max(gap, 0) / 3);
}

/** Bootstrap p-values that spend further draws only on the values whose decision is still in doubt. */
export function stagedPValues(
  tallyAt: (values: readonly number[], first: number, count: number) => Job<Tally[]>,
  draws: number,
  tails: Tails,
  level: number,
): (values: readonly number[]) => Job<number[]> {
  return function* (values) {
    const tallies = values.map((): Tally => [0, 0, 0]);
    let open = [...values.keys()];
    for (let first = 0, end = FIRST_STAGE; first < draws && open.length > 0; first = end, end *= STAGE_GROWTH) {
      const found = yield* tallyAt(
        open.map((i) => values[i]),
        first,
        Math.min(end, draws) - first,
      );
      open.forEach((i, at) => {
        tallies[i] = [tallies[i][0] + found[at][0], tallies[i][1] + found[at][1], tallies[i][2] + found[at][2]];
      });
      open = open.filter((i) => !isSettled(tallies[i], tails, 1 - level));
    }
    return tallies.map((total) => toPValue(total, tails).pValue);
  };
}
