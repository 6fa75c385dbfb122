import { expect, test } from "vitest";
import { panelFactorIndex } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { errorsOf } from "../../support/regression.ts";
import { COLUMNS, simulate } from "./dense-index.ts";
import { DESIGNS, study } from "./gap-designs.js";

test.each(["balanced", "all three"])(
  "standardized indicators in the design %j have errors that match the estimates' spread",
  (design) => {
    const replications = 200;
    // The bound is 3.5 standard errors of a simulated standard deviation.
    for (const { error, deviation } of study(DESIGNS[design], replications, 50, { starts: 1 }).parameters)
      expect(Math.abs(error / deviation - 1)).toBeLessThan(3.5 / Math.sqrt(2 * replications));
  },
);

test.each(["units", "parametric"])(
  "the %s bootstrap standardizes its draws, so it agrees with the delta method",
  (scheme) => {
    const rows = simulate(3, 100, 8);
    const [plain, drawn] = [{}, { scheme, draws: 199, seed: 1 }].map((options) =>
      panelFactorIndex(rows, { ...COLUMNS, center: true, ...options }),
    );
    assertClose(
      errorsOf(drawn).map((error, j) => error / errorsOf(plain)[j]),
      range(7).fill(1),
      0.25,
    );
  },
);
