import { expect } from "vitest";
import { selectDynamicFactors, slice, transform } from "../../../bindings/index.ts";
import { sharedPanel, sharedTest } from "../../support/shared.ts";

async function completeSeries(from, to) {
  const { series } = slice(transform(await sharedPanel("fred-md/2026-02.csv")), { from, to });
  return series.filter(({ values }) => values.every(Number.isFinite));
}

sharedTest("on FRED-MD the number of shocks depends neither on the seed nor on the order of the series", async () => {
  const panel = await completeSeries("1960-03", "2009-03");
  const bySeed = (options) => [1, 2, 3].map((seed) => selectDynamicFactors(panel, { robust: true, seed, ...options }));
  expect(new Set(bySeed({ orderings: 1 }).map(({ factors }) => factors)).size).toBeGreaterThan(1);
  const reversed = selectDynamicFactors(panel.toReversed(), { robust: true, seed: 5 });
  for (const { factors, votes, path, stableScales } of bySeed({})) {
    expect([factors, votes]).toEqual([reversed.factors, reversed.votes]);
    expect(votes[factors]).toBe(Math.max(...votes));
    expect(path.find(({ scale }) => scale === stableScales[0])).toMatchObject({ factors, variance: 0 });
  }
});

sharedTest("a warning says when fewer than two thirds of the orderings agree", async () => {
  const panel = await completeSeries("1985", "2024");
  const [split, clear] = [false, true].map((robust) => selectDynamicFactors(panel, { robust, seed: 1 }));
  expect([split, clear].map(({ votes, factors }) => votes[factors] < (2 / 3) * 11)).toEqual([true, false]);
  expect([split.warnings[0], clear.warnings]).toEqual([expect.stringMatching(/in doubt: 11 orderings/), []]);
});
