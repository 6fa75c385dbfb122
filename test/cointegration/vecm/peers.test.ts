import { describe, expect, test } from "vitest";
import { forecast, impulseResponse, vecm } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { outer, rowsOf, scaled, transpose } from "../../support/matrix.ts";
import { assertSameTest, fieldOf, quarterlyPanel } from "../../support/peers.ts";
import { errorsOf, estimatesOf } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";

const { series, periods, cases } = localReference("vecm");
const dataFor = ({ exogenous }) => quarterlyPanel([...series, ...(exogenous ? [exogenous] : [])]);
/** A row for each vector. The peers give a fixed weight an error of zero. */
const betaErrorsOf = ({ vectors }) => vectors.map((vector) => errorsOf(vector).map((error) => error ?? 0));

test.each(localReference("johansen").cases)(
  "$options.deterministic at the rank $rank is gretl's fit",
  ({ options, rank, gretl }) => {
    const fit = vecm(dataFor(options), { ...options, rank });
    assertClose(fit.alpha, gretl.alpha, 1e-10);
    assertClose(fit.beta, gretl.beta, 1e-10);
    assertClose(
      series.map((_, i) => fit.gamma.flatMap((matrix) => matrix[i])),
      gretl.gamma,
      1e-10,
    );
    assertClose(fit.residualCovariance, gretl.omega, 1e-10);
    assertClose(fit.logLikelihood, gretl.logLikelihood, 1e-12);
    assertClose(fit.largestRoot, gretl.largestRoot, 1e-10);
    // We divide the covariance by the periods, and gretl by its degrees of freedom. It lists the free weights only.
    assertClose(
      scaled(
        betaErrorsOf(fit).map((errors) => errors.slice(rank)),
        Math.sqrt(gretl.observations / gretl.degreesOfFreedom),
      ),
      gretl.betaErrors,
      1e-10,
    );
  },
);

describe.each(cases)("$options.deterministic at the rank $options.rank", ({ options, exogenous, ...expected }) => {
  const fitted = () =>
    vecm(quarterlyPanel(series, periods), {
      ...options,
      ...(exogenous.length > 0 && { exogenous: quarterlyPanel(exogenous) }),
    });

  test("has statsmodels' coefficients, errors and p-values", () => {
    const fit = fitted();
    assertClose(fit.equations.map(estimatesOf), expected.estimates, 1e-10);
    assertClose(fit.equations.map(errorsOf), expected.standardErrors, 1e-10);
    assertClose(
      fit.equations.map(({ coefficients }) => fieldOf(coefficients, "pValue")),
      expected.pValues,
      1e-10,
    );
    assertClose(transpose(fit.vectors.map(estimatesOf)), expected.beta, 1e-10);
    assertClose(transpose(betaErrorsOf(fit)), expected.betaErrors, 1e-10);
    assertClose(fit.lagMatrices, expected.lagMatrices, 1e-10);
  });

  test("has its relations, residuals and residual tests", () => {
    const fit = fitted();
    assertClose(rowsOf(fit.relations).at(-1), expected.lastRelations, 1e-10);
    assertClose(rowsOf(fit.residuals).slice(-2), expected.lastResiduals, 1e-10);
    assertSameTest(fit.tests.portmanteau, expected.portmanteau, 1e-10);
    assertSameTest(fit.tests.normality, expected.normality, 1e-10);
  });

  test("has its responses and forecasts", () => {
    const fit = fitted();
    const { responses } = impulseResponse(fit, { horizon: 5, draws: 0 });
    assertClose(fieldOf(responses, "estimates"), expected.responses, 1e-10);
    const ahead = forecast(fit, { horizon: 4, level: 0.9 });
    for (const [field, values] of Object.entries(expected.forecast)) assertClose(rowsOf(ahead[field]), values, 1e-11);
  });
});

describe.each(localReference("vecm-restrictions").cases)(
  "restrictions with $options.deterministic at the rank $options.rank",
  ({ options, H, A, urca, gretl }) => {
    const fit = (restrictions = {}) => vecm(dataFor(options), { ...options, ...restrictions });

    test.each([
      ["beta", "a matrix", 1, { beta: H }],
      ["beta", "an equation", 1, { beta: "money + income = 0" }],
      ["alpha", "a matrix", 2, { alpha: A }],
      ["alpha", "names", 2, { alpha: ["money", "income"] }],
      ["both", "matrices", 3, { beta: H, alpha: A }],
    ])("on %s, as %s, have the tests of gretl and urca", (key, _, count, restrictions) => {
      const { restrictionTest, logLikelihood } = fit(restrictions);
      // Under both restrictions gretl iterates, and stops short of the closed form that urca has.
      const slack = key === "both" ? 100 : 1;
      assertSameTest(restrictionTest, { ...gretl[key], degreesOfFreedom: [count * options.rank] }, 1e-10 * slack);
      assertClose(logLikelihood, gretl[key].logLikelihood, 1e-12 * slack);
      assertClose(restrictionTest.statistic, urca[key].statistic, 1e-10);
    });

    test("on beta leave urca's long-run matrix", () => {
      const { alpha, beta } = fit({ beta: H });
      assertClose(outer(alpha, beta), urca.beta.pi, 1e-10);
    });

    test("of each series' exclusion are gretl's, and of its weak exogeneity urca's", () => {
      const { seriesTests } = fit();
      expect(fieldOf(seriesTests, "name")).toEqual(series);
      for (const [i, { exclusion, weakExogeneity }] of seriesTests.entries()) {
        assertSameTest(exclusion, { ...gretl.exclusion[i], degreesOfFreedom: [options.rank] }, 1e-10);
        assertSameTest(weakExogeneity, urca.weakExogeneity[i], 1e-10);
      }
    });
  },
);
