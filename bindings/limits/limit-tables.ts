// Limiting distributions, which are read from the tables in data/limits or, where those end, simulated on demand.

import { LimitFamily } from "../../assembly/limits/kinds.ts";
import { grouped } from "../core/wording.ts";
import { toNumbers, toRows } from "../engine/dense.ts";
import type { Job } from "../engine/job.ts";
import { engine } from "../engine/kernels.ts";
import { drawAll } from "../resampling/draws.ts";
import { Limit, PROBABILITIES } from "./limit.ts";

/** Limits that one simulation gives together. `LimitFamily` says what their variant, sizes and parts mean. */
export interface LimitGroup {
  readonly variant: number;
  /** The number of the jackknife's blocks. Default: 1. */
  readonly blocks?: number;
  readonly members: readonly (readonly [family: LimitFamily, size: number, part?: number])[];
}

/** The seed is fixed, so that the same request always gives the same critical values. */
const SEED = 1;
/** At most this many simulated groups are kept for later calls. */
const CACHED_GROUPS = 64;
/** A path has this many steps, and this many more for each motion, since its error grows with their number. */
const LEAST_STEPS = 16;
const STEPS_PER_MOTION = 6;

/** Returns the key that starts a limit's line in a table. The mean and the quantiles follow it. */
export function keyOf(
  { variant, blocks = 1 }: LimitGroup,
  [family, size, part = 0]: LimitGroup["members"][number],
): string {
  return `${LimitFamily[family]} ${variant} ${blocks} ${size} ${part}:`;
}

function largestSize({ members }: LimitGroup): number {
  return Math.max(...members.map(([, size]) => size));
}

/** Simulates each member of the group. `refinement` multiplies the number of steps in a path. */
export function* simulateLimits(group: LimitGroup, draws: number, refinement = 1): Job<Limit[]> {
  const { variant, blocks = 1, members } = group;
  const families = Int32Array.from(members, ([family]) => family);
  const sizes = Int32Array.from(members, ([, size]) => size);
  const parts = Int32Array.from(members, ([, , part = 0]) => part);
  const steps = refinement * (LEAST_STEPS + STEPS_PER_MOTION * largestSize(group));
  const { values } = yield* drawAll(
    "limitDraws",
    { variant, families, sizes, parts, blocks, steps },
    { seed: SEED, first: 0, count: draws },
    { more: true },
  );
  const [means, quantiles] = engine.run(
    (kernels) =>
      [
        toNumbers(kernels.columnMeans(values)),
        toRows(kernels.drawQuantiles(values, Float64Array.from(PROBABILITIES))),
      ] as const,
  );
  return means.map((mean, j) => new Limit(mean, quantiles[j]));
}

/** The tables have far fewer digits than this, so rounding a sum to it restores the number in data/limits exactly. */
const SUM_DIGITS = 12;

/** In an embedded table, a line has the mean and then each quantile's rise over the one before. */
export function lookUp(table: string, key: string): Limit | undefined {
  const start = table.indexOf(`\n${key}`);
  if (start < 0) return undefined;
  const [mean, ...rises] = table
    .slice(start + key.length + 2, table.indexOf("\n", start + 1))
    .split(" ")
    .map(Number);
  const quantiles: number[] = [];
  for (const rise of rises) quantiles.push(Number(((quantiles.at(-1) ?? 0) + rise).toPrecision(SUM_DIGITS)));
  return new Limit(mean, quantiles);
}

/** A draw costs more with more motions and blocks, so larger groups get fewer draws and the call stays quick. */
function affordableDraws(group: LimitGroup): number {
  const effort = largestSize(group) * Math.sqrt(group.blocks ?? 1);
  return effort <= 10 ? 19_999 : effort <= 24 ? 7999 : 2999;
}

const cache = new Map<string, Limit[]>();

/** Returns a limit for each member, with a warning if some had to be simulated. */
export function* limitsOf(table: string, group: LimitGroup): Job<{ limits: Limit[]; warnings: string[] }> {
  const known = group.members.map((member) => lookUp(table, keyOf(group, member)));
  const missing = { ...group, members: group.members.filter((_, j) => !known[j]) };
  if (missing.members.length === 0) return { limits: known as Limit[], warnings: [] };
  const draws = affordableDraws(missing);
  const request = JSON.stringify(missing);
  const simulated = cache.get(request) ?? (yield* simulateLimits(missing, draws));
  if (cache.size >= CACHED_GROUPS) cache.clear();
  cache.set(request, simulated);
  const remaining = simulated.values();
  // This is the binomial standard error of a share of 0.05.
  const error = Math.sqrt((0.05 * 0.95) / draws).toFixed(3);
  return {
    limits: known.map((limit) => limit ?? (remaining.next().value as Limit)),
    warnings: [
      `Past the built-in tables, critical values were simulated with ${grouped(draws)} draws. A p-value near 0.05 has an error of about ${error}.`,
    ],
  };
}
