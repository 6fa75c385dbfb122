import { expect, test } from "vitest";
import { iv, ivConfidenceSet, ivTest } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { assertEachClose, fieldOf } from "../../support/peers.ts";
import { generator } from "../../support/random.ts";
import { estimatesOf } from "../../support/regression.ts";
import { casesOf, panel, rowsWhere } from "../firm-panel.ts";

const MODEL = { outcome: "y", endogenous: "a", exogenous: "log(b)", instruments: ["z1", "z2"] };
const fit = (options, table = panel) => iv(table, { ...MODEL, ...options });

test.each(casesOf("iv"))("with $title, 2SLS and its diagnostics are AER's with dummies", ({ options, expected }) => {
  const result = fit(options);
  assertClose(estimatesOf(result), expected.coefficients, 1e-10);
  assertClose(result.covariance, expected.classical, 1e-10);
  assertClose(fit({ ...options, covariance: "hc1" }).covariance, expected.hc1, 1e-10);
  assertClose(fit({ ...options, cluster: ["firm", "year"] }).covariance, expected.twoWay, 1e-10);
  assertClose(result.rSquared, expected.rSquared, 1e-10);
  expect(result.degreesOfFreedom).toBe(expected.degrees);
  const tests = [result.firstStages[0], result.tests.wuHausman, result.tests.sargan];
  assertEachClose(fieldOf(tests, "statistic"), expected.statistics, 1e-8);
  assertEachClose(fieldOf(tests, "pValue"), expected.pValues, 1e-8);
  if (options.fixedEffects.length === 0) assertClose(result.fTest.statistic, expected.wald, 1e-10);
});

test.each(["liml", "fuller"])(
  "%s has the estimates of dummies, and a variance that allows for the effects",
  (estimator) => {
    for (const covariance of ["classical", "bekker"]) {
      const absorbed = fit({ estimator, covariance, fixedEffects: "firm" });
      const byDummies = fit({ estimator, covariance, exogenous: ["log(b)", "factor(firm)"] });
      assertClose(
        [absorbed.kappa, ...estimatesOf(absorbed)],
        [byDummies.kappa, ...estimatesOf(byDummies).slice(1, 3)],
        1e-11,
      );
      const rows = covariance === "bekker" ? 149 : 150;
      assertClose(absorbed.covariance[0][0], (byDummies.covariance[1][1] * rows) / (rows - 24), 1e-11);
    }
  },
);

test("an instrument or a regressor that the effects absorb is named", () => {
  assertFails(() => fit({ fixedEffects: "firm", instruments: ["z1", "region"] }), "collinear", /^"region" is absorbed/);
  assertFails(() => fit({ fixedEffects: "firm", endogenous: "region" }), "collinear", /^"region" is absorbed/);
});

test("a warning says when Sargan's test rejects only for counting the rows that the effects use up", () => {
  const random = generator(6);
  const seen = range(40).map(() => {
    const [y, x, z1, z2] = random.matrix(4, 80);
    const data = { y, a: x.map((value, t) => value + 3 * z1[t]), z1, z2, pair: range(80).map((t) => t >> 1) };
    const { tests, warnings } = fit({ exogenous: [], fixedEffects: "pair" }, data);
    // Pairs use up half of the rows, and 3.8415 is the 5% point.
    const doubtful = tests.sargan.statistic > 3.8415 && tests.sargan.statistic / 2 < 3.8415;
    expect(warnings.some((warning) => warning.startsWith("Sargan"))).toBe(doubtful);
    return doubtful;
  });
  expect(seen).toContain(true);
});

test.each([iv, ivTest, ivConfidenceSet])("%o takes terms as it takes the columns that they stand for", (method) => {
  const before = panel.firm.map(
    (firm, t) => panel.z1[panel.firm.findIndex((other, s) => other === firm && panel.year[s] === panel.year[t] - 1)],
  );
  const byHand = rowsWhere({ ...panel, "log(b)": panel.b.map(Math.log), before }, (t) => before[t] !== undefined);
  const draws = method === iv ? {} : { draws: 99, seed: 1 };
  const figures = (result) => result.intervals ?? result.covariance ?? [result.statistic, result.pValue];
  const result = method(panel, { ...MODEL, ...draws, instruments: ["z1", "lag(z1)"], unit: "firm", period: "year" });
  assertClose(figures(result), figures(method(byHand, { ...MODEL, ...draws, instruments: ["z1", "before"] })), 1e-9);
  expect(result.lostRows).toBe(150 - byHand.y.length);
});
