import { expect, test } from "vitest";
import { createSeries, pca, slice, transform } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { diagonal, identity, outer, plus, range, rowsOf, scaled, sum, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { fredPanel, sharedReference, sharedTest } from "../../support/shared.ts";

sharedTest("components of FRED-MD match R's prcomp", async () => {
  const reference = sharedReference("pca");
  const result = pca(await fredPanel(), { factors: 8 });
  assertClose(result.means, reference.mean, 1e-13);
  assertClose(result.scales, reference.sd, 1e-13);
  assertClose(result.eigenvalues, reference.eigenvalues, 1e-13);
  assertClose(result.loadings, reference.eigenvectors, 1e-11);
  assertClose(
    rowsOf(result.factors).map((row) => row.slice(0, 3)),
    reference.scores,
    1e-11,
  );
});

test.each([
  [30, 6],
  [8, 25],
])("all components of %i x %i data rebuild them, and are uncorrelated", (periods, series) => {
  const rows = generator(periods).matrix(periods, series);
  const count = Math.min(periods - 1, series);
  const { factors, loadings, means, eigenvalues, varianceShares } = pca(rows, { factors: count, standardize: false });
  const scores = rowsOf(factors);
  assertClose(
    plus(
      outer(scores, loadings),
      rows.map(() => means),
    ),
    rows,
    1e-12,
  );
  assertClose(times(transpose(loadings), loadings), identity(count), 1e-12);
  assertClose(
    scaled(times(transpose(scores), scores), 1 / (periods - 1)),
    diagonal(eigenvalues.slice(0, count)),
    1e-12,
  );
  assertClose(sum(varianceShares), 1, 1e-14);
  assertFails(() => pca(rows, { factors: count + 1 }), "too-many-factors");
});

test("pending transformations are applied, and the periods that they use up are dropped", () => {
  const random = generator(2);
  const levels = range(3).map((k) =>
    createSeries(random.vector(20), { name: `x${k}`, start: "2000Q1", pendingTransformation: "difference" }),
  );
  expect(pca(levels, { factors: 1 })).toEqual(pca(slice(transform(levels), { from: "2000Q2" }), { factors: 1 }));
});

test("a constant series is named", () => {
  assertFails(() => pca({ a: [1, 2, 3], b: [7, 7, 7] }), "constant-series", /"b"/);
});
