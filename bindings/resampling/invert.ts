// A confidence set by inverting a test: the values of a parameter that the test does not reject.
// Every value is tried on the same draws, so that the p-value is one fixed step function of the value.
import { Tails } from "../../assembly/resampling/kinds.ts";
import type { Interval } from "../distributions/normal.ts";
import type { Job } from "../engine/job.ts";
import { addTallies, EMPTY_TALLY, type Tally, toPValue } from "./p-value.ts";

/** Where the search looks. It ends at 10,000 times the largest scale, and a set that reaches so far is taken to be unbounded. */
export interface SearchRange {
  /** Pairs of a center and a scale. The first is the estimate with its standard error. */
  readonly frames: readonly (readonly [center: number, scale: number])[];
  /** Further values to try, near which the set may have a piece so narrow that the grid would miss it. */
  readonly hints: readonly number[];
  /** The accuracy of the ends, as a share of their distance from the estimate plus its standard error. */
  readonly tolerance: number;
}

interface Point {
  readonly value: number;
  readonly pValue: number;
}

export interface Inversion {
  readonly intervals: Interval[];
  /** Every value that was tried, in order, with its p-value. */
  readonly curve: Point[];
}

/** The search ends this many scales from the center. */
const REACH = 10_000;
const STEPS_EACH_SIDE = 24;
/** The grid's outermost steps reach 46 scales from a center. One more point on each side bridges the gap to REACH. */
const BRIDGE = REACH / 30;

/** Around each center, the grid is center + 2 scale u / (1 - |u|) for evenly spaced u in (-1, 1), which is densest at the center. */
function gridOf({ frames, hints }: SearchRange): number[] {
  const [center, scale] = frames.reduce((widest, frame) => (frame[1] > widest[1] ? frame : widest));
  const values = frames.flatMap(([middle, unit]) =>
    Array.from({ length: 2 * STEPS_EACH_SIDE - 1 }, (_, i) => {
      const u = (i + 1) / STEPS_EACH_SIDE - 1;
      return middle + (2 * unit * u) / (1 - Math.abs(u));
    }),
  );
  const outer = [-REACH, -BRIDGE, BRIDGE, REACH].map((distance) => center + distance * scale);
  const inside = [...values, ...hints].filter((value) => Math.min(...outer) < value && value < Math.max(...outer));
  return [...new Set([...inside, ...outer])].sort((a, b) => a - b);
}

/** Joins each run of accepted points into an interval. A run that reaches an end of the curve is unbounded on that side. */
function acceptedIntervals(curve: readonly Point[], accepts: (point: Point) => boolean): Interval[] {
  const intervals: Interval[] = [];
  let lower = Number.NEGATIVE_INFINITY;
  for (const [i, point] of curve.entries()) {
    if (!accepts(point)) continue;
    if (i > 0 && !accepts(curve[i - 1])) lower = point.value;
    if (i === curve.length - 1) intervals.push([lower, Number.POSITIVE_INFINITY]);
    else if (!accepts(curve[i + 1])) intervals.push([lower, point.value]);
  }
  return intervals;
}

/** Scans a grid, and then bisects between every two neighbors of which one is rejected and the other is not. */
export function* invertTest(
  pValuesAt: (values: readonly number[]) => Job<number[]>,
  range: SearchRange,
  level: number,
): Job<Inversion> {
  const [center, scale] = range.frames[0];
  // A p-value that equals the significance rejects, however 1 - level is rounded.
  const accepts = ({ pValue }: Point): boolean => pValue > 1 - level + 2 * Number.EPSILON;
  let curve: Point[] = [];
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
  return { intervals: acceptedIntervals(curve, accepts), curve };
}

/** Every value gets this many draws. Each later stage multiplies the total for the values that are still in doubt. */
const FIRST_STAGE = 500;
const STAGE_GROWTH = 4;
/** A value is settled early if the chance that all the draws would decide otherwise is below about exp(-18), or 1.5e-8. */
const SETTLED_EXPONENT = 18;

/**
 * Whether the count of extreme draws is too far from the boundary between the two decisions to be chance. If the p-value
 * were the significance, Bernstein's inequality would bound the chance of such a gap by exp(-gap^2 / (2 (expected + gap / 3))).
 * A count below the expected one needs no term gap / 3.
 */
function isSettled([valid, above, below]: Tally, tails: Tails, significance: number): boolean {
  const share = tails === Tails.Equal ? significance / 2 : significance;
  const expected = share * valid;
  const gap = (tails === Tails.Equal ? Math.min(above, below) : above) - expected;
  return gap * gap > 2 * SETTLED_EXPONENT * (expected + Math.max(gap, 0) / 3);
}

/** Bootstrap p-values that spend further draws only on the values whose decision is still in doubt. */
export function stagedPValues(
  tallyAt: (values: readonly number[], first: number, count: number) => Job<Tally[]>,
  draws: number,
  tails: Tails,
  level: number,
): (values: readonly number[]) => Job<number[]> {
  return function* (values) {
    const tallies = values.map(() => EMPTY_TALLY);
    let inDoubt = [...values.keys()];
    for (let first = 0, end = FIRST_STAGE; first < draws && inDoubt.length > 0; first = end, end *= STAGE_GROWTH) {
      const tried = inDoubt.map((i) => values[i]);
      const stage = yield* tallyAt(tried, first, Math.min(end, draws) - first);
      for (const [at, i] of inDoubt.entries()) tallies[i] = addTallies(tallies[i], stage[at]);
      inDoubt = inDoubt.filter((i) => !isSettled(tallies[i], tails, 1 - level));
    }
    return tallies.map((total) => toPValue(total, tails).pValue);
  };
}
