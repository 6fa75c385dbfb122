import { expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { factorForecast, getSeries, slice, transform } from "../../../bindings/index.ts";
import { sum } from "../../support/matrix.ts";
import { named } from "../../support/slow-vecm.ts";
import { x, y } from "./augmented-sample.ts";

const OPTIONS = { outcome: "y", factors: 2, draws: 0, seed: 1 };
const AT = 30;
/** The outcome and the first `count` predictors, with the value in one period replaced. */
const withValue = (count, replacement) => ({
  y: y.with(AT, replacement(y)),
  ...named(x.map((values, i) => (i < count ? values.with(AT, replacement(values)) : values))),
});

test("where many series are extreme at once, each series is held to its range away from that period", () => {
  const fit = factorForecast(
    withValue(8, () => -1000),
    OPTIONS,
  );
  const held = (values) => {
    const calm = values.toSpliced(AT - 1, 5);
    return values.map((value) => Math.min(Math.max(value, Math.min(...calm)), Math.max(...calm)));
  };
  const byHand = Object.fromEntries(
    Object.entries(withValue(8, () => -1000)).map(([name, values]) => [name, held(values)]),
  );
  expect(fit.forecasts).toEqual(factorForecast(byHand, { ...OPTIONS, outliers: "keep" }).forecasts);
  expect(fit.warnings[0]).toMatch(/9 of the 33 series are extreme in row 31/);
  expect(fit.history.series[0].values[AT]).toBe(-1000);
});

test("a few extreme values are left as they are", () => {
  const data = withValue(2, () => -1000);
  expect(factorForecast(data, OPTIONS)).toEqual(factorForecast(data, { ...OPTIONS, outliers: "keep" }));
});

test("after 2020, payrolls are forecast better than by an autoregression, or with the extreme values kept", () => {
  const monthly = transform(usEconomy().series.filter(({ calendar }) => calendar.frequency === "monthly"));
  const squares = (options) =>
    sum(
      ["2021-02", "2021-05", "2021-08", "2021-11", "2022-02", "2022-05"].map((to) => {
        const past = slice(monthly, { from: "2003", to });
        const [{ estimate, period }] = factorForecast(past, { outcome: "PAYEMS", draws: 0, ...options }).forecasts;
        return (estimate - slice(getSeries(monthly, "PAYEMS"), { from: period }).values[0]) ** 2;
      }),
    );
  expect(squares({})).toBeLessThan(Math.min(squares({ factors: 0 }), squares({ outliers: "keep" })));
});
