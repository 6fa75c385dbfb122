import { describe, expect, test } from "vitest";
import { rollingForecasts, selectFactorSubset } from "../../../bindings/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import { dot, range, rowsOf, sum, transpose } from "../../support/matrix.ts";
import { generator } from "../../support/random.ts";
import { mean, regress } from "../../support/regression.ts";
import { factorPanel, slowComponents, standardized } from "../../support/slow-factors.ts";
import { named } from "../../support/slow-vecm.ts";
import { data, designOf, MODEL, N, T, w, x, y } from "./augmented-sample.ts";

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
    const search = selectFactorSubset(data, { ...options, rule });
    expect(new Set(search.subsets.map((subset) => String(subset.factors))).size).toBe(8);
    assertClose(
      scoresOf(search),
      search.subsets.map((subset) => score(designFor(subset.factors))),
      1e-10,
    );
  });

  test("a split that leaves one row out scores one of the rows, and many tend to their mean", () => {
    const search = selectFactorSubset(data, { ...options, trainingSize: T - 2, draws: 40_000, seed: 1 });
    assertClose(
      scoresOf(search),
      search.subsets.map((subset) => leftOut(designFor(subset.factors))),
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
    const search = selectFactorSubset(
      { y, w, ...named(three.common) },
      { ...options, standardize: false, rule: "bootstrap", draws: 3000, seed: 1 },
    );
    const variance = squares(designOf(three.factors, 1)) / (T - 6);
    expect(search.trainingSize).toBe(13);
    assertClose(
      scoresOf(search),
      search.subsets.map(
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
    const search = selectFactorSubset(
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
    expect([search.selected, search.subsets.length]).toEqual([["b.factor2"], 8]);
  });

  test.each([
    [{ standardize: false }, (values) => values.map((value) => value - mean(values))],
    [{ center: false }, (values) => values],
  ])("with %j, a marginal R-squared is that of the series on one factor", (scaling, prepare) => {
    const [panel] = selectFactorSubset(data, { ...options, ...scaling, rule: "bic" }).panels;
    const factors = transpose(rowsOf(panel.factors));
    assertClose(
      panel.marginalRSquared,
      x.map(prepare).map((series) => factors.map((f) => dot(f, series) ** 2 / (dot(f, f) * dot(series, series)))),
      1e-10,
    );
  });

  test("a dummy for one row keeps that row from being left out", () => {
    const dummy = range(T).map((t) => Number(t === 7));
    assertFails(
      () => selectFactorSubset({ ...data, dummy }, { ...options, regressors: ["w", "dummy"], rule: "leave-one-out" }),
      "collinear",
      /dummy for one row/,
    );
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
