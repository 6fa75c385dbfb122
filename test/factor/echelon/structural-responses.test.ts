import { expect, test } from "vitest";
import { echelonFactorModel, impulseResponse, staticFactorModel } from "../../../bindings/index.ts";
import { cholesky } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { cumulate, identity, range, times } from "../../support/matrix.ts";
import { deviation } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { responsesOf, structure, trueResponses, x } from "./echelon-sample.ts";

test("responses are k(L) times the Cholesky factor, in the series' units; bands hold the truth", () => {
  const fit = echelonFactorModel(named(x), { ...structure, noise: "diagonal" });
  const expected = responsesOf([identity(2), ...fit.lagMatrices], fit.loadingMatrices, 7).map((matrix) =>
    times(matrix, cholesky(fit.shockCovariance)),
  );
  const response = impulseResponse(fit, {
    series: ["y5"],
    shocks: ["y2"],
    horizon: 6,
    size: 0.5,
    cumulative: true,
    draws: 0,
  }).responses[0];
  assertClose(
    response.estimates,
    cumulate(expected.map((matrix) => (0.5 * matrix[4][1] * deviation(x[4])) / (expected[0][1][1] * deviation(x[1])))),
    1e-10,
  );
  const { responses } = impulseResponse(fit, {
    series: range(12).map((i) => `y${i + 1}`),
    shocks: ["y1"],
    horizon: 3,
    blockLength: 20,
    level: 0.99,
    seed: 1,
  });
  const covered = responses.flatMap(({ lower, upper }, i) =>
    lower.map((bound, h) => bound <= trueResponses[h][i][0] && trueResponses[h][i][0] <= upper[h]),
  );
  expect(covered.filter(Boolean).length).toBeGreaterThan(38);
});

test("if a sample is one block twice, every draw of a static model is that sample, so the bands close on the estimate", () => {
  const twice = x.map((values) => [...values.slice(0, 60), ...values.slice(0, 60)]);
  const fit = staticFactorModel(named(twice), { anchors: ["y3", "y1"], factors: 4 });
  const { responses } = impulseResponse(fit, { horizon: 3, size: 2, blockLength: 60, draws: 39, seed: 1 });
  assertClose(responses[0].estimates[0], 2, 1e-12);
  for (const { estimates, lower, upper } of responses) assertClose([lower, upper], [estimates, estimates], 1e-10, 1);
});

test("a fit's warnings carry over to its responses", () => {
  const fit = echelonFactorModel(named(x), { ...structure, maxIterations: 1 });
  expect(fit.warnings).toEqual([expect.stringContaining("stopped short")]);
  expect(impulseResponse(fit, { draws: 0 }).warnings).toEqual(fit.warnings);
});

test("a result that was changed to be unstable has no residuals to draw", () => {
  const fit = echelonFactorModel(named(x), { ...structure, maxIterations: 1 });
  const changed = { ...fit, lagMatrices: [identity(2), identity(2)] };
  assertFails(() => impulseResponse(changed, { draws: 39 }), "failed-draws");
});
