// Regressions, autoregressions, unit roots and cointegration, on relations that any textbook states.
import { expect } from "vitest";
import * as econ from "../../bindings/index.ts";
import { estimateOf, expectBetween, mean } from "./economy.ts";
import { sectorRows } from "./factor-checks.ts";

const seed = 1;
const spread = (economy) => economy.yields("GS1 GS3");
const expectOneRelation = (method, options?) => (economy) => expect(method(spread(economy), options).rank).toBe(1);

/** The one relation between two yields is close to their spread. */
function expectSpread({ rank, beta }) {
  expect(rank).toBe(1);
  expectBetween(beta[1][0] / beta[0][0], -1.15, -0.85);
}

/** Okun's law: the change in unemployment, and the growth of output in percent. */
function okun(economy) {
  const [output, jobs, production] = economy.quarterlyGrowths("GDPC1 PAYEMS INDPRO").series;
  const unemployment = econ.slice(econ.transform(economy.byQuarter("UNRATE"), { transformation: "difference" }), {
    from: "1993Q2",
  });
  return econ.createPanel([unemployment, output, jobs, production]);
}
const OKUN = { outcome: "UNRATE", regressors: "GDPC1" };
const INSTRUMENTED = { outcome: "UNRATE", endogenous: "GDPC1", instruments: "INDPRO" };
const expectOkun = (slope) => expectBetween(slope, -1, -0.15);

/** The errors of forecasting core inflation by its mean over the last year, and by zero. */
function inflationErrors(economy) {
  const inflation = Array.from(economy.growthOf("PCEPILFE").values);
  const zero = inflation.slice(12);
  return [zero.map((value, t) => value - mean(inflation.slice(t, t + 12))), zero];
}

export const INFERENCE_CHECKS = {
  ols: (economy) => expectOkun(estimateOf(econ.ols(okun(economy), OKUN), "GDPC1")),
  waldTest: (economy) =>
    expect(econ.waldTest(econ.ols(okun(economy), OKUN), { restrictions: "GDPC1" }).pValue).toBeLessThan(0.01),
  predict(economy) {
    const { values } = econ.predict(econ.ols(okun(economy), OKUN), { GDPC1: [-2, 2] }).estimates;
    expect(Array.from(values, Math.sign)).toEqual([1, -1]);
  },
  iv: (economy) => expectOkun(estimateOf(econ.iv(okun(economy), INSTRUMENTED), "GDPC1")),
  ivTest: (economy) => expect(econ.ivTest(okun(economy), { ...INSTRUMENTED, seed }).pValue).toBeLessThan(0.1),
  ivConfidenceSet(economy) {
    const { intervals, estimate } = econ.ivConfidenceSet(okun(economy), { ...INSTRUMENTED, seed });
    expectOkun(estimate);
    expect(intervals.some(([lower, upper]) => lower < estimate && estimate < upper)).toBe(true);
  },
  elasticNet: (economy) =>
    expect(estimateOf(econ.elasticNet(okun(economy), { outcome: "UNRATE" }), "PAYEMS")).toBeLessThan(0),
  graphicalLasso(economy) {
    // Production and its own component depend on each other whatever else is known, which is a negative precision.
    const { precision } = econ.graphicalLasso(economy.growths("INDPRO IPBUSEQ CPIAUCSL PAYEMS"));
    expect(precision[0][1]).toBeLessThan(0);
  },
  bootstrap(economy) {
    const [{ interval }] = econ.bootstrap(economy.quarterlyGrowths("GDPC1").series[0], {
      statistic: mean,
      seed,
    }).coefficients;
    for (const end of interval) expectBetween(end, 0.25, 1);
  },
  dynamicPanel(economy) {
    const rows = economy.yields("GS1 GS3 GS5 GS7 GS10").series.flatMap((series) =>
      Array.from(econ.aggregate(series, { frequency: "annual" }).values, (rate, year) => ({
        bond: series.name,
        year,
        rate,
      })),
    );
    expectBetween(
      econ.dynamicPanel(rows, { outcome: "rate", unit: "bond", period: "year", seed }).coefficients[0].estimate,
      0.8,
      1.05,
    );
  },
  nonlinearPanel(economy) {
    const rows = sectorRows(economy).map((row) => ({ ...row, hires: Number(row.jobs > 0) }));
    const fit = econ.nonlinearPanel(rows, {
      outcome: "hires",
      regressors: "output",
      unit: "sector",
      period: "quarter",
      seed,
    });
    expect(fit.coefficients[0].interval[0]).toBeGreaterThan(0);
  },
  autoregression(economy) {
    expectBetween(econ.autoregression(economy.level("UNRATE"), { seed }).persistence.estimate, 0.9, 1.01);
    // Job growth is persistent. April 2020 hides that from least squares, and the result must say so.
    const { persistence, warnings } = econ.autoregression(economy.growthOf("PAYEMS"), { seed });
    if (economy.year > "2020") expect(warnings[0]).toMatch(/"PAYEMS" in 2020-04 is so large/);
    else expect([persistence.estimate > 0.5, warnings]).toEqual([true, []]);
  },
  archTest: (economy) =>
    expect(
      econ.archTest(
        econ.slice(econ.transform(economy.yields("GS1"), { transformation: "difference" }), { from: "1970-02" }),
        { seed },
      ).pValue,
    ).toBeLessThan(0.05),
  vectorAutoregression(economy) {
    const fit = econ.vectorAutoregression(economy.yields("GS1 GS10"));
    const [next] = econ.forecast(fit).estimates.series[1].values;
    expectBetween(next - economy.yields("GS10").series[0].values.at(-1), -0.3, 0.3);
  },
  grangerTest(economy) {
    // Firms shed and hire temporary workers before the others.
    const fit = econ.vectorAutoregression(economy.growths("TEMPHELPS MANEMP"));
    const { pValue, warnings } = econ.grangerTest(fit, { cause: "TEMPHELPS" });
    // A VAR is not made proof against the pandemic, and must say so.
    if (economy.year > "2020") expect(warnings[0]).toMatch(/2020-04 is so large/);
    else expect([pValue < 0.05, warnings]).toEqual([true, []]);
  },
  impulseResponse(economy) {
    // A shock to the short yield raises the long one, by less.
    const [short, long] = econ.impulseResponse(econ.vectorAutoregression(economy.yields("GS1 GS10")), {
      seed,
    }).responses;
    expectBetween(long.lower[0], 0.05, short.estimates[0]);
  },
  unitRootTest(economy) {
    expect(econ.unitRootTest(economy.logs("GDPC1")[0]).pValue).toBeGreaterThan(0.05);
    expect(econ.unitRootTest(economy.growthOf("INDPRO")).pValue).toBeLessThan(0.05);
  },
  stationarityTest(economy) {
    expect(econ.stationarityTest(economy.yields("GS10")).pValue).toBeLessThan(0.05);
    expect(econ.stationarityTest(economy.growthOf("CPIAUCSL")).pValue).toBeGreaterThan(0.05);
  },
  johansen: expectOneRelation(econ.johansen),
  bootstrapRank: expectOneRelation(econ.bootstrapRank, { seed }),
  jackknifeRank: expectOneRelation(econ.jackknifeRank),
  compareRanks: expectOneRelation(econ.compareRanks, { seed }),
  // A spread is persistent, and this test's null is that relations exist, so it errs toward none but never toward two.
  reversedRank: (economy) => expect(econ.reversedRank(spread(economy)).rank).toBeLessThan(2),
  penalizedRank: (economy) => expectSpread(econ.penalizedRank(spread(economy))),
  vecm: (economy) => expectSpread(econ.vecm(spread(economy))),
  sparseVecm: (economy) => expectSpread(econ.sparseVecm(spread(economy))),
  zeroSumTest(economy) {
    const { sums, pValue } = econ.zeroSumTest(spread(economy), { seed });
    expectBetween(sums[0], -0.15, 0.15);
    expect(pValue).toBeGreaterThan(0.01);
  },
  engleGranger: (economy) => expect(econ.engleGranger(spread(economy)).pValue).toBeLessThan(0.05),
  // Nothing ties production to the price level.
  shinTest: (economy) => expect(econ.shinTest(economy.logs("INDPRO CPIAUCSL")).pValue).toBeLessThan(0.1),
  cointegratingRegression: (economy) =>
    expectBetween(estimateOf(econ.cointegratingRegression(spread(economy)), "GS3"), 0.85, 1.15),
  selfNormalizedTest: (economy) =>
    expectBetween(estimateOf(econ.selfNormalizedTest(spread(economy), { seed }), "GS3"), 0.85, 1.15),
  dieboldMariano(economy) {
    const { pValue, losses } = econ.dieboldMariano(...inflationErrors(economy));
    expect([pValue < 0.01, losses[0] < losses[1]]).toEqual([true, true]);
  },
  fluctuationTest: (economy) => expect(econ.fluctuationTest(...inflationErrors(economy)).pValue).toBeLessThan(0.05),
  rollingForecasts(economy) {
    // Monthly changes in yields have a standard deviation of 0.2 to 0.5 points, and can hardly be forecast.
    const { scores } = econ.rollingForecasts(spread(economy), {
      window: 240,
      model: (window) => econ.vectorAutoregression(window),
    });
    for (const { rootMeanSquaredError } of scores) expectBetween(rootMeanSquaredError, 0.15, 0.5);
  },
  scoreEstimates(economy) {
    // The three-year yield is usually above the one-year yield, by well under a point.
    const [short, long] = spread(economy).series;
    expectBetween(Math.abs(econ.scoreEstimates(long, short).meanError), 0.1, 1);
  },
};
