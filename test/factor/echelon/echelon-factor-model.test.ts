import { expect, test } from "vitest";
import { usEconomy } from "../../../bindings/datasets/index.ts";
import { echelonFactorModel, kalmanFilter, slice, transform } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { build, diagonal, identity } from "../../support/matrix.ts";
import { named } from "../../support/slow-vecm.ts";
import { companion, sideBySide, structure, x, z } from "./echelon-sample.ts";

function likelihoodOf({ lagMatrices, loadingMatrices, shockCovariance, noiseVariances }) {
  const system = {
    design: sideBySide(loadingMatrices, 2),
    observationCovariance: diagonal(noiseVariances),
    transition: companion(lagMatrices, 2),
    selection: build(4, 2, (i, j) => Number(i === j)),
    stateCovariance: shockCovariance,
  };
  return kalmanFilter(named(z), { system }).logLikelihood;
}

test.each(["common", "diagonal"])(
  "with %s noise the fit has the Kalman filter's likelihood, keeps its zeros, and is a peak",
  (noise) => {
    const path = [];
    const fit = echelonFactorModel(named(x), {
      ...structure,
      noise,
      tolerance: 1e-12,
      start: "components",
      onProgress: ({ logLikelihood }) => path.push(logLikelihood),
    });
    assertClose(fit.logLikelihood, likelihoodOf(fit), 1e-12);
    expect(path.every((value, j) => j === 0 || value > path[j - 1])).toBe(true);
    expect([
      fit.loadingMatrices[0].slice(0, 2),
      fit.lagMatrices[0][0][1],
      fit.lagMatrices[1].map((row) => row[0]),
      fit.parameterCount,
    ]).toEqual([identity(2), 0, [0, 0], 49]);
    // A parabola through three likelihoods says how much moving one parameter could gain. That is not quite zero, since
    // the M-step leaves out the first state's density, which is worth a few thousandths here.
    for (const [field, lag, i, j] of [
      ["lagMatrices", 0, 1, 0],
      ["lagMatrices", 1, 0, 1],
      ["lagMatrices", 0, 1, 1],
      ["loadingMatrices", 1, 0, 1],
      ["loadingMatrices", 0, 7, 0],
    ]) {
      const [below, above] = [-1e-3, 1e-3].map(
        (step) =>
          likelihoodOf({
            ...fit,
            [field]: fit[field].with(
              lag,
              fit[field][lag].with(i, fit[field][lag][i].with(j, fit[field][lag][i][j] + step)),
            ),
          }) - fit.logLikelihood,
      );
      expect((above - below) ** 2 / (-8 * (above + below))).toBeLessThan(0.01);
    }
  },
);

test("the subspace start is near the peak that components reach, and the search finds the true indices", () => {
  const options = { ...structure, noise: "diagonal" };
  const [subspace, components] = ["subspace", "components"].map((start) =>
    echelonFactorModel(named(x), { ...options, start }),
  );
  assertClose(subspace.logLikelihood, components.logLikelihood, 0.1, 1);
  const [first, plain] = ["subspace", "components"].map(
    (start) => echelonFactorModel(named(x), { ...options, start, starts: 3, maxIterations: 0 }).logLikelihood,
  );
  expect(first).toBeGreaterThan(plain);
  expect(echelonFactorModel(named(x), { factors: 2, staticFactors: 4, noise: "diagonal" }).kroneckerIndices).toEqual([
    1, 2,
  ]);
});

test("the default search counts the first state, so the Kalman filter's likelihood has no slope at its end", () => {
  const fit = echelonFactorModel(named(x), { ...structure, tolerance: 1e-14 });
  assertClose(fit.logLikelihood, likelihoodOf(fit), 1e-12);
  expect([fit.loadingMatrices[0].slice(0, 2), fit.lagMatrices[0][0][1]]).toEqual([identity(2), 0]);
  const moved = (matrix, i, j, step) => matrix.with(i, matrix[i].with(j, matrix[i][j] + step));
  const slopes = [
    (step) => ({ lagMatrices: fit.lagMatrices.with(0, moved(fit.lagMatrices[0], 0, 0, step)) }),
    (step) => ({ lagMatrices: fit.lagMatrices.with(1, moved(fit.lagMatrices[1], 1, 1, step)) }),
    (step) => ({ loadingMatrices: fit.loadingMatrices.with(1, moved(fit.loadingMatrices[1], 0, 1, step)) }),
    (step) => ({ shockCovariance: moved(fit.shockCovariance, 1, 1, step) }),
  ].map((change) => (likelihoodOf({ ...fit, ...change(1e-5) }) - likelihoodOf({ ...fit, ...change(-1e-5) })) / 2e-5);
  assertClose(slopes, [0, 0, 0, 0], 0.01, 1);
});

test("on real data, where starts end far apart, the search converges at least as high as any, with any seed", () => {
  const monthly = usEconomy().series.filter(({ calendar }) => calendar.frequency === "monthly");
  const panel = slice(transform(monthly), { from: "2003", to: "2019" });
  const fitWith = (options) =>
    echelonFactorModel(panel, { anchors: ["INDPRO", "CPIAUCSL"], kroneckerIndices: [1, 1], ...options });
  const single = ["components", "subspace"].map((start) => fitWith({ start }).logLikelihood);
  expect(Math.abs(single[0] - single[1])).toBeGreaterThan(10);
  const searches = [0, 1].map((seed) => fitWith({ seed }));
  expect(searches.map(({ warnings }) => warnings)).toEqual([[], []]);
  expect(searches[0].logLikelihood).toBeGreaterThan(Math.max(...single));
  assertClose(searches[1].logLikelihood, searches[0].logLikelihood, 0.01, 1);
});

test("bad input is refused by name", () => {
  assertFails(() => echelonFactorModel(named(x), { kroneckerIndices: [2, 1] }), "invalid-option", /must not fall/);
  assertFails(
    () => echelonFactorModel(named(x), { kroneckerIndices: [1, 1], anchors: "y3" }),
    "invalid-option",
    /2 series/,
  );
  assertFails(() => echelonFactorModel(named(x.with(1, x[0])), structure), "singular", /collinear/);
  assertFails(() => echelonFactorModel(named(x.map((values) => values.slice(0, 9))), structure), "too-few-rows");
});
