import { describe, expect, test } from "vitest";
import { factorRegression } from "../../../bindings/index.ts";
import { assertClose } from "../../support/assert.ts";
import { apply, build, outer, range, rowsOf, sum, times, transpose } from "../../support/matrix.ts";
import { ascending, errorsOf, estimatesOf, mean, ones, regress, rootDiagonal } from "../../support/regression.ts";
import { drawComponents, slowComponents, standardized } from "../../support/slow-factors.ts";
import { data, designOf, hac, MODEL, N, SIGNS, sample, signs, T, w, x, y } from "./augmented-sample.ts";

describe("factorRegression", () => {
  test("is least squares on the components, with HAC errors", () => {
    const fit = factorRegression(data, { ...MODEL, horizon: 2, draws: 0 });
    const expected = hac(designOf(sample.factors, 2), y.slice(2));
    assertClose(
      [estimatesOf(fit), errorsOf(fit), fit.bandwidth],
      [estimatesOf(expected), errorsOf(expected), expected.errors.bandwidth],
      1e-10,
    );
    assertClose([transpose(rowsOf(fit.factors)), fit.loadings], [sample.factors, sample.loadings], 1e-10);
  });

  test("takes own lags from the factors' date back, chosen by BIC before any factors", () => {
    const fit = factorRegression(data, { ...MODEL, lags: 2, draws: 0 });
    const design = designOf(sample.factors, 1)
      .map((values) => values.slice(1))
      .toSpliced(2, 0, y.slice(1, -1), y.slice(0, -2));
    assertClose(estimatesOf(fit), regress(design, y.slice(2)).coefficients, 1e-10);
    const bic = range(4).map(
      (lags) =>
        Math.log(
          sum(
            regress(
              [ones(45), w.slice(2, -1), ...range(lags).map((lag) => y.slice(2 - lag, -1 - lag))],
              y.slice(3),
            ).residuals.map((e) => e * e),
          ),
        ) +
        (lags * Math.log(45)) / 45,
    );
    expect(factorRegression(data, { ...MODEL, lags: "bic", maxLags: 3, draws: 0 }).lags).toBe(
      bic.indexOf(Math.min(...bic)),
    );
  });

  test.each([
    [{ scheme: "wild" }, 1],
    [{ scheme: "block-wild", blockLength: 5 }, 5],
    [{ scheme: "dependent-wild", blockLength: 1 }, 1],
  ])("with %j, each draw estimates the factors again and rotates them back", (options, block) => {
    const { fitted, residuals, coefficients } = regress(designOf(sample.factors, 1), y.slice(1));
    const draws = signs(T - 1).map((v) => {
      const drawn = drawComponents(sample, v);
      const refit = hac(
        designOf(drawn.factors, 1),
        fitted.map((value, t) => value + residuals[t] * v[N * T + Math.floor(t / block)]),
      );
      const rotation = build(4, 4, (i, j) => (i < 2 || j < 2 ? Number(i === j) : drawn.rotation[j - 2][i - 2]));
      const rotated = apply(rotation, estimatesOf(refit));
      return {
        rotated,
        pivot: (rotated[3] - coefficients[3]) / rootDiagonal(outer(times(rotation, refit.covariance), rotation))[3],
        bandwidth: refit.errors.bandwidth,
      };
    });
    const fit = factorRegression(data, { ...MODEL, ...SIGNS, ...options, interval: "equal-tailed-t" });
    assertClose(fit.replicates, transpose(draws.map(({ rotated }) => rotated)), 1e-6);
    const pivots = ascending(draws.map(({ pivot }) => pivot));
    assertClose(
      fit.coefficients[3].interval,
      [pivots[37], pivots[1]].map((pivot) => coefficients[3] - pivot * fit.coefficients[3].standardError),
      1e-6,
    );
    assertClose(fit.bootstrapBandwidth, mean(draws.map(({ bandwidth }) => bandwidth)), 1e-6);
  });

  test.each([
    ["bartlett", (u) => Math.max(1 - u, 0)],
    ["parzen", (u) => (u <= 0.5 ? 1 - 6 * u * u * (1 - u) : 2 * Math.max(1 - u, 0) ** 3)],
  ])("dependent %s multipliers give the mean its kernel variance", (multiplierKernel, weight) => {
    const fit = factorRegression(
      { y },
      { outcome: "y", factors: 0, blockLength: 6, multiplierKernel, draws: 19_999, seed: 1 },
    );
    const e = [...fit.residuals.values];
    assertClose(
      fit.coefficients[0].bootstrapStandardError,
      Math.sqrt(sum(e.flatMap((a, s) => e.map((b, t) => a * b * weight(Math.abs(s - t) / 6))))) / 47,
      0.015,
    );
  });

  test("takes the fewest factors that explain a share, and weak ones too", () => {
    const shares = slowComponents(
      x.map((values) => standardized(values)),
      5,
    ).values.map((value) => (value * T) / (T - 1));
    expect(
      factorRegression(data, { outcome: "y", regressors: "w", varianceShare: sum(shares) - 1e-6, draws: 39 }),
    ).toMatchObject({ failedDraws: 0, factors: { series: { length: 5 } } });
  });
});
