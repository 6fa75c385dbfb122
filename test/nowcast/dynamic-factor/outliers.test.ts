import { expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { dynamicFactorModel, nowcast, slice, update } from "../../../bindings/index.ts";
import { example, mapSeries, ONE_FACTOR } from "./cases.ts";

test("one is left out of scaling and estimation, and the nowcast still conditions on it", () => {
  const { data } = example(5, ONE_FACTOR, 239, 0);
  const at = (value) => mapSeries(data, (old, j, t) => (j === 0 && t === 238 ? value : old));
  const [spiked, blank] = [nowcast(at(500)), nowcast(at(Number.NaN))];
  expect(spiked.model.omitted).toEqual([{ series: "m0", period: "2019-11", value: 500, reason: "extreme" }]);
  expect(spiked.model).toMatchObject({
    parameters: blank.model.parameters,
    scales: blank.model.scales,
    logLikelihood: blank.model.logLikelihood,
  });
  expect(spiked.estimate).toBe(update(blank, at(500)).estimate);
  expect(spiked.estimate).not.toBeCloseTo(blank.estimate, 1);
  expect(spiked.warnings.join()).toMatch(/1 in 2019-11/);
  expect(dynamicFactorModel(at(500), { outliers: "keep" }).omitted).toEqual([]);
});

test("2020 barely moves the parameters, and its second quarter is deeply negative", () => {
  const [before, after] = ["2019-12", "2022-09"].map((to) =>
    dynamicFactorModel(slice(usEconomy(), { to }), { factors: 1 }),
  );
  const keep = dynamicFactorModel(usEconomy(), { factors: 1, outliers: "keep" });
  expect(after.omitted.filter(({ series }) => series === "GDPC1").map(({ period }) => period)).toEqual([
    "2020Q2",
    "2020Q3",
  ]);
  expect(after.scales[0] / before.scales[0]).toBeLessThan(1.15);
  expect(keep.scales[0] / before.scales[0]).toBeGreaterThan(1.8);
  const spring = usEconomy().series.map((series) =>
    slice(series, { to: series.calendar.frequency === "monthly" ? "2020-05" : "2020Q1" }),
  );
  expect(nowcast(spring)).toMatchObject({ period: "2020Q2", estimate: expect.toSatisfy((growth) => growth < -15) });
});
