import { describe, expect, test } from "vitest";
import { createSeries, factorForecast, getSeries, slice } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { apply, autoregress, dot, invert, outer, range, sum, times, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { ascending, minus, product, regress } from "../../support/regression.ts";
import { fredPanel, sharedTest } from "../../support/shared.ts";
import { drawComponents, factorPanel } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { data, designOf, hac, MODEL, N, SIGNS, sample, signs, T, w, x, y } from "./augmented-sample.ts";

describe("factorForecast", () => {
  function slowForecast(components, outcome, horizon, covarianceOf) {
    const design = designOf(components.factors, horizon);
    const fit = regress(design, outcome);
    const latest = [1, w[T - 1], ...components.factors.map((f) => f[T - 1])];
    const error = dot(fit.residuals, fit.residuals) / T;
    const scores = components.loadings.map(
      (row, i) =>
        (components.residuals[i][T - 1] *
          sum(row.map((loading, k) => (loading * fit.coefficients[2 + k]) / components.values[k]))) /
        N,
    );
    return {
      ...fit,
      estimate: dot(fit.coefficients, latest),
      variances: {
        coefficients: dot(latest, apply(covarianceOf(design, outcome, error), latest)),
        factors: dot(scores, scores),
        error,
      },
    };
  }
  const classical = (design, _, variance) =>
    invert(outer(design, design)).inverse.map((row) => row.map((value) => value * variance));
  const robust = (design, outcome) => regress(design, outcome).robust;
  const meanError = ({ variances }) => Math.sqrt(variances.coefficients + variances.factors);

  test("has the variances of Bai and Ng, with each target's own covariance", () => {
    const { forecasts } = factorForecast(data, { ...MODEL, lags: 0, horizon: 3, draws: 0 });
    for (const [horizon, forMean] of [
      [1, robust],
      [3, (design, outcome) => hac(design, outcome, { bandwidth: 3 }).covariance],
    ]) {
      const [forecast, slow] = [forecasts[horizon - 1], slowForecast(sample, y.slice(horizon), horizon, classical)];
      assertClose(
        [forecast.estimate, forecast.standardError ** 2, Object.values(forecast.variances)],
        [slow.estimate, sum(Object.values(slow.variances)), Object.values(slow.variances)],
        1e-10,
      );
      assertClose(
        forecast.mean.standardError,
        meanError(slowForecast(sample, y.slice(horizon), horizon, forMean)),
        1e-10,
      );
    }
  });

  test("the mean's and the factors' intervals are those of slow refits", () => {
    const slow = slowForecast(sample, y.slice(1), 1, robust);
    const draws = signs(T - 1).map((v) => {
      const drawn = drawComponents(sample, v);
      const refit = slowForecast(drawn, minus(slow.fitted, product(slow.residuals, v.slice(N * T)), -1), 1, robust);
      return [
        (refit.estimate - slow.estimate) / meanError(refit),
        times(invert(drawn.rotation).inverse, drawn.factors)[1][9] - sample.factors[1][9],
      ];
    });
    const [pivots, errors] = transpose(draws).map(ascending);
    const {
      forecasts,
      factorIntervals: { lower, upper },
    } = factorForecast(data, { ...MODEL, ...SIGNS, lags: 0, factorIntervals: true });
    assertClose(
      forecasts[0].mean.interval,
      [37, 1].map((at) => slow.estimate - pivots[at] * meanError(slow)),
      1e-6,
    );
    assertClose(
      [lower, upper].map(({ series }) => series[1].values[9]),
      [37, 1].map((at) => sample.factors[1][9] - errors[at]),
      1e-6,
    );
  });

  test.each(["iid", "block-wild"])(
    "errors skewed to the right push the upper limit out, with the scheme %s",
    (scheme) => {
      const source = generator(2);
      const skewed = source.vector(300).map((value) => Math.exp(value));
      const [{ estimate, interval }] = factorForecast(
        { skewed, ...named(factorPanel(source, 20, 1, 300).x) },
        { outcome: "skewed", factors: 1, scheme, draws: 399, seed: 1 },
      ).forecasts;
      expect(interval[1] - estimate).toBeGreaterThan(2 * (estimate - interval[0]));
    },
  );

  test("does not depend on the panel's units or signs, and dates its forecasts", () => {
    const run = (unit) =>
      factorForecast(
        [y, ...x.map((values) => values.map((value) => unit * value))].map((values, i) =>
          createSeries(values, { name: `s${i}`, start: "2000Q1" }),
        ),
        { outcome: "s0", factors: 2, standardize: false, draws: 0 },
      ).forecasts[0];
    assertClose(run(-1e8).interval, run(1).interval, 1e-10);
    expect(run(1).period).toBe("2012Q1");
  });
});

test("with no factors, BIC finds the order of a direct autoregression", () => {
  const [{ lags }] = factorForecast(
    { y: autoregress(generator(8).vector(300), 0.7) },
    { outcome: "y", factors: 0, lags: "bic", maxLags: 13, draws: 0 },
  ).forecasts;
  expect(lags).toBe(1);
});

describe("by default, factorForecast", () => {
  const persistent = autoregress(generator(8).vector(T), 0.9);
  const lagsOf = (columns, options) =>
    factorForecast(columns, { outcome: "y", factors: 1, draws: 0, ...options }).forecasts.map(({ lags }) => lags);

  test("takes the own lags that BIC chooses", () => {
    const options = { ...MODEL, horizon: 2, maxLags: 3, draws: 0 };
    const fit = factorForecast({ ...data, y: persistent }, options);
    expect(fit).toEqual({ ...factorForecast({ ...data, y: persistent }, { ...options, lags: "bic" }), seed: fit.seed });
    expect(fit.forecasts[0].lags).toBe(1);
  });

  test("takes no lags that the periods or the other regressors leave no room for", () => {
    expect(lagsOf({ ...data, y: persistent }, { horizon: T - 5 }).at(-1)).toBe(0);
    expect(lagsOf({ y: persistent }, { predictors: "y" })).toEqual([0]);
  });

  sharedTest("forecasts housing starts about as well as an autoregression", async () => {
    const panel = await fredPanel();
    const actual = getSeries(panel, "HOUST").values;
    const squares = (options) =>
      sum(
        range(20).map((k) => {
          const past = slice(panel, { from: "1985", to: `${2000 + k}-06` });
          const [{ estimate }] = factorForecast(past, { outcome: "HOUST", draws: 0, ...options }).forecasts;
          return (estimate - actual[12 * (40 + k) + 6]) ** 2;
        }),
      );
    expect(squares({})).toBeLessThan(1.25 * squares({ factors: 0, lags: "bic" }));
  });
});
