import { test } from "vitest";
import { createSeries, stl } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { localReference } from "../../support/shared.ts";

const { y, cases } = localReference("stl");

test.each(cases)(
  "STL with the window $seasonalWindow (robust: $robust) matches statsmodels",
  ({ trend, seasonal, ...options }) => {
    const found = stl(createSeries(y, { start: "2000Q1" }), options);
    assertClose([found.trend.values, found.seasonal.values], [trend, seasonal], 1e-9);
  },
);

test("it needs a period, and two cycles", () => {
  assertFails(() => stl(y), "missing-option");
  assertFails(() => stl(y, { period: 24 }), "too-few-rows");
});
