import { expect, test } from "vitest";
import { usMacro } from "../../../bindings/datasets/index.ts";
import { createSeries, disaggregate, getSeries, slice } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { assertEachClose } from "../../support/peers.ts";
import { errorsOf, estimatesOf } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";

const quarters = slice(usMacro(), { from: "1960Q1", to: "1979Q4" });
const cases = localReference("disaggregation").cases.map((one) => [one.options, one.peer, one]);
/** The normal distribution's quantile at 0.975. */
const Z_95 = 1.959963984540054;

test.each(cases)("%j matches %s", (options, _, { annual, indicator, ...expected }) => {
  const target = createSeries(annual, { name: "target", start: "1960", frequency: "annual" });
  const fit = disaggregate(target, { indicators: getSeries(quarters, indicator), ...options });
  // A search finds a peak to about the root of the machine's precision, and all else moves with rho.
  const tolerance = expected.rho !== undefined && options.rho === undefined ? 1e-6 : 1e-11;
  assertClose(fit.series.values, expected.values, tolerance);
  if (expected.rho === undefined) expect(fit.rho).toBeUndefined();
  else assertClose(fit.rho, expected.rho, tolerance, 1);
  if (!expected.estimates) {
    expect([fit.coefficients, fit.logLikelihood]).toEqual([[], undefined]);
    return;
  }
  assertEachClose([estimatesOf(fit), errorsOf(fit)], [expected.estimates, expected.errors], tolerance);
  assertClose(fit.logLikelihood, expected.logLikelihood, tolerance);
  assertClose(
    fit.coefficients.map(({ interval }) => interval),
    expected.estimates.map((estimate, j) => [-1, 1].map((side) => estimate + side * Z_95 * expected.errors[j])),
    tolerance,
  );
});
