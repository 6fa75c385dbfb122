import { expect, test } from "vitest";
import { panelFactorIndex } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { range, rowsOf } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf } from "../../support/regression.ts";
import { sharedPanel, sharedTest } from "../../support/shared.ts";
import { COLUMNS, dense, matricesOf, simulate } from "./dense-index.ts";

/** Three indicators share a movement with no persistence, and two others one with a great deal. */
function twoMovements(random) {
  return range(30).flatMap((unit) => {
    let slow = random.normal();
    return range(8).map((year) => {
      slow = 0.95 * slow + Math.sqrt(1 - 0.95 ** 2) * random.normal();
      const quick = random.normal();
      const values = [quick, quick, quick, slow, slow].map((value) => 0.8 * value + 0.6 * random.normal());
      return { unit, year, ...Object.fromEntries(values.map((value, i) => [`y${i}`, value])) };
    });
  });
}

test("of two peaks the search keeps the higher in any order of the indicators, which the paper's start often misses", () => {
  const random = generator(1);
  const indicators = range(5).map((i) => `y${i}`);
  const gains = range(12).map(() => {
    const rows = twoMovements(random);
    const [single, searched, reordered] = [{ starts: 1 }, {}, { indicators: indicators.toReversed() }].map(
      (options) => panelFactorIndex(rows, { unit: "unit", period: "year", indicators, ...options }).logLikelihood,
    );
    assertClose(reordered, searched, 0.01, 1);
    return searched - single;
  });
  expect(Math.min(...gains)).toBeGreaterThanOrEqual(0);
  expect(Math.max(...gains)).toBeGreaterThan(5);
});

test.each([1e-4, 1e4])(
  "without standardizing, an indicator in units of %d changes only its own parameters",
  (factor) => {
    const rows = simulate(2, 20, 8);
    const options = { ...COLUMNS, center: true, standardize: false };
    const fit = panelFactorIndex(rows, options);
    const other = panelFactorIndex(
      rows.map((row) => ({ ...row, a: factor * row.a })),
      options,
    );
    const units = [factor, 1, 1, factor ** 2, 1, 1, 1];
    for (const valuesOf of [estimatesOf, errorsOf])
      assertClose(
        valuesOf(other).map((value, j) => value / units[j]),
        valuesOf(fit),
        1e-3,
      );
    assertClose(rowsOf(other.index), rowsOf(fit.index), 1e-3);
    expect(other.warnings).toEqual([]);
  },
);

test("where an indicator has no noise, its loading still reaches the peak of the joint normal's likelihood", () => {
  // The indicator "a" is the mean of the others, so the index copies it.
  const rows = simulate(1, 3, 14).map((row) => ({ ...row, a: (row.b + row.c) / 2 }));
  const fit = panelFactorIndex(rows, COLUMNS);
  expect(fit.warnings[0]).toMatch(/copies.*noise\[a\]/);
  for (const factor of [0.99, 1.01]) {
    const values = estimatesOf(fit).map((value, j) => (j < 3 ? factor * value : value));
    expect(dense(rows, matricesOf(fit, values)).logLikelihood).toBeLessThan(fit.logLikelihood);
  }
});

sharedTest("for the Arellano-Bond firms in levels, the search converges far above the paper's start", async () => {
  const firms = await sharedPanel("empl-uk.csv", { layout: "rows" });
  const options = { unit: "firm", period: "year", indicators: ["emp", "wage", "capital", "output"] };
  const [single, searched] = [{ starts: 1 }, {}].map((starts) => panelFactorIndex(firms, { ...options, ...starts }));
  expect([single.converged, searched.converged]).toEqual([true, true]);
  expect(searched.logLikelihood).toBeGreaterThan(single.logLikelihood + 100);
});
