// Limiting distributions from the tables in data/limits, or simulated now where those end.

import { LimitFamily } from "../../assembly/limits/kinds.ts";
import { grouped } from "../core/wording.ts";
import { toNumbers, toRows } from "../engine/dense.ts";
import type { Job } from "../engine/job.ts";
import { engine } from "../engine/kernels.ts";
import { drawAll } from "../resampling/draws.ts";
import { Limit, PROBABILITIES } from "./limit.ts";

/** Limits that one simulation gives together; see assembly/limits/simulate.ts. */
export interface LimitGroup {
  readonly variant: number;
  readonly blocks?: number;
  readonly members: readonly (readonly [family: LimitFamily, size: number, part?: number])[];
}

/** The same request always gives the same tables. */
const SEED = 1;
const CACHED_GROUPS = 64;

/** A table's line is this key, the mean and the quantiles. */
export function keyOf(
  { variant, blocks = 1 }: LimitGroup,
  [family, size, part = 0]: LimitGroup["members"][number],
): string {
  return `${LimitFamily[family]} ${variant} ${blocks} ${size} ${part}:`;
}

function largestSize({ members }: LimitGroup): number {
  return Math.max(...members.map(([, size]) => size));
}

export function* simulateLimits(group: LimitGroup, draws: number, refinement = 1): Job<Limit[]> {
  const { variant, blocks = 1, members } = group;
  const [families, sizes, parts] = [0, 1, 2].map((field) => Int32Array.from(members, (member) => member[field] ?? 0));
  const steps = refinement * (16 + 6 * largestSize(group));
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

function lookUp(table: string, key: string): Limit | undefined {
  const start = table.indexOf(`\n${key}`);
  if (start < 0) return undefined;
  const [mean, ...quantiles] = table
    .slice(start + key.length + 2, table.indexOf("\n", start + 1))
    .split(" ")
    .map(Number);
  return new Limit(mean, quantiles);
}

const simulated = new Map<string, Limit[]>();

/** A limit for each member, with a warning if some had to be simulated. */
export function* limitsOf(table: string, group: LimitGroup): Job<{ limits: Limit[]; warnings: string[] }> {
  const known = group.members.map((member) => lookUp(table, keyOf(group, member)));
  const missing = { ...group, members: group.members.filter((_, j) => !known[j]) };
  if (missing.members.length === 0) return { limits: known as Limit[], warnings: [] };
  const effort = largestSize(missing) * Math.sqrt(group.blocks ?? 1);
  const draws = effort <= 10 ? 19_999 : effort <= 24 ? 7999 : 2999;
  const request = JSON.stringify(missing);
  const found = simulated.get(request) ?? (yield* simulateLimits(missing, draws));
  if (simulated.size >= CACHED_GROUPS) simulated.clear();
  simulated.set(request, found);
  const fresh = found.values();
  const error = Math.sqrt((0.05 * 0.95) / draws).toFixed(3);
  return {
    limits: known.map((limit) => limit ?? (fresh.next().value as Limit)),
    warnings: [
      `Past the built-in tables, critical values were simulated with ${grouped(draws)} draws. A p-value near 0.05 has an error of about ${error}.`,
    ],
  };
}
