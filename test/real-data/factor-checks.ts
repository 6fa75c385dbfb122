// Factor models of the nineteen monthly series, as they are downloaded.
import { expect } from "vitest";
import * as econ from "../../bindings/index.ts";
import { range } from "../support/matrix.ts";
import { correlation, expectActivityFactor, expectBetween, expectConverged, mean } from "./economy.ts";

const seed = 1;

/** Employment, output and spending of three parts of the economy, as a panel in long form. */
export function sectorRows(economy) {
  const sectors = {
    whole: "PAYEMS INDPRO PCEC96",
    goods: "MANEMP IPCONGD PCEDGC96",
    business: "TEMPHELPS IPBUSEQ BOPTEXP",
  };
  return Object.entries(sectors).flatMap(([sector, names]) => {
    const { series } = economy.quarterlyGrowths(names);
    return econ.periods(series[0]).map((quarter, t) => {
      const [jobs, output, spending] = series.map(({ values }) => values[t]);
      return { sector, quarter, jobs, output, spending };
    });
  });
}

function expectConvergedActivity(fit, economy) {
  expectConverged(fit);
  expectActivityFactor(fit, economy);
}

/** Real activity, prices, and perhaps housing, trade and income: more factors than that in 19 series are noise. */
const expectFewFactors = (count) => expectBetween(count, 1, 6);

/** The criteria of Bai and Ng need more series than these. Where they run to their limit, they must say so. */
function expectFewOrWarned(count, { warnings }) {
  if (count > 6) expect(warnings).toContainEqual(expect.stringMatching(/the most that was tried/));
  else expectFewFactors(count);
}

export const FACTOR_CHECKS = {
  pca: (economy) => expectActivityFactor(econ.pca(economy.monthly), economy),
  selectFactors(economy) {
    const selection = econ.selectFactors(economy.monthly);
    expectFewOrWarned(selection.factors, selection);
  },
  selectDynamicFactors: (economy) => expectFewFactors(econ.selectDynamicFactors(economy.monthly, { seed }).factors),
  rotateFactors: (economy) => expectConvergedActivity(econ.rotateFactors(economy.monthly), economy),
  sparsePca: (economy) => expectConvergedActivity(econ.sparsePca(economy.monthly), economy),
  sparseBayesianFactors(economy) {
    const fit = econ.sparseBayesianFactors(economy.monthly, { seed });
    expectConvergedActivity(fit, economy);
    expectFewFactors(fit.factors.series.length);
  },
  identifiedFactorModel: (economy) =>
    expectConvergedActivity(econ.identifiedFactorModel(economy.monthly, { seed }), economy),
  echelonFactorModel(economy) {
    // Its factors are states, which need not resemble any series. A shock to payrolls must raise them for a year at least.
    const fit = econ.echelonFactorModel(economy.monthly);
    expectConverged(fit);
    const [{ estimates }] = econ.impulseResponse(fit, {
      shocks: "PAYEMS",
      series: "PAYEMS",
      levels: true,
      draws: 0,
    }).responses;
    expect(Math.min(...estimates.slice(0, 13))).toBeGreaterThan(0);
  },
  staticFactorModel: (economy) =>
    expectActivityFactor(econ.staticFactorModel(economy.monthly, { anchors: ["INDPRO", "CPIAUCSL"] }), economy),
  generalizedFactorModel(economy) {
    const { common } = econ.generalizedFactorModel(economy.monthly, { seed });
    expect(correlation(econ.getSeries(common, "INDPRO"), economy.growthOf("INDPRO"))).toBeGreaterThan(0.65);
  },
  spectralDensity(economy) {
    // The series move together more over the business cycle than from one month to the next.
    const leading = econ.spectralDensity(economy.monthly).eigenvalues.map(([first]) => first);
    expect(mean(leading.slice(0, 3))).toBeGreaterThan(mean(leading.slice(-3)));
  },
  favar(economy) {
    const fit = econ.favar(economy.monthly);
    expectActivityFactor(fit, economy);
    expectFewOrWarned(fit.factors.series.length, fit);
    expect(fit.largestRoot).toBeLessThan(1);
    // Payrolls grow by between -0.5% and 1% a month in any month but the pandemic's.
    for (const value of econ.getSeries(econ.forecast(fit).estimates, "PAYEMS").values)
      expectBetween(payrollPercent(economy, value), -0.5, 1);
  },
  factorForecast(economy) {
    const [{ estimate }] = econ.factorForecast(economy.monthly, { outcome: "PAYEMS", seed }).forecasts;
    expectBetween(payrollPercent(economy, estimate), -0.5, 1);
  },
  factorRegression(economy) {
    // This month's activity foretells some of next month's change in jobs, and with the same sign.
    const fit = econ.factorRegression(economy.monthly, { outcome: "PAYEMS", seed });
    const actual = economy.growthOf("PAYEMS");
    const residuals = econ.slice(fit.residuals, { to: "2019" });
    const explained = econ.slice(actual, { from: residuals.calendar.start, to: "2019" });
    const fitted = { ...explained, values: explained.values.map((value, t) => value - residuals.values[t]) };
    expect(correlation(fitted, actual)).toBeGreaterThan(0.5);
  },
  selectFactorSubset(economy) {
    expect(econ.selectFactorSubset(economy.monthly, { outcome: "PAYEMS", seed }).selected).not.toEqual([]);
  },
  panelFactorIndex(economy) {
    const fit = econ.panelFactorIndex(sectorRows(economy), {
      unit: "sector",
      period: "quarter",
      indicators: ["jobs", "output", "spending"],
    });
    expectConverged(fit);
    for (const { values } of fit.index.series) {
      const worst = range(values.length).toSorted((s, t) => values[s] - values[t])[0];
      expect(["2008Q4", "2009Q1", "2009Q2", "2020Q2"]).toContain(fit.periods[worst]);
    }
  },
  matchFactors(economy) {
    // The first component is the same thing in the first half of the sample as in all of it.
    const [half, whole] = [econ.slice(economy.monthly, { to: "2010" }), economy.monthly].map((data) => econ.pca(data));
    expect(
      econ.matchFactors({ loadings: whole.loadings }, { loadings: half.loadings.map(([first]) => [first]) }).order,
    ).toEqual([0]);
  },
  scoreFactors(economy) {
    const [first] = econ.pca(economy.monthly).factors.series;
    expect(
      econ.scoreFactors(first.values.slice(-300), economy.growthOf("MANEMP").values.slice(-300)).traceRatio,
    ).toBeGreaterThan(0.4);
  },
};

/** A change in payrolls, in the units of their transformation, as a percentage. */
function payrollPercent(economy, change) {
  const [last, level] = [economy.growthOf("PAYEMS").values.at(-1), economy.level("PAYEMS").values];
  return (change / last) * 100 * (level.at(-1) / level.at(-2) - 1);
}
