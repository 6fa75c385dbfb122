import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { LimitFamily, RankCase, TrendCase } from "../../assembly/limits/kinds.ts";
import { chiSquaredTail } from "../../bindings/distributions/tails.ts";
import { runJob } from "../../bindings/engine/job.ts";
import { Limit, PROBABILITIES } from "../../bindings/limits/limit.ts";
import { limitsOf, simulateLimits } from "../../bindings/limits/limit-tables.ts";
import { assertClose } from "../support/assert.ts";
import { localPath } from "../support/shared.ts";

const TABLES = Object.fromEntries(
  ["rank", "jackknife", "residual", "reversed", "integrated", "trends"].map((name) => [
    name,
    readFileSync(localPath(`../data/limits/${name}.txt`), "utf8"),
  ]),
);
const EMBEDDED = {};
for (const name of Object.keys(TABLES))
  [EMBEDDED[name]] = Object.values(await import(localPath(`../build/data/${name}-limits.js`)));
const limitOf = (table, variant, member, blocks = 1) =>
  runJob(limitsOf(EMBEDDED[table], { variant, blocks, members: [member] }), undefined).limits[0];
const {
  Trace,
  MaxEigen,
  Jackknife,
  DickeyFuller,
  DickeyFullerGls,
  VarianceRatio,
  Stationarity,
  Reversed,
  ReversedAugmented,
  ReversedEfficient,
  SelfNormalized,
  FixedBandwidth,
  ResidualKernel,
  IntegratedStationarity,
  CommonTrends,
} = LimitFamily;

describe.each(Object.entries(TABLES))("the %s table", (_, text) => {
  const [header, ...lines] = text.trim().split("\n");
  const limits = lines
    .map((line) => line.split(": ")[1].split(" ").map(Number))
    .map(([mean, ...quantiles]) => new Limit(mean, quantiles));

  test("has rising quantiles at the probabilities that the code expects", () => {
    expect(header.split("mean ")[1]).toBe(PROBABILITIES.join(" "));
    expect(
      limits.filter(
        ({ quantiles }) =>
          quantiles.length !== PROBABILITIES.length ||
          quantiles.some((value, i) => i > 0 && !(value > quantiles[i - 1])),
      ),
    ).toEqual([]);
  });

  test("gives p-values that fall steadily and meet the critical values", () => {
    for (const limit of limits.filter((__, i) => i % 7 === 0)) {
      for (const tail of ["upper", "lower"])
        assertClose(
          Object.values(limit.test(0, tail).criticalValues).map((value) => limit.test(value, tail).pValue),
          [0.1, 0.05, 0.01],
          1e-12,
        );
      const [first, last] = [limit.quantiles[0], limit.quantiles.at(-1)];
      const pValues = Array.from(
        { length: 90 },
        (__, i) => limit.test(first + ((i - 30) / 30) * (last - first), "upper").pValue,
      );
      expect(pValues.filter((value, i) => !(value >= 0 && value <= (pValues[i - 1] ?? 1)))).toEqual([]);
    }
  });
});

test("with a drift, one trend gives chi-squared(1), also between and far past the quantiles", () => {
  const limit = limitOf("rank", RankCase.Constant, [Trace, 1]);
  for (const x of [0.01, 0.3, 1, 2.2, 3.3, 6, 9])
    assertClose(limit.test(x, "upper").pValue, chiSquaredTail(x, 1), 0.001, 1);
  assertClose(Math.log(limit.test(25, "upper").pValue), Math.log(chiSquaredTail(25, 1)), 0.1);
});

// Each row is a published 10%, 5% and 1% value, and the share by which its own simulation may be off.
test.each([
  ["MacKinnon, Haug and Michelis", "rank", RankCase.None, [Trace, 1], [2.976, 4.13, 6.941], 0.005],
  ["the same", "rank", RankCase.None, [MaxEigen, 6], [33.927, 36.63, 42.233], 0.003],
  ["the same", "rank", RankCase.RestrictedConstant, [Trace, 4], [50.525, 54.079, 61.267], 0.003],
  ["the same", "rank", RankCase.Constant, [Trace, 12], [326.535, 334.98, 351.215], 0.002],
  ["the same", "rank", RankCase.Constant, [MaxEigen, 12], [73.086, 76.578, 83.71], 0.003],
  ["the same", "rank", RankCase.RestrictedTrend, [Trace, 3], [39.755, 42.915, 49.363], 0.003],
  ["the same", "rank", RankCase.Trend, [Trace, 3], [32.065, 35.012, 41.082], 0.003],
  ["Osterwald-Lenum", "rank", RankCase.ConstantWithoutDrift, [Trace, 1], [6.5, 8.18, 11.65], 0.02],
  ["MacKinnon", "residual", 2, [DickeyFuller, 0], [-3.127, -3.41, -3.959], 0.003],
  ["the same", "residual", 1, [DickeyFuller, 5], [-4.425, -4.707, -5.244], 0.005],
  ["Elliott, Rothenberg and Stock", "residual", 2, [DickeyFullerGls, 0], [-2.57, -2.89, -3.48], 0.025],
  ["Breitung (2002)", "residual", 1, [VarianceRatio, 0], [0.01473, 0.01046, 0.00536], 0.03],
  ["Anderson and Darling", "residual", 1, [Stationarity, 0], [0.3473, 0.46136, 0.74346], 0.005],
  ["Shin", "residual", 1, [Stationarity, 2], [0.163, 0.221, 0.38], 0.03],
  ["Breitung (1998)", "reversed", 1, [Reversed, 4, 1], [1.547, 2.225, 4.005], 0.06],
  ["the same", "reversed", 1, [Reversed, 3, 1], [6.722, 8.673, 13.174], 0.06],
  ["the same", "reversed", 1, [ReversedAugmented, 5, 3], [52.046, 55.922, 63.246], 0.06],
  ["Reichold and Jentsch", "integrated", 0, [SelfNormalized, 2, 2], [122.32, 167.23, 286.97], 0.05],
  ["the same", "integrated", 1, [SelfNormalized, 1, 1], [64.13, 95.81, 187.13], 0.05],
])("critical values are those of %s (%#)", (_, table, variant, member, published, share) => {
  const lower = [DickeyFuller, DickeyFullerGls, VarianceRatio].includes(member[0]);
  assertClose(
    Object.values(limitOf(table, variant, member).test(0, lower ? "lower" : "upper").criticalValues),
    published,
    share,
  );
});

test("the jackknife has Chambers's values with a constant, and not his wrong ones with a trend", () => {
  const values = (variant, trends, blocks) =>
    Object.values(limitOf("jackknife", variant, [Jackknife, trends], blocks).test(0, "upper").criticalValues);
  assertClose(values(RankCase.RestrictedConstant, 1, 2), [10.05, 12.56, 17.99], 0.01);
  assertClose(values(RankCase.RestrictedConstant, 3, 4), [34.79, 38.5, 46.04], 0.01);
  // These values were simulated from plain random walks of 1,200 steps.
  // The paper prints 56.12, 61.90 and 73.77, and then 41.55, 45.05 and 52.28.
  assertClose(values(RankCase.RestrictedTrend, 3, 2), [47.1, 52.5, 63], 0.02);
  assertClose(values(RankCase.RestrictedTrend, 3, 10), [40.7, 44.3, 51.6], 0.02);
});

// With 3,999 draws, the standard error of each share is at most 0.008.
test.each([
  ["rank", { variant: RankCase.RestrictedTrend, members: [[Trace, 7]] }],
  ["jackknife", { variant: RankCase.RestrictedTrend, blocks: 3, members: [[Jackknife, 2]] }],
  [
    "residual",
    {
      variant: 2,
      members: [
        [DickeyFuller, 1],
        [DickeyFullerGls, 0],
        [VarianceRatio, 0],
        [Stationarity, 1],
      ],
    },
  ],
  [
    "reversed",
    { variant: 1, members: [Reversed, ReversedAugmented, ReversedEfficient].map((family) => [family, 3, 2]) },
  ],
  [
    "integrated",
    {
      variant: 1,
      members: [
        [SelfNormalized, 2, 1],
        [FixedBandwidth, 2, 2],
        [ResidualKernel, 2, 1],
        [IntegratedStationarity, 2],
      ],
    },
  ],
  ["trends", { variant: TrendCase.IntegratedWalkWithTrend, members: [[CommonTrends, 3, 1]] }],
])("a fresh simulation agrees with the %s table", (name, group) => {
  for (const [j, { quantiles }] of runJob(simulateLimits(group, 3999), undefined).entries()) {
    const table = limitOf(name, group.variant, group.members[j], group.blocks);
    assertClose(
      quantiles.map((value) => table.test(value, "lower").pValue),
      PROBABILITIES,
      0.03,
      1,
    );
  }
});
