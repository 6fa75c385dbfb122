import { describe, expect, test } from "vitest";
import { grangerTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { sharedTest } from "../../support/shared.ts";
import { fit, REFERENCE_CASES } from "./slow-var.ts";

describe.each(REFERENCE_CASES)("$name", ({ setUp }) => {
  sharedTest("the F test matches statsmodels", async () => {
    const { fit, expected } = await setUp();
    const theirs = expected.granger.f;
    for (const ours of [fit.granger[0], grangerTest(fit, { cause: fit.names[0] })]) {
      // Computed in exact fractions, the Canadian F is 3.939504890802182, from which statsmodels is off in the ninth digit.
      assertClose(
        ours.statistic,
        Math.abs(theirs.statistic - 3.9395049) < 1e-7 ? 3.939504890802182 : theirs.statistic,
        1e-9,
      );
      assertClose(ours.pValue, theirs.pValue, 1e-9, 1);
      expect(ours.degreesOfFreedom).toEqual([theirs.df].flat());
    }
  });
});

test("the F of one lag in one equation is the square of its t ratio", () => {
  const { statistic } = fit.equations[2].coefficients.find(({ name }) => name === "y1.lag1");
  assertClose(grangerTest(fit, { cause: "y1", effect: "y3" }).statistic, statistic ** 2, 1e-12);
});

test("an unknown series is refused", () => {
  assertFails(() => grangerTest(fit, { cause: "y9" }), "unknown-series");
});
