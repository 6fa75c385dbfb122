import { describe, expect, test } from "vitest";
import { selectDynamicFactors, spectralDensity } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range, sum } from "../../support/matrix.ts";
import { named } from "../../support/slow-vecm.ts";
import { slowStableChoice } from "../slow-stable-choice.ts";
import { dynamicPanel, spoiled, x } from "./dynamic-panel.ts";

describe("selectDynamicFactors", () => {
  const wide = dynamicPanel(4, 60, 120).x;

  test("the whole panel's path minimizes the criterion of its eigenvalues", () => {
    const { eigenvalues } = spectralDensity(named(wide), { factors: 6, bandwidth: 8 });
    const left = range(7).map(
      (k) =>
        119 / 120 -
        (2 * Math.PI * sum(eigenvalues.map((row, l) => (l > 0 ? 2 : 1) * sum(row.slice(0, k))))) / (17 * 60),
    );
    const m = Math.sqrt(15);
    for (const [penalty, weight] of [
      ["p1", (Math.sqrt(8 / 120) + 1 / 64 + 1 / 60) * Math.log(m)],
      ["p2", m ** -0.5],
      ["p3", Math.log(m) / m],
    ]) {
      const selection = selectDynamicFactors(named(wide), { penalty, seed: 1 });
      assertClose(
        selection.explained,
        left.map((value) => 1 - value / left[0]),
        1e-7,
      );
      expect(selection.path.map(({ factors }) => factors)).toEqual(
        selection.path.map(
          ({ scale }) => range(7).sort((a, b) => Math.log(left[a] / left[b]) + scale * weight * (a - b))[0],
        ),
      );
      expect(selection.factors).toBe(2);
    }
  });

  test.each([1, 4, 30, 100])(
    "takes the first run of %i scales on which the subpanels agree, or else the least variance",
    (stableSteps) => {
      const { factors, stableScales, path } = selectDynamicFactors(named(wide), { stableSteps, seed: 1 });
      expect({ factors, stableScales }).toEqual(slowStableChoice(path, 6, stableSteps));
    },
  );

  test("copies of one series leave no number to choose", () => {
    assertFails(
      () => selectDynamicFactors(named(range(8).map((i) => x[0].map((value) => (i + 1) * value)))),
      "collinear",
      /exactly/,
    );
  });

  test("outliers add a false shock, except in the robust forms", () => {
    expect(
      [false, "wrapping", "ma-genton"].map(
        (robust) => selectDynamicFactors(named(spoiled(wide, 60, 9)), { robust, seed: 1 }).factors,
      ),
    ).toEqual([3, 2, 2]);
  });

  test("says when the subpanels never agree for long enough", () => {
    // The shocks are so strong that no penalty brings the choice below the most that is tried.
    const { stableScales, warnings } = selectDynamicFactors(named(dynamicPanel(4, 60, 120, 0.01).x), {
      maxFactors: 2,
      penalty: "p3",
      stableSteps: 100,
      seed: 1,
    });
    expect([stableScales, warnings.length]).toEqual([undefined, 1]);
    assertFails(() => selectDynamicFactors(named(x.slice(0, 5))), "shape-mismatch", /6 series/);
  });
});
