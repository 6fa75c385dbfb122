import { describe, expect, test } from "vitest";
import { forecast, grangerTest, impulseResponse, vectorAutoregression } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { plus, rowsOf } from "../../support/matrix.ts";
import { assertEachClose, assertSameTest, fieldOf, quarterlyPanel } from "../../support/peers.ts";
import { localReference } from "../../support/shared.ts";

const { periods, cases } = localReference("var");
/** The normal distribution's quantile at 0.95. */
const Z_90 = 1.6448536269514722;

describe.each(cases)(
  "a VAR($lags) of $series.0 with $options.deterministic",
  ({ series, options, exogenous, lags, ...expected }) => {
    const fitted = (more = { lags }) =>
      vectorAutoregression(quarterlyPanel(series, periods), {
        ...options,
        ...(exogenous.length > 0 && { exogenous: quarterlyPanel(exogenous) }),
        ...more,
      });

    test("has statsmodels' estimates", () => {
      const fit = fitted({ lags, level: 0.9 });
      const table = (field) => fit.equations.map(({ coefficients }) => fieldOf(coefficients, field));
      assertClose(table("estimate"), expected.estimates, 1e-11);
      assertEachClose(table("standardError"), expected.standardErrors, 1e-11);
      assertClose(table("statistic"), expected.statistics, 1e-11);
      assertEachClose(table("pValue"), expected.pValues, 1e-9);
      assertClose(table("interval"), expected.intervals, 1e-11);
      for (const field of ["lagMatrices", "residualCovariance", "logLikelihood", "roots", "observations"])
        assertClose(fit[field], expected[field], 1e-11);
      assertClose(rowsOf(fit.residuals).slice(-2), expected.lastResiduals, 1e-11);
      expect(fit.stable).toBe(expected.stable);
    });

    test("has its Granger tests", () => {
      // statsmodels inverts the moments, and then a block of that inverse, which costs it some digits.
      const fit = fitted();
      const [first, second, third] = series;
      expect(fieldOf(fit.granger, "name")).toEqual(series);
      for (const [j, one] of fit.granger.entries()) assertSameTest(one, expected.granger[j], 1e-10);
      assertSameTest(grangerTest(fit, { cause: first }), expected.granger[0], 1e-10);
      assertSameTest(grangerTest(fit, { cause: [second, third] }), expected.grangerOfTwoOnFirst, 1e-10);
      assertSameTest(grangerTest(fit, { cause: third, effect: second }), expected.grangerOfLastOnSecond, 1e-10);
    });

    test("has its residual tests", () => {
      const { portmanteau, normality } = fitted().tests;
      assertSameTest(portmanteau, expected.portmanteau[12], 1e-11);
      assertSameTest(fitted({ lags, testLags: 7 }).tests.portmanteau, expected.portmanteau[7], 1e-11);
      assertSameTest(normality, expected.normality, 1e-11);
    });

    test("has its lag criteria, and their choices", () => {
      const { criteria, selected } = fitted({ maxLags: 8 }).lagSelection;
      // With no terms at all, statsmodels starts at one lag.
      const first = 9 - expected.criteria.aic.length;
      for (const name of ["aic", "bic", "hq"]) {
        assertClose(criteria[name].slice(first), expected.criteria[name], 1e-11);
        expect(fitted({ lags: name, maxLags: 8 }).lags).toBe(Math.max(expected.selected[name], 1));
      }
      assertEachClose(criteria.fpe.slice(first).map(Math.exp), expected.criteria.fpe, 1e-11);
      expect(selected).toEqual(expected.selected);
    });

    test.each([
      ["unit", { identification: "unit" }],
      ["cholesky", {}],
      ["cumulative", { cumulative: true }],
    ])("has its %s responses, with their errors and bands", (key, choice) => {
      const { responses } = impulseResponse(fitted(), { horizon: 6, draws: 0, level: 0.9, ...choice });
      const [estimates, errors] = expected[key];
      assertClose(fieldOf(responses, "estimates"), estimates, 1e-11);
      // Our derivatives are central differences, and those of statsmodels are analytic.
      assertClose(fieldOf(responses, "standardErrors"), errors, 1e-9);
      assertClose(fieldOf(responses, "lower"), plus(estimates, errors, -Z_90), 1e-9);
      assertClose(fieldOf(responses, "upper"), plus(estimates, errors, Z_90), 1e-9);
    });

    test("has its variance shares and forecasts", () => {
      const { varianceShares } = impulseResponse(fitted(), { horizon: 6, draws: 0 });
      assertClose(fieldOf(varianceShares, "estimates"), expected.varianceShares, 1e-11);
      const ahead = forecast(fitted(), { horizon: 4, level: 0.9 });
      for (const [field, values] of Object.entries(expected.forecast)) assertClose(rowsOf(ahead[field]), values, 1e-11);
    });
  },
);
