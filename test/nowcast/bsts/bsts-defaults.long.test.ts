import { expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { bsts, selectSeries, slice } from "../../../bindings/index.ts";

const NAMES = ["GDPC1", "PAYEMS", "INDPRO", "HOUST"];
const known = (quarter, month) =>
  selectSeries(usEconomy(), NAMES).series.map((series) =>
    slice(series, { to: series.name === "GDPC1" ? quarter : month }),
  );

test.each(["horseshoe", "original"])("%s converges on US data, and 2020 leaves its errors as they were", (method) => {
  const [before, after] = [known("2019Q3", "2019-12"), known("2021Q1", "2021-06")].map((data) =>
    bsts(data, { target: "GDPC1", method, seed: 1 }),
  );
  expect([before.warnings, after.warnings.length]).toEqual([[], 1]);
  expect(after.omittedPeriods).toEqual(expect.arrayContaining(["2020Q2", "2020Q3"]));
  const [lower, upper] = before.deviations[0].interval;
  expect([lower < after.deviations[0].estimate, after.deviations[0].estimate < upper]).toEqual([true, true]);
});

test("the nowcasts follow the collapse of 2020Q2 and the rebound, whose intervals hold the outcomes", () => {
  const [fall, rise] = [known("2020Q1", "2020-06"), known("2020Q2", "2020-09")].map((data) =>
    bsts(data, { target: "GDPC1", seed: 1 }),
  );
  expect(fall.warnings[0]).toMatch(/extrapolates.*"PAYEMS".*2020Q2/);
  expect([fall.estimate < 0, fall.interval[0] < -29.9, rise.estimate > 8, rise.interval[1] > 35.3]).toEqual([
    true,
    true,
    true,
    true,
  ]);
});
