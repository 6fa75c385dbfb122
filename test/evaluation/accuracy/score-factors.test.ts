import { test } from "vitest";
import { scoreFactors } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";

test("the trace ratio is the share of the true factors that the estimates span", () => {
  const truth = { a: [1, 1, 0, 0], b: [0, 0, 3, 0] };
  const scores = scoreFactors({ u: [1, 0, 1, 0], v: [2, 0, -5, 0] }, truth);
  assertClose([scores.traceRatio, scores.rSquared], [10 / 11, 0.5, 1], 1e-14);
  assertFails(() => scoreFactors([1], truth), "shape-mismatch");
});

test("periods with a gap are left out, and factors that cannot be scored are refused", () => {
  // Over the first three periods, the regression of (1, 2, 2) on ones explains 25 / 3 of 9.
  assertClose(scoreFactors([1, 1, 1, null, 5], [1, 2, 2, 7, null]).traceRatio, 25 / 27, 1e-14);
  assertFails(() => scoreFactors({ u: [1, 2, 4], v: [2, 4, 8] }, [1, 0, 1]), "singular");
  assertFails(() => scoreFactors([1, 2, 4], { a: [1, 0, 1], b: [0, 0, 0] }), "constant-series", /"b"/);
});
