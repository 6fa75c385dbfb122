import { expect, test } from "vitest";
import { scoreSparseFactors, sparseBayesianFactors } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { mean } from "../../support/regression.ts";
import { named } from "../../support/slow-vecm.ts";
import { common, loadings, quick, x } from "./sparse-sample.ts";

// This fit finds the true zeros, so its structure is [[14, 3], [3, 9]], and it excludes the last ten series.
const fit = sparseBayesianFactors(named(x), {
  ...quick,
  center: false,
  labels: "random",
  keep: ["loadings", "factors"],
});

test("the true zeros score no error, and the common error is the mean over draws and series of the root mean square", () => {
  const [first, second] = ["factor1", "factor2"].map((name) => {
    const drawnLoadings = range(30).map((i) => fit.samples[`loading[${name}, y${i + 1}]`]);
    const drawnPath = range(200).map((t) => fit.samples[`${name}[row ${t + 1}]`]);
    return (d, i, t) => drawnLoadings[i][d] * drawnPath[t][d];
  });
  const drawnCommon = (d, i, t) => first(d, i, t) + second(d, i, t);
  const error = (d, i) => Math.sqrt(mean(range(200).map((t) => (drawnCommon(d, i, t) - common[i][t]) ** 2)));
  const scores = scoreSparseFactors(fit, { loadings, common });
  expect(scores).toMatchObject({ exclusionError: 0, relativeExclusionError: 0, structureError: 0 });
  assertClose(scores.commonError, mean(range(400).flatMap((d) => range(30).map((i) => error(d, i)))), 1e-10);
});

test("the order of the true factors does not matter", () => {
  expect(scoreSparseFactors(fit, { loadings: loadings.map((row) => row.toReversed()) }).structureError).toBe(0);
});

test("a factor that only the fit or only the truth has counts with all its loadings", () => {
  // Without the second factor, 16 series have no loading, of which the fit excludes 10.
  expect(scoreSparseFactors(fit, { loadings: loadings.map(([first]) => [first]) })).toEqual({
    exclusionError: -6,
    relativeExclusionError: -6 / 16,
    structureError: (3 + 3 + 9) / 4,
  });
  // With a third factor for the last two series, 8 have no loading, and the fit excludes all of those.
  expect(scoreSparseFactors(fit, { loadings: loadings.map((row, i) => [Number(i >= 28), ...row]) })).toEqual({
    exclusionError: 0,
    relativeExclusionError: 0,
    structureError: 2 / 9,
  });
});

test("where every series truly loads, there is no relative exclusion error", () => {
  expect(scoreSparseFactors(fit, { loadings: loadings.map(() => [1, 1]) })).toEqual({
    exclusionError: 0,
    structureError: (16 + 27 + 27 + 21) / 4,
  });
});

test("a truth of another size is refused, and one with no factors is scored", () => {
  assertFails(() => scoreSparseFactors(fit, { loadings: loadings.slice(1) }), "shape-mismatch", /30 series/);
  expect(scoreSparseFactors(fit, { loadings: loadings.map(() => []) })).toEqual({
    exclusionError: -20,
    relativeExclusionError: -20 / 30,
    structureError: (14 + 3 + 3 + 9) / 4,
  });
});
