import { describe, expect } from "vitest";
import { createPanel, dynamicFactorModel, news, nowcast, update } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { asFit } from "../../support/factor-model.ts";
import { range, rowsOf } from "../../support/matrix.ts";
import { sharedPanel, sharedReference, sharedTest } from "../../support/shared.ts";

const vintage = async (date) =>
  createPanel(
    await Promise.all(["monthly", "quarterly"].map((part) => sharedPanel(`nowcast-small/${part}-${date}.csv`))),
  );

/** Our form of statsmodels' parameters. Its states start with the factors' lags, and the last shock is GDP's. */
function coreOf({ series, mean, sd, spec }, { params, system }) {
  const [r, p, ar1] = [spec.factor_multiplicities ?? 1, spec.factor_orders, spec.idiosyncratic_ar1];
  const parameters = {
    loadings: series.map((_, i) => params.slice(i * r, (i + 1) * r)),
    persistence: ar1 ? params.slice(-20, -10) : series.map(() => 0),
    variances: params.slice(-10),
    coefficients: range(p).map((lag) => system.T.slice(0, r).map((row) => row.slice(lag * r, (lag + 1) * r))),
    shockCovariance: system.Q.slice(0, r).map((row) => row.slice(0, r)),
  };
  const blocks = [{ name: "factor", series, factors: r, lags: p }];
  return { names: series, blocks, idiosyncratic: ar1 ? "ar1" : "white", parameters, means: mean, scales: sd };
}

describe.each(["nowcast", "nowcast-iid"])("at the parameters of statsmodels in %s.json", (file) => {
  sharedTest("the likelihood, factors and nowcast match", async () => {
    const [reference, data] = [sharedReference(file), await vintage("2016-12-16")];
    const fit = update(asFit(coreOf(reference, reference.em), data), data);
    const { estimate, standardError, period } = nowcast(fit);
    expect(period).toBe("2016Q4");
    assertClose(fit.logLikelihood, reference.em.logLikelihood, 1e-10);
    assertClose(rowsOf(fit.factors), reference.em.smoothedFactors, 1e-8);
    assertClose([estimate, standardError], [reference.em.nowcast, reference.em.standardError], 1e-8);
  });

  sharedTest("the news matches", async () => {
    const reference = sharedReference(file);
    const expected = reference.news;
    const result = news(
      asFit(coreOf(reference, reference.em), await vintage("2016-12-16")),
      await vintage("2016-12-23"),
    );
    assertClose(
      [result.previous, result.revisions, result.releases, result.updated, result.nowcast.standardError],
      [
        expected.previous,
        expected.revisionImpact,
        expected.newsImpact,
        expected.updated,
        expected.updatedStandardError,
      ],
      1e-8,
    );
    expect(result.byGroup).toMatchObject([{ name: "Other", revisedValues: expected.revisedValues }]);
    expect(result.byRelease).toHaveLength(expected.releases.length);
    for (const { series, month, ...numbers } of expected.releases) {
      const release = result.byRelease.find((one) => one.series === series && one.period === month);
      assertClose(
        Object.keys(numbers).map((field) => release[field]),
        Object.values(numbers),
        1e-8,
      );
    }
  });
});

sharedTest("estimation reaches the maximum, not the point where statsmodels' EM sticks", async () => {
  const { maximumLikelihood, mean, sd } = sharedReference("nowcast");
  const { estimate, standardError, model } = nowcast(await vintage("2016-12-16"), { factors: 1, outliers: "keep" });
  expect(model.converged).toBe(true);
  assertClose([model.means, model.scales], [mean, sd], 1e-14);
  assertClose(model.logLikelihood, maximumLikelihood.logLikelihood, 1e-5, 1);
  assertClose([estimate, standardError], [maximumLikelihood.nowcast, maximumLikelihood.standardError], 1e-4);
  assertClose(model.parameters.persistence, maximumLikelihood.params.slice(12, 22), 1e-3);
});

sharedTest("with white terms, estimation passes 400 steps of statsmodels' EM", async () => {
  const fit = dynamicFactorModel(await vintage("2016-12-16"), {
    factors: 2,
    lags: 2,
    idiosyncratic: "white",
    outliers: "keep",
  });
  expect(fit.converged).toBe(true);
  expect(fit.logLikelihood).toBeGreaterThan(sharedReference("nowcast-iid").em.logLikelihood);
});

sharedTest("a hundred euro-area series with staggered starts, nine of them quarterly, converge", async () => {
  const { series } = createPanel([await sharedPanel("bm14/monthly.csv"), await sharedPanel("bm14/quarterly.csv")]);
  const changes = series.map((one) => ({
    ...one,
    pendingTransformation: one.values.some((value) => value <= 0) ? "difference" : "log-difference",
  }));
  const { model, period, estimate } = nowcast(changes, { target: "gdp", factors: 2, lags: 2, annualize: true });
  expect([period, model.converged]).toEqual(["2009Q3", true]);
  // The recession had just ended.
  expect(estimate).toSatisfy((growth) => growth > 0 && growth < 6);
});
