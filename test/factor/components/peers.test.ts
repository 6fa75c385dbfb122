import { expect, test } from "vitest";
import { pca, rotateFactors, selectFactors } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { rowsOf } from "../../support/matrix.ts";
import { assertEachClose, fieldOf, monthlyEconomy } from "../../support/peers.ts";
import { mean } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";

const { series, components, rotations } = localReference("components");
const baiNg = localReference("bai-ng");

test.each(components)("components from $from (standardized: $standardize) are those of R's prcomp", (expected) => {
  const { from, to, standardize, deviations } = expected;
  const fit = pca(monthlyEconomy(from, to), { factors: 4, standardize });
  expect(fit.names).toEqual(series);
  for (const field of ["means", "eigenvalues", "varianceShares"]) assertClose(fit[field], expected[field], 1e-13);
  assertEachClose(standardize ? fit.scales : fit.variances.map(Math.sqrt), deviations, 1e-12);
  assertClose(fit.loadings, expected.loadings, 1e-11);
  assertClose(rowsOf(fit.factors).slice(-12), expected.lastScores, 1e-11);
});

test.each(baiNg.cases)("the Bai-Ng criteria (standardized: $options.standardize) are statsmodels'", (expected) => {
  const { criteria, selected, factors } = selectFactors(baiNg.data, expected.options);
  for (const [criterion, values] of Object.entries(expected.criteria)) {
    assertClose(criteria[criterion], values, 1e-13);
    expect(selectFactors(baiNg.data, { ...expected.options, criterion }).factors).toBe(expected.selected[criterion]);
  }
  expect([selected, factors]).toEqual([expected.selected, expected.selected.ic2]);
});

// Both searches stop at a gradient of 1e-7, which bounds the loadings' error. The criterion's is its square.
test.each(rotations)("$options.method (normalized: $options.normalize) is GPArotation's", (expected) => {
  const fit = rotateFactors(monthlyEconomy("2003-01", "2019-12"), { factors: 4, tolerance: 1e-7, ...expected.options });
  expect(fit.converged).toBe(true);
  assertClose(fit.criterion, expected.criterion, 1e-12);
  assertClose(fit.loadings, expected.loadings, 1e-6);
  assertClose(fit.correlations, expected.correlations, 1e-6);
  assertClose(rowsOf(fit.factors).slice(-6), expected.lastFactors, 1e-6);
  assertClose(fieldOf(fit.varianceDecomposition, "commonality"), expected.commonalities, 1e-12);
  assertClose(fit.explained, mean(expected.commonalities), 1e-12);
});
