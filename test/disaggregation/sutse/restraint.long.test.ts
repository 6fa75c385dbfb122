import { expect, test } from "vitest";
import { usMacro } from "../../../bindings/datasets/index.ts";
import {
  aggregate,
  createSeries,
  disaggregate,
  getSeries,
  scoreEstimates,
  slice,
  sutse,
} from "../../../bindings/index.ts";
import { cumulate, range, sum } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { sharedPanel, sharedTest } from "../../support/shared.ts";

const YEARLY = { frequency: "annual", conversion: "mean" };

/** Fits a quarterly series from its annual means, and gives the error as a share of that with no indicator. */
function fitFromYears(quarters, indicators, options) {
  const years = aggregate(quarters, YEARLY);
  const fit = sutse([years, ...indicators], { conversion: "mean", ...options });
  const errorOf = (series) => scoreEstimates(series, quarters).percent.rootMeanSquaredError;
  const alone = disaggregate(years, { frequency: "quarterly", conversion: "mean" }).series;
  return { ...fit, relativeError: errorOf(fit.estimates.series[0]) / errorOf(alone) };
}

async function fredQuarters(from, to, names) {
  const panel = slice(await sharedPanel("fred-qd/2026-02.csv"), { from, to });
  return names.map((name) => getSeries(panel, name));
}

const quarterly = (name, values) => createSeries(values, { name, start: "1980Q1" });

sharedTest("through 2020, GDP from production and payrolls has a restrained cycle, and half the error", async () => {
  const [gdp, ...indicators] = await fredQuarters("1985", "2024", ["GDPC1", "INDPRO", "PAYEMS"]);
  const fit = fitFromYears(gdp, indicators, { trend: "smooth", cycle: true, starts: 1 });
  expect([fit.restrained, fit.warnings]).toEqual([true, []]);
  expect(fit.cycles[0].period).toBeGreaterThanOrEqual(8);
  // Chow and Lin's method has 0.53.
  expect(fit.relativeError).toBeLessThan(0.55);
});

sharedTest.each([[{ restrain: false }], [{ covariances: "full" }]])(
  "with %j an aliased autoregression stays, with a warning",
  async (options) => {
    const [spending, sales] = await fredQuarters("1995", "2024", ["PCECC96", "RSAFSx"]);
    const model = { trend: "drift", autoregression: true, starts: 1 };
    const free = fitFromYears(spending, [sales], { ...model, ...options });
    expect([free.restrained, free.slopes[0] < 0]).toEqual([undefined, true]);
    expect(free.warnings[0]).toMatch(/do not identify/);
    expect(fitFromYears(spending, [sales], model).relativeError).toBeLessThan(1);
  },
);

sharedTest("the free model's peak is no lower than that of the homogeneous one within it", async () => {
  const [gdp, production] = await fredQuarters("1960", "2019", ["GDPC1", "INDPRO"]);
  const height = (options) =>
    fitFromYears(gdp, [production], { trend: "drift", autoregression: true, restrain: false, ...options })
      .logLikelihood;
  const homogeneous = height({ covariances: "homogeneous" });
  expect(height({ starts: 1 })).toBeLessThan(homogeneous);
  expect(height({})).toBeGreaterThan(homogeneous);
});

test.each(["local-linear", "drift", "smooth"])("with a %s trend, consumption helps to estimate GDP", (trend) => {
  const data = slice(usMacro(), { to: "2008" });
  expect(fitFromYears(getSeries(data, "realgdp"), [getSeries(data, "realcons")], { trend }).relativeError).toBeLessThan(
    1,
  );
});

test("an indicator's own noise is kept out of the target", () => {
  const errors = range(6).map((seed) => {
    const random = generator(seed);
    const level = cumulate(random.vector(160)).map((value) => 1000 + value);
    const noisy = level.map((value) => value + 3 * random.normal());
    return fitFromYears(quarterly("y", level), [quarterly("x", noisy)], { trend: "level" }).relativeError;
  });
  // Passing the noise on would double the error.
  expect(sum(errors) / errors.length).toBeLessThan(1.1);
});

test("an indicator that moves a period before the target is named, and one that moves with it is not", () => {
  const random = generator(1);
  const level = cumulate(random.vector(161)).map((value) => 1000 + value);
  const target = quarterly(
    "y",
    level.slice(0, 160).map((value) => value + 0.3 * random.normal()),
  );
  const warningsWith = (values) => fitFromYears(target, [quarterly("x", values)], { trend: "level" }).warnings;
  expect(warningsWith(level.slice(1)).join()).toMatch(/follow "x" with a delay/);
  expect(warningsWith(level.slice(0, 160))).toEqual([]);
});
