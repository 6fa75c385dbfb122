import { expect, test } from "vitest";
import { getSeries, identifiedFactorModel, periods, sparseBayesianFactors } from "../../../bindings/index.ts";
import { sharedPanel, sharedTest } from "../../support/shared.ts";
import { before2020, correlation, monthly } from "./panels.ts";

function expectPlungeInApril2020({ factors }) {
  const [factor] = factors.series;
  const largest = Math.max(...factor.values.map(Math.abs));
  expect(factor.values[periods(factor).indexOf("2020-04")]).toBe(-largest);
}

test("with no options, the sparse model converges on the built-in levels through 2020, with three factors", () => {
  const fit = sparseBayesianFactors(monthly, { seed: 1 });
  expect(fit.rHat).toBeLessThan(1.05);
  expect([fit.factors.series.length, fit.redundant]).toEqual([3, []]);
  expectPlungeInApril2020(fit);
});

test("with no options, the identified factor is the business cycle, and 2020 leaves its persistence alone", () => {
  const [early, whole] = [before2020, monthly].map((data) => identifiedFactorModel(data, { seed: 1 }));
  expect([early.warnings, whole.rHat < 1.05]).toEqual([[], true]);
  expect(correlation(early.factors.series[0].values, getSeries(before2020, "PAYEMS").values)).toBeGreaterThan(0.9);
  // With the extreme values kept, the slope is about zero.
  expect(Math.min(early.lagMatrices[0][0][0], whole.lagMatrices[0][0][0])).toBeGreaterThan(0.5);
  expectPlungeInApril2020(whole);
});

test("a log Bayes factor repeats within its stated error", () => {
  const options = { compare: [{ factors: 2 }], burnIn: 300, draws: 250, thin: 1 };
  const [first, second] = [1, 2].map((seed) => identifiedFactorModel(before2020, { ...options, seed }).comparison[0]);
  const error = Math.hypot(first.bayesFactorError, second.bayesFactorError);
  expect(error).toBeLessThan(2);
  expect(Math.abs(first.logBayesFactor - second.logBayesFactor)).toBeLessThan(3 * error);
});

sharedTest("three identified factors converge on a FRED-MD file as it comes", async () => {
  const fit = identifiedFactorModel(await sharedPanel("fred-md/2024-12.csv"), { factors: 3, seed: 1 });
  expect(fit.rHat).toBeLessThan(1.05);
  expect(fit.warnings.join()).toMatch(/leaves out "2020-04"/);
});
