import { test } from "vitest";
import { engleGranger } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { estimatesOf } from "../../support/regression.ts";
import { data, reference, SIMULATION_ERROR, TERMS, walk } from "../../timeseries/unit-root/cases.ts";

test.each(reference.engleGranger)(
  "Engle-Granger on $x matches statsmodels and gretl",
  ({ y, x, trend, statsmodels, gretl }) => {
    const result = engleGranger(data, { outcome: y, regressors: x, deterministic: TERMS[trend], differenceLags: 4 });
    assertClose(result.statistic, statsmodels.statistic, 1e-9);
    assertClose(result.pValue, gretl.pValue, SIMULATION_ERROR, 1);
    const estimates = estimatesOf(result);
    assertClose([...estimates.slice(-x.length), ...estimates.slice(0, -x.length)], statsmodels.coefficients, 1e-9);
  },
);

test("series that are the same are refused", () => {
  assertFails(() => engleGranger({ a: walk, b: walk }), "collinear");
});
