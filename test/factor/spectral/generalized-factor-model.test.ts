import { describe, expect, test } from "vitest";
import { forecast, generalizedFactorModel, impulseResponse, spectralDensity } from "../../../bindings/index.ts";
import { cholesky, generalizedEigen } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  build,
  diagonal,
  invert,
  outer,
  plus,
  range,
  rowsOf,
  scaled,
  sum,
  times,
  transpose,
} from "../../support/matrix.ts";
import { mean } from "../../support/regression.ts";
import { deviation, slowComponents, standardized } from "../../support/slow-factors.ts";
import { named, symmetrized } from "../../support/slow-vecm.ts";
import { autocovariance, columnsOf, dynamicPanel, spoiled, x, z } from "./dynamic-panel.ts";

describe("generalizedFactorModel", () => {
  const inUnits = (standard, series = x) =>
    standard.map((values, i) => values.map((value) => mean(series[i]) + deviation(series[i]) * value));

  test("with no lags it is static principal components", () => {
    assertClose(
      columnsOf(generalizedFactorModel(named(x), { factors: 2, lags: 0, permutations: 2, seed: 1 }).common),
      inUnits(slowComponents(z, 2).common),
      1e-6,
    );
  });

  test.each([1, 2])("with one block and %i lags it filters by Yule-Walker, takes components, and inverts", (lags) => {
    const five = x.slice(0, 5);
    const c = spectralDensity(named(five), { factors: 2 }).commonAutocovariances;
    const toeplitz = build(5 * lags, 5 * lags, (i, j) => {
      const gap = Math.floor(j / 5) - Math.floor(i / 5);
      return gap < 0 ? c[-gap][j % 5][i % 5] : c[gap][i % 5][j % 5];
    });
    const a = times(
      range(5).map((i) => c.slice(1, lags + 1).flatMap((matrix) => matrix[i])),
      invert(toeplitz).inverse,
    );
    const past = (path, t) =>
      apply(
        a,
        range(lags).flatMap((j) => path[t - 1 - j] ?? [0, 0, 0, 0, 0]),
      );
    const rows = transpose(z.slice(0, 5));
    const filtered = transpose(rows.map((row, t) => plus([row], [past(rows, t)], -1)[0])).map((values) =>
      values.map((value) => value - mean(values)),
    );
    const { common, loadings } = slowComponents(filtered, 2);
    const invertFilter = (inputs) => {
      const path = [];
      for (const row of inputs) path.push(plus([row], [past(path, path.length)])[0]);
      return transpose(path);
    };
    const chi = inUnits(invertFilter([...transpose(common), ...build(3, 5, () => 0)]));
    const fit = generalizedFactorModel(named(five), { factors: 2, lags, permutations: 3, horizon: 3, seed: 1 });
    assertClose(
      columnsOf(fit.common).map((values, i) => [...values, ...fit.outlook.common.series[i].values]),
      chi,
      1e-6,
    );
    const top = loadings.slice(0, 2);
    const impact = scaled(times(loadings, invert(top).inverse, cholesky(outer(top, top))), Math.sqrt(64 / 63));
    const expected = transpose(impact).map((first) =>
      invertFilter([first, ...build(3, 5, () => 0)]).map((path, i) => scaled([path], deviation(five[i]))),
    );
    assertClose(
      impulseResponse(fit).responses.map(({ estimates }) => estimates),
      expected,
      1e-6,
    );
  });

  test("a commonality is the common variance over the series' own", () => {
    const [common] = spectralDensity(named(x), { factors: 2 }).commonAutocovariances;
    const total = autocovariance(z, 0);
    assertClose(
      generalizedFactorModel(named(x), { factors: 2, permutations: 1, seed: 1 }).commonalities,
      range(7).map((i) => common[i][i] / total[i][i]),
      1e-12,
    );
  });

  test("generalized components project the common part on the best combinations", () => {
    const c = spectralDensity(named(x), { factors: 2 }).commonAutocovariances;
    const g = autocovariance(z, 0);
    const weights = transpose(
      generalizedEigen(symmetrized(c[0]), diagonal(range(7).map((i) => g[i][i] - c[0][i][i]))).vectors,
    ).slice(0, 3);
    const projection = times(transpose(weights), invert(outer(times(weights, g), weights)).inverse, weights);
    const fit = generalizedFactorModel(named(x), { factors: 2, estimator: "generalized-components", staticFactors: 3 });
    assertClose(columnsOf(fit.common), inUnits(times(c[0], projection, z)), 1e-9);
    assertClose(
      rowsOf(forecast(fit, { horizon: 2 }).estimates)[1],
      inUnits(times(c[2], projection, z)).map((values) => values[63]),
      1e-9,
    );
    assertFails(() => impulseResponse(fit), "invalid-data", /one-sided/);
  });

  test("it finds the common components, and its intervals widen to the series' own spread", () => {
    const { x: wide, common } = dynamicPanel(5, 60, 300);
    const fit = generalizedFactorModel(named(wide), { seed: 1 });
    expect(fit.shockCount).toBe(2);
    const squares = (rows) => sum(rows.flat().map((value) => value * value));
    expect(squares(plus(columnsOf(fit.common), common, -1))).toBeLessThan(
      0.6 *
        squares(
          plus(
            inUnits(
              slowComponents(
                wide.map((values) => standardized(values)),
                2,
              ).common,
              wide,
            ),
            common,
            -1,
          ),
        ),
    );
    assertClose(
      mean(rowsOf(forecast(fit, { horizon: 30 }).standardErrors)[29].map((error, i) => error / deviation(wide[i]))),
      1,
      0.08,
    );
  });

  test("outliers at the end throw the plain forecasts off, and hardly move the robust ones", () => {
    const clean = dynamicPanel(6, 60, 120).x;
    const dirty = spoiled(clean, 118, 9);
    const [plain, robust] = [false, true].map((flag) =>
      [clean, dirty].map((series) =>
        generalizedFactorModel(named(series), { factors: 2, robust: flag, permutations: 5, seed: 1 }),
      ),
    );
    const move = (fits) => Math.hypot(...plus(...fits.map((fit) => rowsOf(forecast(fit).estimates)), -1)[0]);
    expect(move(robust)).toBeLessThan(0.4 * move(plain));
    expect(
      robust[1].outliers.filter(({ score }) => score > 6).map(({ series, period }) => `${series} ${period}`),
    ).toEqual(range(18).map((i) => `y${1 + (i >> 1)} row ${119 + (i % 2)}`));
  });

  test("a period that is far out, both along the common directions and away from them, is replaced whole", () => {
    const { x: wide, common } = dynamicPanel(6, 60, 120);
    const dirty = wide.map((values, i) => values.with(50, 20 * (common[i][50] + common[i][90]) + 10 * (-1) ** i));
    expect(
      generalizedFactorModel(named(dirty), { factors: 2, robust: true, permutations: 5, seed: 1 }).outlyingPeriods,
    ).toContain("row 51");
  });

  test.each([false, true])(
    "units change results by those units only (robust: %s), with more series than periods",
    (robust) => {
      const wide = dynamicPanel(7, 40, 30).x;
      const [plain, other] = [1, 1e9].map(
        (unit) =>
          rowsOf(
            forecast(
              generalizedFactorModel(
                named(
                  wide.with(
                    0,
                    wide[0].map((value) => unit * (value + 100)),
                  ),
                ),
                { factors: 2, robust, permutations: 3, seed: 1 },
              ),
            ).estimates,
          )[0],
      );
      assertClose(other.with(0, other[0] / 1e9), plain, 1e-7);
    },
  );

  test("a fit's warnings carry over to its forecasts and responses", () => {
    const fit = generalizedFactorModel(named(spoiled(x, 30, 7)), { factors: 1, permutations: 1, seed: 1 });
    expect(fit.warnings[0]).toMatch(/outliers/);
    expect([forecast(fit).warnings, impulseResponse(fit).warnings]).toEqual([fit.warnings, fit.warnings]);
  });

  test("a given order as long as the bandwidth is kept, even where a block holds copies of one series", () => {
    const fit = generalizedFactorModel(named(x.with(1, x[0])), { factors: 1, lags: 8, permutations: 10, seed: 1 });
    expect(fit.warnings).toEqual([]);
  });

  test("bad input is refused by name", () => {
    assertFails(() => generalizedFactorModel(named(x), { factors: 7 }), "too-many-factors");
    assertFails(() => generalizedFactorModel(named(x.with(1, x[1].with(3, null)))), "missing-value", /"y2".*row 4/);
    assertFails(() => generalizedFactorModel(named(x.map((values) => values.slice(0, 12)))), "too-few-rows");
    assertFails(
      () => forecast(generalizedFactorModel(named(x), { factors: 1, horizon: 2 }), { horizon: 3 }),
      "invalid-option",
      /reaches 2 periods/,
    );
    expect(generalizedFactorModel(named(x.with(1, x[0])), { factors: 2, lags: 0 }).warnings.join()).toMatch(
      /weakly identified/,
    );
  });
});
