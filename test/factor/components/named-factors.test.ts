import { describe, expect, test } from "vitest";
import { matchFactors, pca, rotateFactors, sparsePca } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { outer, range, scaled, sum, times } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { regress } from "../../support/regression.ts";
import { factorPanel, slowComponents } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { factorsOf, truth, x, z } from "./block-panel.ts";

describe.each([
  ["varimax", (data, options) => rotateFactors(data, options)],
  ["quartimin", (data, options) => rotateFactors(data, { method: "quartimin", ...options })],
  ["sparse", sparsePca],
])("%s factors", (name, method) => {
  test.each([true, false])("have unit variance, and shares that are R-squareds (standardized: %s)", (standardize) => {
    const fit = method(named(x), { factors: 3, standardize });
    const f = factorsOf(fit);
    assertClose(scaled(outer(f, f), 1 / 79), fit.correlations, 1e-12);
    assertClose(
      fit.correlations.map((row, k) => row[k]),
      [1, 1, 1],
      1e-12,
    );
    const explained = (on, y) => 1 - sum(regress(on, y).residuals.map((e) => e * e)) / 79;
    assertClose(
      fit.varianceDecomposition.map(({ commonality, shares, adjustedShares }) => [commonality, shares, adjustedShares]),
      z.map((y) => [
        explained(f, y),
        f.map((one) => explained([one], y)),
        range(3).map((k) => explained(f, y) - explained(f.toSpliced(k, 1), y)),
      ]),
      1e-10,
    );
    if (name !== "sparse" && standardize) assertClose(times(fit.loadings, f), slowComponents(z, 3).common, 1e-10);
  });

  test("recover a block structure that the components hide", () => {
    const error = (fit) => matchFactors(fit, { loadings: truth }).meanAbsoluteError;
    expect(error(method(named(x), { factors: 3 }))).toBeLessThan(0.5 * error(pca(named(x), { factors: 3 })));
  });

  test("come from more series than periods, and from data with gaps", () => {
    const wide = factorPanel(generator(2), 40, 2, 15).x;
    const fit = method(named(wide.with(3, wide[3].with(4, null))), { factors: 2 });
    expect([fit.explained > 0.5 && fit.explained < 1, fit.warnings[0]]).toEqual([
      true,
      expect.stringContaining("1 missing value"),
    ]);
    assertFails(() => method(named(wide), { factors: 15 }), "too-many-factors");
  });
});
