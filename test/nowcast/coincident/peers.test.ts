import { test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { coincidentIndex, createSeries, getSeries, slice } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { estimatesOf } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";

const { monthly, cases } = localReference("coincident");

/** Growth in percent from 2000 to 2019. */
function growthOf(name, before, start) {
  const { values } = slice(getSeries(usEconomy(), name), { from: before, to: "2019" });
  return createSeries(
    values.slice(1).map((value, t) => 100 * Math.log(value / values[t])),
    { name, start },
  );
}

test.each(cases)("the $likelihood likelihood peaks where statsmodels' does", ({ likelihood, ...expected }) => {
  const growth = [
    growthOf("GDPC1", "1999Q4", "2000Q1"),
    ...monthly.map((name) => growthOf(name, "1999-12", "2000-01")),
  ];
  const fit = coincidentIndex(growth, { input: "growth", likelihood, rivals: false, outliers: "keep" });
  assertClose(fit.logLikelihood, expected.logLikelihood, 1e-8, 1);
  assertClose(estimatesOf(fit), expected.estimates, 1e-5, 1);
  assertClose(
    fit.factor.values.filter((_, t) => t % 6 === 0),
    expected.factor,
    1e-5,
  );
});
