import { describe, expect, test } from "vitest";
import { createSeries, forecast, vectorAutoregression } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { apply, range, rowsOf, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { errorsOf, estimatesOf, regress, rootDiagonal } from "../../support/regression.ts";
import { sharedTest } from "../../support/shared.ts";
import { named } from "../../support/slow-vecm.ts";
import { REFERENCE_CASES, y } from "./slow-var.ts";

describe.each(REFERENCE_CASES)("$name", ({ deterministic, setUp }) => {
  sharedTest("estimates and tests match statsmodels", async () => {
    const { fit, expected } = await setUp();
    assertClose(transpose(fit.equations.map(estimatesOf)), expected.coefficients, 1e-9);
    assertClose(transpose(fit.equations.map(errorsOf)), expected.standardErrors, 1e-9);
    assertClose(fit.lagMatrices, expected.A, 1e-9);
    assertClose(fit.residualCovariance, expected.sigma, 1e-10);
    assertClose(fit.logLikelihood, expected.logLikelihood, 1e-11);
    const [ours, theirs] = [fit.tests.portmanteau, expected.portmanteau12];
    assertClose(ours.statistic, theirs.statistic, 1e-9);
    assertClose(ours.pValue, theirs.pValue, 1e-9, 1);
    expect(ours.degreesOfFreedom).toEqual([theirs.df].flat());
  });

  sharedTest("lag criteria match", async () => {
    const {
      data,
      expected: { lagSelection },
    } = await setUp();
    const fit = vectorAutoregression(data, { deterministic, maxLags: 8 });
    const { aic, bic, hq, fpe } = fit.lagSelection.criteria;
    assertClose(
      [aic, bic, hq],
      [lagSelection.criteria.aic, lagSelection.criteria.bic, lagSelection.criteria.hqic],
      1e-9,
    );
    assertClose(fpe, lagSelection.criteria.fpe.map(Math.log), 1e-9);
    expect([fit.lags, ...Object.values(fit.lagSelection.selected)]).toEqual([
      lagSelection.selected.aic,
      ...Object.values(lagSelection.selected),
    ]);
  });

  sharedTest("forecasts match", async () => {
    const { fit, expected } = await setUp();
    const { estimates, standardErrors } = forecast(fit, { horizon: 4 });
    assertClose(rowsOf(estimates), expected.forecast, 1e-10);
    assertClose(rowsOf(standardErrors), expected.forecastMse.map(rootDiagonal), 1e-9);
  });
});

test("seasonal dummies are centered and follow the calendar, and exogenous series reach into the forecasts", () => {
  const oil = generator(2).vector(83);
  const dated = (values, name) => createSeries(values, { name, start: "2000Q3" });
  const model = vectorAutoregression([dated(y[0], "a"), dated(y[1], "b")], {
    lags: 1,
    seasonal: true,
    exogenous: [dated(oil, "oil")],
  });
  const row = (t) => [
    1,
    ...range(3).map((season) => Number((t + 2) % 4 === season) - 0.25),
    oil[t],
    y[0][t - 1],
    y[1][t - 1],
  ];
  const { coefficients } = regress(transpose(range(79).map((t) => row(t + 1))), y[0].slice(1));
  assertClose(estimatesOf(model.equations[0]), coefficients, 1e-11);
  assertClose(forecast(model).estimates.series[0].values, apply([row(80)], coefficients), 1e-11);
  assertFails(() => forecast(model, { horizon: 4 }), "missing-value", /"oil" has no value in 2021Q2/);
});

test("bad input is refused by name", () => {
  assertFails(
    () => vectorAutoregression({ a: y[0], b: y[0].map((value) => 2 * value) }, { lags: 1 }),
    "collinear",
    /"b".*"a"/,
  );
  assertFails(() => vectorAutoregression({ a: y[0], b: y[1].with(9, null) }), "missing-value", /"b".*row 10/);
  assertFails(() => vectorAutoregression(named(y), { lags: 20 }), "too-few-rows", /84/);
  assertFails(() => vectorAutoregression(named(y), { seasonal: true }), "invalid-option", /number of seasons/);
  const explosive = vectorAutoregression({ a: y[0].map((value, t) => value + 1.1 ** t), b: y[1] }, { lags: 1 });
  expect([explosive.stable, explosive.warnings.length]).toEqual([false, 1]);
});
