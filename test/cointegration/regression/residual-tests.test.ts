import { test } from "vitest";
import { shinTest } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { cumulate, dot } from "../../support/matrix.ts";
import { longRun } from "../../support/slow-vecm.ts";
import { data, dynamic, integrated, kernelMoments, powers } from "./slow-fits.ts";

test("Shin's statistic sums the squared partial sums of the residuals of D-OLS, or of IM-OLS", () => {
  const { residuals } = dynamic(2, 2);
  assertClose(
    shinTest(data, { hacLags: 4 }).statistic,
    dot(cumulate(residuals), cumulate(residuals)) / (85 ** 2 * longRun([residuals], 5)[0][0]),
    1e-10,
  );
  assertClose(
    shinTest(data, { method: "im-ols", hacLags: 4 }).statistic,
    integrated(powers(1)).eta / kernelMoments(powers(1), 5).variance,
    1e-9,
  );
});
