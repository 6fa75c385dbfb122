import { test } from "vitest";
import { toRows } from "../../../bindings/engine/dense.ts";
import { toScaledPanel } from "../../../bindings/factor/components/scaled-panel.ts";
import { assertClose } from "../../support/assert.ts";
import { mean } from "../../support/regression.ts";
import { deviation } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { x } from "./block-panel.ts";

test.each([
  [{}, mean, deviation],
  [{ standardize: false }, mean, () => 1],
  [{ center: false }, () => 0, () => 1],
])("with %j, each series is its values less the mean, over the scale", (options, meanOf, scaleOf) => {
  const panel = toScaledPanel("test", named(x), options);
  const expected = x.map((values) => values.map((value) => (value - meanOf(values)) / scaleOf(values)));
  assertClose(toRows(panel.x), expected, 1e-13);
  assertClose(
    [panel.described.means, panel.described.scales],
    [x.map((values) => meanOf(values)), x.map((values) => scaleOf(values))],
    1e-13,
  );
  assertClose(
    panel.variances,
    expected.map((values) => deviation(values) ** 2),
    1e-13,
  );
});
