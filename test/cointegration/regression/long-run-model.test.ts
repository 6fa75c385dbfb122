import { test } from "vitest";
import { cointegratingRegression, selfNormalizedTest, shinTest } from "../../../bindings/index.ts";
import { assertFails } from "../../support/assert.ts";
import { named } from "../../support/slow-vecm.ts";
import { cut, x, y } from "./slow-fits.ts";

test("bad input is refused by name", () => {
  for (const method of [cointegratingRegression, selfNormalizedTest, shinTest]) {
    assertFails(() => method({ y }), "shape-mismatch", /one regressor/);
    assertFails(() => method({ y, a: x[0], b: x[0] }), "collinear", /"b".*"a"/);
    assertFails(() => method(named(cut([y, ...x], 0, 8))), "too-few-rows", /11/);
    assertFails(() => method({ y, a: x[0].with(5, null) }), "missing-value", /"a".*row 6/);
  }
});
