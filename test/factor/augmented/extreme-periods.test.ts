import { expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { factorForecast, getSeries, slice, transform } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { named } from "../../support/slow-vecm.ts";
import { x, y } from "./augmented-sample.ts";

const OPTIONS = { outcome: "y", factors: 2, draws: 0, seed: 1 };
const AT = 30;
/** The outcome and the first `count` predictors, with the value in one period replaced. */
const withValue = (count, replacement) => ({
  y: y.with(AT, replacement(y)),
  ...named(x.map((values, i) => (i < count ? values.with(AT, replacement(values)) : values))),
});

test("where many series are extreme at once, each such value becomes its series' nearest ordinary one", () => {
  const fit = factorForecast(
    withValue(8, () => -1000),
    OPTIONS,
  );
  const byHand = withValue(8, (values) => Math.min(...values.toSpliced(AT, 1)));
  expect(fit.forecasts).toEqual(factorForecast(byHand, { ...OPTIONS, outliers: "keep" }).forecasts);
  expect(fit.warnings[0]).toMatch(/9 of the 33 series are extreme in row 31/);
  expect(fit.history.series[0].values[AT]).toBe(-1000);
});

test("a few extreme values are left as they are", () => {
  const data = withValue(2, () => -1000);
  expect(factorForecast(data, OPTIONS)).toEqual(factorForecast(data, { ...OPTIONS, outliers: "keep" }));
});

test("2020 does not widen the later forecasts of payrolls many times over", () => {
  const monthly = transform(usEconomy().series.filter(({ calendar }) => calendar.frequency === "monthly"));
  const [before, after] = ["2019-12", "2022-05"].map(
    (to) => factorForecast(slice(monthly, { from: "2003", to }), { outcome: "PAYEMS", draws: 0 }).forecasts[0],
  );
  expect(after.standardError).toBeLessThan(2 * before.standardError);
  const [actual] = slice(getSeries(monthly, "PAYEMS"), { from: "2022-06" }).values;
  assertClose(after.estimate / actual, 1, 0.5);
});
