import { describe, expect, test } from "vitest";
import { iv } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { range } from "../../support/matrix.ts";
import { assertEachClose, assertSameTest, quarterly } from "../../support/peers.ts";
import { errorsOf, estimatesOf } from "../../support/regression.ts";
import { localReference } from "../../support/shared.ts";

const { cases } = localReference("iv");
const data = {
  ...Object.fromEntries(
    Object.entries(quarterly).flatMap(([name, values]) => [
      [name, values.slice(2)],
      [`past_${name}`, values.slice(0, -2)],
    ]),
  ),
  group: range(200).map((t) => Math.floor(t / 8)),
};
const tableOf = ({ coefficients }) =>
  coefficients.map((one) => [one.estimate, one.standardError, one.statistic, one.pValue, ...one.interval]);

describe.each(cases)("2SLS with $name", ({ model, aer, lm, craggDonald }) => {
  const fit = (options = {}) => iv(data, { ...model, ...options });

  test("has AER's coefficients, intervals and residuals", () => {
    const found = fit();
    assertEachClose(tableOf(found), aer.table, 1e-11);
    assertClose(found.residualStandardError, aer.sigma, 1e-12);
    assertClose(found.residuals.values.slice(-5), aer.lastResiduals, 1e-12);
    expect([found.observations, found.degreesOfFreedom, found.kappa]).toEqual([200, aer.degreesOfFreedom, 1]);
  });

  test.each([
    ["classical", {}],
    ["hc0", { covariance: "hc0" }],
    ["hc1", { covariance: "hc1" }],
    ["cluster", { cluster: "group" }],
    ["hac", { hacLags: 4 }],
  ])("has sandwich's %s covariance", (name, options) => {
    assertClose(fit(options).covariance, aer.covariances[name], 1e-12);
  });

  test("has clustered intervals with a degree of freedom less than the clusters", () => {
    const { coefficients } = fit({ cluster: "group", level: 0.9 });
    assertClose(
      coefficients.map(({ interval }) => interval),
      aer.clusterIntervals,
      1e-12,
    );
  });

  test("has AER's Sargan and Wu-Hausman tests", () => {
    const { sargan, wuHausman } = fit().tests;
    assertSameTest(wuHausman, aer.wuHausman, 1e-11);
    if (aer.sargan) assertSameTest(sargan, aer.sargan, 1e-11);
    else expect(sargan).toBeUndefined();
  });

  test("has R's first stages, and gretl's Cragg-Donald statistic", () => {
    const found = fit();
    expect(found.firstStages.map(({ name }) => name)).toEqual(model.endogenous);
    for (const [j, stage] of found.firstStages.entries()) {
      assertSameTest(stage, aer.firstStages[j], 1e-11);
      for (const [field, value] of Object.entries(lm[j])) assertClose(stage[field], value, 1e-11);
    }
    assertClose(found.craggDonald, craggDonald, 1e-11);
  });
});

describe.each(cases.filter(({ gretl }) => gretl))("with $name", ({ model, aer, gretl, kClass }) => {
  test("LIML matches gretl, and keeps the tests of 2SLS", () => {
    const fit = iv(data, { ...model, estimator: "liml" });
    assertEachClose([estimatesOf(fit), errorsOf(fit)], [gretl.estimates, gretl.errors], 1e-11);
    assertClose(fit.kappa, gretl.kappa, 1e-13);
    assertSameTest(fit.tests.sargan, aer.sargan, 1e-11);
    assertSameTest(fit.tests.wuHausman, aer.wuHausman, 1e-11);
  });

  test.each(kClass)("Fuller's constant $fuller gives AER's fit with the k-class instruments", (expected) => {
    const options = { ...model, ...(expected.fuller > 0 ? { fuller: expected.fuller } : { estimator: "liml" }) };
    const fit = iv(data, options);
    assertEachClose(tableOf(fit), expected.table, 1e-11);
    assertEachClose([fit.kappa, fit.residualStandardError], [expected.kappa, expected.sigma], 1e-12);
    assertClose(fit.covariance, expected.classical, 1e-12);
    assertClose(iv(data, { ...options, covariance: "hc0" }).covariance, expected.hc0, 1e-12);
  });
});
