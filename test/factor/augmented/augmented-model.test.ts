import { expect, test } from "vitest";
import { factorForecast, factorRegression, selectFactorSubset } from "../../../bindings/index.ts";
import { assertFails } from "../../support/assert.ts";
import { data, MODEL, w, x, y } from "./augmented-sample.ts";

test.each(Object.entries({ factorRegression, factorForecast, selectFactorSubset }))(
  "%s refuses bad input by name",
  (_, method) => {
    const holed = { ...data, y3: x[2].with(5, null) };
    assertFails(() => method(holed, MODEL), "missing-value", /"y3".*row 6.*fillGaps/);
    expect(method(holed, { ...MODEL, fillGaps: true, draws: 39 }).warnings).toEqual([
      expect.stringContaining("filled"),
    ]);
    assertFails(() => method({ ...data, y: y.with(5, null) }, { ...MODEL, fillGaps: true }), "missing-value", /"y"/);
    assertFails(() => method({ ...data, v: w }, { ...MODEL, regressors: ["w", "v"] }), "collinear", /"v".*"w"/);
    assertFails(() => method(data, { ...MODEL, factors: 33 }), "too-many-factors");
    assertFails(() => method(data, { ...MODEL, horizon: 44 }), "too-few-rows");
  },
);
