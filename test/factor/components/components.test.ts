import { describe, expect, test } from "vitest";
import { pca, selectFactors } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { rowsOf, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";
import { deviation, factorPanel, slowComponents, standardized } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { x } from "./block-panel.ts";

describe("gaps", () => {
  const holed = x.map((values, i) =>
    values.map((value, t) => ((7 * t + i) % 11 === 0 || (i === 2 && t < 30) ? null : value)),
  );

  test("are filled with the common component of the filled panel, and the rest is kept", () => {
    const fit = pca(named(holed), { factors: 3 });
    const filled = transpose(rowsOf(fit.filled));
    const { common } = slowComponents(
      filled.map((values) => standardized(values)),
      3,
    );
    assertClose(
      filled,
      holed.map((values, i) =>
        values.map((value, t) => value ?? mean(filled[i]) + deviation(filled[i]) * common[i][t]),
      ),
      1e-5,
      1,
    );
    expect(fit.filling.converged).toBe(true);
    expect(pca(fit.filled, { factors: 3 }).loadings).toEqual(fit.loadings);
  });

  test("do not keep the number of factors from being found", () => {
    const wide = factorPanel(generator(4), 60, 3, 100).x.map((values, i) =>
      values.map((value, t) => ((3 * t + i) % 13 === 0 ? null : value)),
    );
    expect([selectFactors(named(wide)).factors, pca(named(wide)).factors.series.length]).toEqual([3, 3]);
  });

  test("that leave a series too few values are refused", () => {
    assertFails(
      () =>
        pca(
          named(
            x.with(
              1,
              x[1].map((value, t) => (t < 3 ? value : null)),
            ),
          ),
          { factors: 3 },
        ),
      "too-few-rows",
      /"y2" has 3 values/,
    );
  });
});
