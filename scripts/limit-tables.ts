// What the tables in data/limits hold, and how they are written. simulate-limits.js builds and runs this.
import { writeFileSync } from "node:fs";
import { LimitFamily, RankCase } from "../assembly/limits/kinds.ts";
import type { Job } from "../bindings/engine/job.ts";
import { PROBABILITIES } from "../bindings/limits/limit.ts";
import { keyOf, type LimitGroup, simulateLimits } from "../bindings/limits/limit-tables.ts";
import { nodeHost } from "../bindings/parallel/node-host.ts";
import { driveJob, localRunner } from "../bindings/parallel/runner.ts";
import { Team } from "../bindings/parallel/team.ts";
import { Interruption } from "../bindings/parallel/thread.ts";

type Members = LimitGroup["members"];
type Plan = readonly (LimitGroup & { readonly draws: number })[];

const from = (first: number, last: number): number[] => Array.from({ length: last - first + 1 }, (_, i) => first + i);
const bySize = (families: LimitFamily[], first: number, last: number): Members =>
  families.flatMap((family) => from(first, last).map((size) => [family, size] as const));
/** Every part from 1 up to the size, less `fewer`. */
const byPart = (family: LimitFamily, first: number, last: number, fewer = 0): Members =>
  from(first, last).flatMap((size) => from(1, size - fewer).map((part) => [family, size, part] as const));
const reversed = (first: number, last: number): Members => [
  ...byPart(LimitFamily.Reversed, first, last),
  ...byPart(LimitFamily.ReversedAugmented, first, last, 1),
  ...byPart(LimitFamily.ReversedEfficient, first, last, 1),
];
/** Twice the steps of a simulation on demand. */
const REFINEMENT = 2;
const JOHANSEN = [LimitFamily.Trace, LimitFamily.MaxEigen];
const RESIDUAL = [LimitFamily.DickeyFuller, LimitFamily.Stationarity];

// The small sizes are the cheapest and the most used, so they get the most draws.
const PLANS: Readonly<Record<string, Plan>> = {
  rank: from(RankCase.None, RankCase.ConstantWithoutDrift).flatMap((variant) => [
    { variant, members: bySize(JOHANSEN, 1, 5), draws: 1_999_999 },
    { variant, members: bySize(JOHANSEN, 6, 12), draws: 399_999 },
    { variant, members: bySize(JOHANSEN, 13, 30), draws: 99_999 },
  ]),
  jackknife: [RankCase.RestrictedConstant, RankCase.RestrictedTrend].flatMap((variant) =>
    from(2, 5).flatMap((blocks) => [
      { variant, blocks, members: bySize([LimitFamily.Jackknife], 1, 4), draws: 399_999 },
      { variant, blocks, members: bySize([LimitFamily.Jackknife], 5, 12), draws: 99_999 },
    ]),
  ),
  residual: from(0, 2).flatMap((variant) => [
    {
      variant,
      members: bySize(
        [...RESIDUAL, LimitFamily.VarianceRatio, ...(variant === 2 ? [LimitFamily.DickeyFullerGls] : [])],
        0,
        0,
      ),
      draws: 1_999_999,
    },
    { variant, members: bySize(RESIDUAL, 1, 3), draws: 999_999 },
    { variant, members: bySize(RESIDUAL, 4, 11), draws: 99_999 },
  ]),
  reversed: from(0, 2).flatMap((variant) => [
    { variant, members: reversed(1, 4), draws: 399_999 },
    { variant, members: reversed(5, 6), draws: 99_999 },
    { variant, members: reversed(7, 12), draws: 29_999 },
  ]),
  integrated: from(0, 4).flatMap((variant) => [
    {
      variant,
      members: [
        ...[LimitFamily.SelfNormalized, LimitFamily.FixedBandwidth, LimitFamily.ResidualKernel].flatMap((family) =>
          byPart(family, 1, 4),
        ),
        ...bySize([LimitFamily.IntegratedStationarity], 1, 4),
      ],
      draws: 299_999,
    },
    {
      variant,
      members: [...byPart(LimitFamily.SelfNormalized, 5, 10), ...bySize([LimitFamily.IntegratedStationarity], 5, 10)],
      draws: 99_999,
    },
  ]),
  trends: from(1, 3).map((variant) => ({
    variant,
    members: from(1, 6).flatMap((size) =>
      from(0, size - 1).map((trends) => [LimitFamily.CommonTrends, size, trends] as const),
    ),
    draws: 199_999,
  })),
};

function* linesOf(plan: Plan): Job<string[]> {
  const lines = [`family variant blocks size part: mean ${PROBABILITIES.join(" ")}`];
  for (const { draws, ...group } of plan) {
    const limits = yield* simulateLimits(group, draws, REFINEMENT);
    group.members.forEach((member, j) => {
      // Four digits are finer than the simulation's error, but the traces of many trends need five.
      const digits = limits[j].mean > 100 && member[0] === LimitFamily.Trace ? 5 : 4;
      lines.push(
        [
          keyOf(group, member),
          ...[limits[j].mean, ...limits[j].quantiles].map((value) => Number(value.toPrecision(digits))),
        ].join(" "),
      );
    });
  }
  return lines;
}

export async function writeTables(folder: string, wanted: readonly string[]): Promise<void> {
  const team = new Team(nodeHost, nodeHost.cores);
  for (const [name, plan] of Object.entries(PLANS)) {
    if (wanted.length > 0 && !wanted.includes(name)) continue;
    const lines = await driveJob(localRunner(team).begin(new Interruption(), name), linesOf(plan), {});
    writeFileSync(`${folder}/${name}.txt`, `${lines.join("\n")}\n`);
    console.log(`Wrote ${lines.length - 1} distributions to ${name}.txt.`);
  }
  await team.stop();
}
