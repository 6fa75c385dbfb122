import { describe, expect, test } from "vitest";
import {
  createSeries,
  factorForecast,
  factorRegression,
  ols,
  rollingForecasts,
  selectFactorSubset,
} from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  autoregress,
  build,
  dot,
  invert,
  outer,
  range,
  rowsOf,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import {
  ascending,
  errorsOf,
  estimatesOf,
  mean,
  minus,
  multipliersDrawn,
  ones,
  product,
  regress,
  rootDiagonal,
} from "../../support/regression.ts";
import { drawComponents, factorPanel, slowComponents, standardized } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";

// The panel has a multiple of 64 cells, so that its signs and the errors' follow one another in the stream.
const [N, T] = [32, 48];
const random = generator(1);
const { x, factors } = factorPanel(random, N, 2, T);
const w = random.vector(T);
const y = autoregress(random.vector(T), 0.5).map((error, t) => 1 + error + (factors[1][t - 1] ?? 0));
const data = { y, w, ...named(x) };
const sample = slowComponents(
  x.map((values) => standardized(values)),
  2,
);
const MODEL = { outcome: "y", regressors: "w", factors: 2 };
const SIGNS = { weights: "rademacher", draws: 39, seed: 3, level: 0.9 };
const designOf = (f, horizon) => [ones(T), w, ...f].map((values) => values.slice(0, T - horizon));
const signs = (more) => multipliersDrawn(N * T + more, 39, 3, "rademacher");

/** HAC errors by `ols`, which is tested against other programs. */
function hac(design, outcome, options = {}) {
  return ols(
    { outcome, ...named(design.slice(1)) },
    { outcome: "outcome", covariance: "hac", kernel: "quadratic-spectral", ...options },
  );
}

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
  ])("with %j, each draw estimates the factors again and turns back", (options, block) => {
    const { fitted, residuals, coefficients } = regress(designOf(sample.factors, 1), y.slice(1));
    const draws = signs(T - 1).map((v) => {
      const drawn = drawComponents(sample, v);
      const refit = hac(
        designOf(drawn.factors, 1),
        fitted.map((value, t) => value + residuals[t] * v[N * T + Math.floor(t / block)]),
      );
      const turn = build(4, 4, (i, j) => (i < 2 || j < 2 ? Number(i === j) : drawn.rotation[j - 2][i - 2]));
      const turned = apply(turn, estimatesOf(refit));
      return {
        turned,
        pivot: (turned[3] - coefficients[3]) / rootDiagonal(outer(times(turn, refit.covariance), turn))[3],
        bandwidth: refit.errors.bandwidth,
      };
    });
    const fit = factorRegression(data, { ...MODEL, ...SIGNS, ...options, interval: "equal-tailed-t" });
    assertClose(fit.replicates, transpose(draws.map(({ turned }) => turned)), 1e-6);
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
    const { forecasts } = factorForecast(data, { ...MODEL, horizon: 3, draws: 0 });
    for (const [horizon, forMean] of [
      [1, robust],
      [3, (design, outcome) => hac(design, outcome, { bandwidth: 3 }).covariance],
    ]) {
      const [ours, slow] = [forecasts[horizon - 1], slowForecast(sample, y.slice(horizon), horizon, classical)];
      assertClose(
        [ours.estimate, ours.standardError ** 2, Object.values(ours.variances)],
        [slow.estimate, sum(Object.values(slow.variances)), Object.values(slow.variances)],
        1e-10,
      );
      assertClose(ours.mean.standardError, meanError(slowForecast(sample, y.slice(horizon), horizon, forMean)), 1e-10);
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
    } = factorForecast(data, { ...MODEL, ...SIGNS, factorIntervals: true });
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

describe("selectFactorSubset", () => {
  const options = { ...MODEL, factors: 3 };
  const three = slowComponents(
    x.map((values) => standardized(values)),
    3,
  );
  const designFor = (names) =>
    designOf(
      names.map((name) => three.factors[Number(name.at(-1)) - 1]),
      1,
    );
  const squares = (design) => sum(regress(design, y.slice(1)).residuals.map((e) => e * e));
  const leftOut = (design) =>
    mean(
      range(T - 1).map(
        (t) =>
          (y[t + 1] -
            dot(
              design.map((values) => values[t]),
              regress(
                design.map((values) => values.toSpliced(t, 1)),
                y.slice(1).toSpliced(t, 1),
              ).coefficients,
            )) **
          2,
      ),
    );
  const scoresOf = ({ subsets }) => subsets.map(({ score }) => score);

  test.each([
    ["leave-one-out", leftOut],
    [
      "modified-bic",
      (design) =>
        (T / 2) * Math.log(squares(design) / (T + 1 - design.length)) + (design.length - 2) * Math.log(T) * (1 + T / N),
    ],
    ["bic", (design) => (T * Math.log(squares(design) / (T - 1)) + (design.length - 2) * Math.log(T)) / 2],
  ])("%s scores every subset as a refit does", (rule, score) => {
    const found = selectFactorSubset(data, { ...options, rule });
    expect(new Set(found.subsets.map((subset) => String(subset.factors))).size).toBe(8);
    assertClose(
      scoresOf(found),
      found.subsets.map((subset) => score(designFor(subset.factors))),
      1e-10,
    );
  });

  test("a split that leaves one row out scores one of the rows, and many tend to their mean", () => {
    const found = selectFactorSubset(data, { ...options, trainingSize: T - 2, draws: 40_000, seed: 1 });
    assertClose(
      scoresOf(found),
      found.subsets.map((subset) => leftOut(designFor(subset.factors))),
      0.025,
    );
    const [{ factors: chosen, score }] = selectFactorSubset(data, {
      ...options,
      trainingSize: T - 2,
      draws: 1,
      seed: 1,
    }).subsets;
    const design = designFor(chosen);
    const { residuals, influence } = regress(design, y.slice(1));
    expect(
      Math.min(
        ...residuals.map((e, t) =>
          Math.abs((e / (1 - sum(design.map((values, j) => values[t] * influence[j][t])))) ** 2 - score),
        ),
      ),
    ).toBeLessThan(1e-10);
  });

  test("with a panel that has no errors, the bootstrap's score tends to the fit plus a penalty", () => {
    const found = selectFactorSubset(
      { y, w, ...named(three.common) },
      { ...options, standardize: false, rule: "bootstrap", draws: 3000, seed: 1 },
    );
    const variance = squares(designOf(three.factors, 1)) / (T - 6);
    expect(found.trainingSize).toBe(13);
    assertClose(
      scoresOf(found),
      found.subsets.map(
        (subset) => squares(designFor(subset.factors)) / (T - 1) + ((subset.factors.length + 2) * variance) / 13,
      ),
      0.01,
    );
  });

  test("gives the chosen regression, its F test and its forecast", () => {
    const { selected, test: joint, estimates, panels } = selectFactorSubset(data, { ...options, rule: "bic" });
    const design = designFor(selected);
    assertClose(
      joint.statistic,
      ((squares(design.slice(0, 2)) - squares(design)) / selected.length / squares(design)) * (T - 1 - design.length),
      1e-10,
    );
    assertClose(
      estimates.series[0].values,
      dot(regress(design, y.slice(1)).coefficients, [
        1,
        w[T - 1],
        ...selected.map((name) => three.factors[Number(name.at(-1)) - 1][T - 1]),
      ]),
      1e-10,
    );
    assertClose(transpose(panels[0].marginalRSquared).map(mean), panels[0].varianceShares, 1e-12);
  });

  test.each(["cross-validation", "bootstrap"])("%s finds the one factor that matters among two panels", (rule) => {
    const source = generator(5);
    const [a, b] = [0, 1].map(() => factorPanel(source, 100, 2, 200, 0.3));
    const target = [
      0,
      ...slowComponents(
        b.x.map((values) => standardized(values)),
        2,
      ).factors[1].slice(0, -1),
    ].map((value) => value + 0.5 * source.normal());
    const columns = named([...a.x, ...b.x]);
    const names = Object.keys(columns);
    const found = selectFactorSubset(
      { target, ...columns },
      {
        outcome: "target",
        panels: { a: names.slice(0, 100), b: names.slice(100) },
        factors: { a: 1, b: 2 },
        rule,
        draws: 99,
        seed: 1,
      },
    );
    expect([found.selected, found.subsets.length]).toEqual([["b.factor2"], 8]);
  });

  test("too large a search is refused, unless it is nested", () => {
    assertFails(() => selectFactorSubset(data, { ...options, factors: 17 }), "too-large", /nested/);
    expect(selectFactorSubset(data, { ...options, factors: 17, nested: true, rule: "bic" }).subsets.length).toBe(18);
    assertFails(
      () => selectFactorSubset(data, { ...options, trainingSize: 5 }),
      "invalid-option",
      /over the 5 regressors/,
    );
  });

  test("is chosen again in each window, against the window's mean", () => {
    const model = (window) => selectFactorSubset(window, { ...options, rule: "bic" });
    const { forecasts, scores } = rollingForecasts(data, { window: 45, expanding: true, model, benchmark: "mean" });
    const ends = [45, 46, 47];
    const expected = ends.map(
      (end) =>
        model(Object.fromEntries(Object.entries(data).map(([name, values]) => [name, values.slice(0, end)]))).estimates
          .series[0].values[0],
    );
    assertClose(forecasts.series[0].values, expected, 1e-14);
    assertClose(
      scores[0].relativeMeanSquaredError,
      sum(ends.map((end, i) => (y[end] - expected[i]) ** 2)) /
        sum(ends.map((end) => (y[end] - mean(y.slice(0, end))) ** 2)),
      1e-12,
    );
    assertFails(
      () => rollingForecasts(data, { window: 45, horizon: 2, average: true, model }),
      "shape-mismatch",
      /same horizon/,
    );
  });
});

test.each(Object.entries({ factorRegression, factorForecast, selectFactorSubset }))(
  "%s refuses bad input by name",
  (_, method) => {
    const holed = { ...data, y3: x[2].with(5, null) };
    assertFails(() => method(holed, MODEL), "missing-value", /"y3".*row 6.*fillGaps/);
    expect(method(holed, { ...MODEL, fillGaps: true, draws: 39 }).warnings).toEqual([
      expect.stringContaining("filled"),
    ]);
    assertFails(() => method({ ...data, y: y.with(5, null) }, { ...MODEL, fillGaps: true }), "missing-value", /"y"/);
    assertFails(() => method({ ...data, v: w }, { ...MODEL, regressors: ["w", "v"] }), "collinear", /"v".*"w"/);
    assertFails(() => method(data, { ...MODEL, factors: 33 }), "too-many-factors");
    assertFails(() => method(data, { ...MODEL, horizon: 44 }), "too-few-rows");
  },
);
