import { expect, test } from "vitest";
import { echelonFactorModel, impulseResponse, staticFactorModel } from "../../../bindings/index.ts";
import { apply, cumulate, identity, range, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean } from "../../support/regression.ts";
import { sharedPanel, sharedTest } from "../../support/shared.ts";
import { named } from "../../support/slow-vecm.ts";
import { responsesOf } from "./echelon-sample.ts";

// Two factors, of which one is persistent. The series load on them and, with the opposite sign, on their lags.
const SLOPES = [
  [0.95, 0],
  [-0.15, 0.6],
];
const design = generator(7);
const present = [...identity(2), ...design.matrix(8, 2)];
const lagged = present.map((row) => row.map((value) => -0.5 * value + 0.4 * design.normal()));
const truth = responsesOf([identity(2), SLOPES], [present, lagged], 13);

function simulate(random, noise) {
  let z = [0, 0];
  const periods = range(400).map(() => {
    const before = apply(lagged, z);
    z = apply(SLOPES, z).map((value) => value + random.normal());
    return apply(present, z).map((value, i) => value + before[i] + noise * random.normal());
  });
  return named(transpose(periods.slice(100)));
}

const STATIC = { anchors: ["y1", "y2"], factors: 4, lags: 1 };
// A sample holds 14 blocks, whose spread is an estimate with 13 degrees of freedom and the divisor 14. So a band of
// 0.994 such deviations, which is 68% for a normal, covers P(|t(13)| < 0.994 sqrt(13 / 14)).
const EXPECTED_COVERAGE = 0.644;

// Principal components take noise for factors, so the static model has these responses only if there is little of it.
test.each([
  ["echelon", 0.7, (data) => echelonFactorModel(data, { kroneckerIndices: [1, 1], noise: "diagonal" })],
  ["static", 0.05, (data) => staticFactorModel(data, STATIC)],
])("the %s model's bands cover the true responses about as often as their level", (_, noise, fit) => {
  const random = generator(1);
  const shares = range(50).map((seed) => {
    const options = {
      series: ["y1", "y2", "y5"],
      horizon: 12,
      size: 1,
      cumulative: true,
      level: 0.68,
      draws: 24,
      seed,
    };
    const covered = impulseResponse(fit(simulate(random, noise)), options).responses.flatMap(({ lower, upper }, k) => {
      const path = cumulate(truth.map((matrix) => matrix[[0, 1, 4][k % 3]][Math.floor(k / 3)]));
      return [1, 6, 12].map((h) => Number(lower[h] <= path[h] && path[h] <= upper[h]));
    });
    return mean(covered);
  });
  // The bound is three standard errors of the simulation.
  const error = Math.sqrt(mean(shares.map((share) => (share - mean(shares)) ** 2)) / shares.length);
  expect(Math.abs(mean(shares) - EXPECTED_COVERAGE)).toBeLessThan(3 * error);
});

test("draws from residuals lie around the estimate, where those from blocks of the series often do not", () => {
  const random = generator(2);
  const fits = range(40).map(() => staticFactorModel(simulate(random, 0.05), STATIC));
  const [rebuilt, cut] = ["residuals", "separate-blocks"].map((scheme) => {
    const options = { scheme, interval: "percentile", level: 0.68, horizon: 12, cumulative: true, draws: 49 };
    const paths = fits.flatMap((fit, seed) => impulseResponse(fit, { ...options, seed }).responses);
    return mean(
      paths.map(({ estimates, lower, upper }) => Number(estimates[12] < lower[12] || estimates[12] > upper[12])),
    );
  });
  expect(rebuilt).toBeLessThan(0.1);
  expect(cut).toBeGreaterThan(2 * rebuilt);
});

sharedTest(
  "on the paper's data, output's band holds its estimate, and is below zero two years after a tightening",
  async () => {
    const anchors = ["INDPRO", "CPIAUCSL", "FEDFUNDS", "EXSZUSx"];
    const panel = await sharedPanel("rmfd-fredmd-heavy.csv");
    const fit = echelonFactorModel(panel, { anchors, kroneckerIndices: [1, 1, 2, 2], loadingLags: 1 });
    const choice = { shocks: "FEDFUNDS", series: "INDPRO", horizon: 48, size: 0.5, cumulative: true };
    const { responses, warnings } = impulseResponse(fit, { ...choice, level: 0.68, draws: 19, seed: 1 });
    const [{ estimates, lower, upper }] = responses;
    expect([warnings, estimates.filter((value, h) => value < lower[h] || value > upper[h])]).toEqual([[], []]);
    expect(upper[24]).toBeLessThan(0);
  },
);
