import { expect, test } from "vitest";
import { createSeries, pca, selectFactors, slice, transform } from "../../../bindings/index.ts";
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

sharedTest("Bai-Ng criteria of FRED-MD match dfms", async () => {
  const [reference, { criteria, selected, factors }] = [sharedReference("bai-ng"), selectFactors(await fredPanel())];
  assertClose(transpose(Object.values(criteria).slice(0, 3)).slice(1), reference.criteria, 1e-12);
  expect([factors, ...Object.values(selected).slice(0, 3)]).toEqual([7, ...reference.selected]);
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

test("the criteria find three strong factors, and none in noise", () => {
  const random = generator(1);
  const noise = random.matrix(150, 100);
  const data = plus(noise, outer(random.matrix(150, 3), random.matrix(100, 3)));
  expect([selectFactors(data).factors, pca(data).factors.series.length, selectFactors(noise).factors]).toEqual([
    3, 3, 0,
  ]);
});

test("pending transformations are applied, and the periods that they use up are dropped", () => {
  const random = generator(2);
  const levels = range(3).map((k) =>
    createSeries(random.vector(20), { name: `x${k}`, start: "2000Q1", pendingTransformation: "difference" }),
  );
  expect(pca(levels, { factors: 1 })).toEqual(pca(slice(transform(levels), { from: "2000Q2" }), { factors: 1 }));
});

test("constants and short samples are named", () => {
  assertFails(() => pca({ a: [1, 2, 3], b: [7, 7, 7] }), "constant-series", /"b"/);
  assertFails(() => selectFactors({ a: [1, 2], b: [2, 1] }), "too-few-rows");
  assertFails(() => selectFactors(generator(1).matrix(9, 4), { maxFactors: 4 }), "too-many-factors");
});
