import { expect, test } from "vitest";
import { pca, rotateFactors } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { sum, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { fredPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import { deviation, factorPanel } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";

sharedTest.each([
  ["varimax", {}],
  ["varimaxKaiser", { normalize: true }],
  ["quartimin", { method: "quartimin" }],
])("%s matches GPArotation", async (key, options) => {
  const expected = sharedReference("rotation")[key];
  const fit = rotateFactors(pca(await fredPanel(), { factors: 4 }), options);
  assertClose(fit.loadings, expected.loadings, 1e-5);
  assertClose(fit.criterion, expected.criterion, 1e-9);
  expect(fit.converged).toBe(true);
});

test("random starts never do worse, and no small rotation improves varimax", () => {
  const data = named(factorPanel(generator(3), 12, 5, 60).x);
  const [plain, restarted] = [0, 20].map((starts) => rotateFactors(data, { factors: 5, starts, seed: 1 }));
  expect(restarted.criterion).toBeLessThanOrEqual(plain.criterion);
  const criterion = (loadings) =>
    -sum(transpose(loadings).map((column) => 11 * deviation(column.map((value) => value * value)) ** 2)) / 4;
  assertClose(plain.criterion, criterion(plain.loadings), 1e-12);
  for (const angle of [-0.01, 0.01]) {
    const rotated = plain.loadings.map(([a, b, ...rest]) => [
      a * Math.cos(angle) + b * Math.sin(angle),
      b * Math.cos(angle) - a * Math.sin(angle),
      ...rest,
    ]);
    expect(criterion(rotated)).toBeGreaterThan(plain.criterion);
  }
});
