import { describe, expect, test } from "vitest";
import { bootstrapRank, johansen, selectSeries, vecm } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { cumulate, scaled } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { sharedPanel, sharedReference, sharedTest } from "../../support/shared.ts";
import { named, slowJohansen } from "../../support/slow-vecm.ts";
import { statisticsOf, y } from "./sample.ts";

const CASES = ["none", "restricted-constant", "constant", "restricted-trend", "trend"];

describe.each([
  ["johansen", "denmark"],
  ["johansen-seasonal", "finland"],
])("%s", (name, file) => {
  sharedTest.each(CASES)("matches gretl with %s", async (deterministic) => {
    const { variables, lags, rank, centredSeasonals: seasonal, cases } = sharedReference(name);
    const expected = cases[CASES.indexOf(deterministic)];
    const data = selectSeries(await sharedPanel(`${file}.csv`), variables);
    const result = johansen(data, { lags, deterministic, seasonal });
    assertClose(result.eigenvalues.slice(0, rank), expected.eigenvalues, 1e-9);
    assertClose([statisticsOf(result), statisticsOf(result, "maxEigen")], [expected.trace, expected.maxEigen], 1e-9);
    // Gretl's p-values are a gamma approximation, which is good to about 0.01 in the middle.
    assertClose(
      result.tests.map(({ trace }) => trace.pValue),
      expected.tracePValue,
      0.015,
      1,
    );
    const corrected = johansen(data, { lags, deterministic, seasonal, correction: "doornik" });
    assertClose(
      corrected.tests.map(({ trace }) => trace.pValue),
      expected.tracePValueSmallSample,
      1e-8,
      1,
    );
    const fit = vecm(data, { lags, deterministic, seasonal, rank });
    for (const key of ["alpha", "beta", "logLikelihood"]) assertClose(fit[key], expected[key], 1e-8);
    assertClose([fit.gamma[0]], expected.gamma, 1e-8);
    assertClose(fit.residualCovariance, expected.omega, 1e-9);
    assertClose(
      fit.equations.map(({ coefficients }) => coefficients.slice(0, rank).map(({ standardError }) => standardError)),
      expected.statsmodels.alphaStandardError,
      1e-7,
    );
  });
});

test.each(CASES.flatMap((deterministic) => [1, 3].map((lags) => [deterministic, lags])))(
  "%s with %i lags solves the textbook eigenproblem",
  (deterministic, lags) => {
    const [result, slow] = [johansen(named(y), { lags, deterministic }), slowJohansen(y, lags, deterministic)];
    assertClose(result.eigenvalues, slow.eigenvalues, 1e-10);
    assertClose(statisticsOf(result), slow.traces, 1e-10);
    assertClose(
      result.vectors[0],
      slow.vectors[0].map((weight) => weight * Math.sign(slow.vectors[0][0])),
      1e-9,
    );
    expect(result.rank).toBe(result.tests.findIndex(({ trace }) => trace.statistic < trace.criticalValues["5%"]));
  },
);

test.each([14, 32])("%i series get p-values", (series) => {
  const { tests, warnings } = johansen(named(generator(2).matrix(series, 1500).map(cumulate)), { lags: 1 });
  // The mean of the limit is close to 2 n^2 + 2.01 n for n trends (Doornik 1998), and its variance to 3 n^2 + 3.6 n.
  const [{ trace }] = tests;
  assertClose(
    trace.criticalValues["5%"],
    2 * series ** 2 + 2.01 * series + 1.67 * Math.sqrt(3 * series ** 2 + 3.6 * series),
    0.003,
  );
  expect(warnings.some((warning) => warning.includes("simulated"))).toBe(series > 30);
});

test("Reinsel and Ahn's correction multiplies both statistics by (T - p k) / T", () => {
  const result = johansen(named(y), { lags: 2, correction: "reinsel-ahn" });
  const { traces, maxEigens } = slowJohansen(y, 2, "restricted-constant");
  assertClose([statisticsOf(result), statisticsOf(result, "maxEigen")], scaled([traces, maxEigens], 74 / 80), 1e-10);
});

test("a drift and exogenous series bring warnings", () => {
  expect(johansen(named(y), { lags: 2 }).warnings).toEqual([]);
  expect(johansen(named(y.map((x) => x.map((value, t) => value + t))), { lags: 2 }).warnings.join()).toMatch(/drift/);
  expect(johansen(named(y), { lags: 2, exogenous: "y3" }).warnings.join()).toMatch(/critical values hold if/);
});

test("the default correction follows the sample's length, unless the model is spelled out", () => {
  const ofLength = (periods, options?) =>
    johansen(named(generator(3).matrix(2, periods).map(cumulate)), options).correction;
  expect([60, 150, 400].map((periods) => ofLength(periods))).toEqual(["bootstrap", "doornik", "none"]);
  expect(ofLength(60, { lags: 2, deterministic: "restricted-constant" })).toBe("none");
});

test("in a short sample the p-values are those of bootstrapRank with the seed 1", () => {
  const [found, { tests }] = [johansen(named(y)), bootstrapRank(named(y), { seed: 1 })];
  expect(found.seed).toBe(1);
  expect(found.tests.slice(0, tests.length).map(({ trace }) => trace)).toEqual(tests.map(({ trace }) => trace));
});
