import { expect } from "vitest";
import { selectDynamicFactors, slice } from "../../../bindings/index.ts";
import { fredPanel, sharedTest } from "../../support/shared.ts";

sharedTest("on FRED-MD the number of shocks depends neither on the seed nor on the order of the series", async () => {
  const panel = slice(await fredPanel(), { to: "2009-03" });
  const bySeed = (options) =>
    [1, 2, 3, 4].map((seed) => selectDynamicFactors(panel, { robust: true, seed, ...options }));
  expect(new Set(bySeed({ orderings: 1 }).map(({ factors }) => factors)).size).toBeGreaterThan(1);
  const reversed = selectDynamicFactors(panel.series.toReversed(), { robust: true, seed: 5 });
  for (const { factors, votes, path, stableScales } of bySeed({})) {
    expect([factors, votes]).toEqual([reversed.factors, reversed.votes]);
    expect(votes[factors]).toBe(Math.max(...votes));
    expect(path.find(({ scale }) => scale === stableScales[0])).toMatchObject({ factors, variance: 0 });
  }
});

sharedTest("a warning says when fewer than two thirds of the orderings agree", async () => {
  const panel = await fredPanel();
  const doubts = ["1970", "1980", "1990", "2000", "2010"].map((from) => {
    const { factors, votes, warnings } = selectDynamicFactors(slice(panel, { from }), { orderings: 5, seed: 1 });
    expect(/in doubt/.test(warnings.join())).toBe(votes?.[factors] < 4);
    return warnings.length > 0;
  });
  expect(new Set(doubts).size).toBe(2);
});
