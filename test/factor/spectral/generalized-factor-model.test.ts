import { describe, expect, test } from "vitest";
import {
  factorForecast,
  forecast,
  generalizedFactorModel,
  impulseResponse,
  selectDynamicFactors,
  spectralDensity,
} from "../../../bindings/index.ts";
import { cholesky, generalizedEigen, symmetricEigen } from "../../../bindings/linalg/index.ts";
import { assertClose, assertFails } from "../../support/assert.ts";
import {
  apply,
  autoregress,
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
import { generator } from "../../support/random.ts";
import { ascending, mean } from "../../support/regression.ts";
import { deviation, slowComponents, standardized } from "../../support/slow-factors.ts";
import { named, symmetrized } from "../../support/slow-vecm.ts";

function dynamicPanel(seed, series, periods, noise = 1) {
  const random = generator(seed);
  const shocks = random.matrix(2, periods);
  const common = range(series).map(() =>
    transpose(
      shocks.map((u) => scaled([autoregress(u, 1.6 * random.uniform() - 0.8)], 2 * random.uniform() - 1)[0]),
    ).map(sum),
  );
  return { common, x: plus(common, random.matrix(series, periods), noise) };
}

const spoiled = (x, t, count) =>
  x.map((values, i) =>
    values.map((value, s) => (i < count && (s === t || s === t + 1) ? value + 10 * deviation(values) : value)),
  );
const { x } = dynamicPanel(1, 7, 64);
const z = x.map((values) => standardized(values));
const columnsOf = (panel) => transpose(rowsOf(panel));
const autocovariance = (series, lag) =>
  scaled(
    outer(
      series.map((values) => values.slice(lag)),
      series.map((values) => values.slice(0, values.length - lag)),
    ),
    1 / series[0].length,
  );

/** A Hermitian matrix as a real one of twice the size, in which each eigenvalue comes twice. */
const doubled = (real, imaginary) => [
  ...real.map((row, i) => [...row, ...imaginary[i].map((value) => -value)]),
  ...imaginary.map((row, i) => [...row, ...real[i]]),
];

describe("spectralDensity", () => {
  test("is the lag-window sum, and all its components give back the weighted autocovariances", () => {
    const found = spectralDensity(named(x), { factors: 7, bandwidth: 4 });
    const weighted = range(5).map((lag) => scaled(autocovariance(z, lag), 1 - lag / 5));
    const part = (wave, sign) =>
      weighted
        .slice(1)
        .reduce(
          (total, g, k) => plus(total, plus(g, transpose(g), sign), wave((k + 1) * found.frequencies[2])),
          scaled(weighted[0], wave(0)),
        );
    assertClose(
      [found.real[2], found.imaginary[2]],
      [scaled(part(Math.cos, 1), 0.5 / Math.PI), scaled(part(Math.sin, -1), -0.5 / Math.PI)],
      1e-12,
    );
    assertClose(found.commonAutocovariances, weighted, 1e-11);
  });

  test.each([
    [7, 64, 2],
    [45, 64, 4],
    [50, 20, 3],
  ])("of %i series and %i periods has the %i leading eigenpairs of the full problem", (series, periods, count) => {
    const found = spectralDensity(named(dynamicPanel(2, series, periods).x), { factors: count, bandwidth: 3 });
    const pairs = found.real.map((real, l) => symmetricEigen(doubled(real, found.imaginary[l])));
    assertClose(
      found.eigenvalues,
      pairs.map(({ values }) => range(count).map((k) => values[2 * k])),
      1e-11,
    );
    const lagged = pairs.map(({ values, vectors }, l) => {
      const kept = vectors.map((row) => row.slice(0, 2 * count));
      const common = outer(times(kept, diagonal(values.slice(0, 2 * count))), kept);
      return build(
        series,
        series,
        (i, j) =>
          ((l > 0 ? 4 : 2) *
            Math.PI *
            (common[i][j] * Math.cos(found.frequencies[l]) - common[series + i][j] * Math.sin(found.frequencies[l]))) /
          7,
      );
    });
    assertClose(
      found.commonAutocovariances[1],
      lagged.reduce((a, b) => plus(a, b)),
      1e-9,
    );
  });

  const qn = (values) => {
    const half = Math.floor(values.length / 2) + 1;
    return (
      2.219144465985076 *
      ascending(values.flatMap((a, i) => values.slice(0, i).map((b) => Math.abs(a - b))))[(half * (half - 1)) / 2 - 1]
    );
  };
  const psi = (u) =>
    Math.abs(u) <= 1.5 ? u : Math.sign(u) * 1.540793 * Math.tanh(0.8622731 * Math.max(4 - Math.abs(u), 0));
  const dirty = spoiled(x, 30, 3);

  test("the slow Qn and psi have their known values", () => {
    assertClose([qn([1, 2, 4, 7, 11, 16, 22, 29, 37, 100]), psi(2), psi(3)], [22.1914, 1.446, 1.075], 5e-4, 1);
  });

  test("wrapping takes the plain autocovariances of the wrapped series", () => {
    const wrapped = dirty.map((values) => {
      const scale = qn(values);
      let center = mean(ascending(values).slice(31, 33));
      for (let step = 0; step < 200; step++)
        center += scale * mean(values.map((value) => psi((value - center) / scale)));
      return standardized(values.map((value) => psi((value - center) / scale)));
    });
    assertClose(
      spectralDensity(named(dirty), { factors: 7, bandwidth: 4, robust: true }).commonAutocovariances[1],
      scaled(autocovariance(wrapped, 1), 0.8),
      1e-8,
    );
  });

  test.each([
    [64, 1000],
    [21, 1000],
    [150, 2],
    [150, 0.7],
  ])("Ma and Genton's covariances are differences of Qn, for %i periods rounded to 1 / %f", (periods, fineness) => {
    const series = spoiled(dynamicPanel(3, 4, periods, 4).x, 9, 2).map((values) =>
      values.map((value) => Math.round(value * fineness)),
    );
    const units = series.map((values) => scaled([values], 1 / qn(values))[0]);
    const at = (lag) =>
      build(4, 4, (i, j) =>
        [1, -1]
          .map((sign) => qn(units[i].slice(lag).map((value, t) => value + sign * units[j][t])) ** 2 / 4)
          .reduce((a, b) => a - b),
      );
    const found = spectralDensity(named(series), { robust: "ma-genton", bandwidth: 1 });
    assertClose(scaled(found.real[0], 2 * Math.PI), plus(at(0), symmetrized(at(1))), 1e-11);
  });
});

describe("selectDynamicFactors", () => {
  const wide = dynamicPanel(4, 60, 120).x;

  test("the whole panel's path minimizes the criterion of its eigenvalues", () => {
    const { eigenvalues } = spectralDensity(named(wide), { factors: 6, bandwidth: 8 });
    const left = range(7).map(
      (k) =>
        119 / 120 -
        (2 * Math.PI * sum(eigenvalues.map((row, l) => (l > 0 ? 2 : 1) * sum(row.slice(0, k))))) / (17 * 60),
    );
    const m = Math.sqrt(15);
    for (const [penalty, weight] of [
      ["p1", (Math.sqrt(8 / 120) + 1 / 64 + 1 / 60) * Math.log(m)],
      ["p2", m ** -0.5],
      ["p3", Math.log(m) / m],
    ]) {
      const found = selectDynamicFactors(named(wide), { penalty, seed: 1 });
      assertClose(
        found.explained,
        left.map((value) => 1 - value / left[0]),
        1e-7,
      );
      expect(found.path.map(({ factors }) => factors)).toEqual(
        found.path.map(
          ({ scale }) => range(7).sort((a, b) => Math.log(left[a] / left[b]) + scale * weight * (a - b))[0],
        ),
      );
      expect(found.factors).toBe(2);
    }
  });

  test("outliers add a false shock, except in the robust forms", () => {
    expect(
      [false, "wrapping", "ma-genton"].map(
        (robust) => selectDynamicFactors(named(spoiled(wide, 60, 9)), { robust, seed: 1 }).factors,
      ),
    ).toEqual([3, 2, 2]);
  });

  test("says when the subpanels never agree for long enough", () => {
    // Shocks so strong that no penalty brings the choice below the most that is tried.
    const { stableScales, warnings } = selectDynamicFactors(named(dynamicPanel(4, 60, 120, 0.01).x), {
      maxFactors: 2,
      penalty: "p3",
      stableSteps: 100,
      seed: 1,
    });
    expect([stableScales, warnings.length]).toEqual([undefined, 1]);
    assertFails(() => selectDynamicFactors(named(x.slice(0, 5))), "shape-mismatch", /6 series/);
  });
});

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

test("the rival autoregression is a direct regression", () => {
  const [{ lags }] = factorForecast(
    { y: autoregress(generator(8).vector(300), 0.7) },
    { outcome: "y", factors: 0, lags: "bic", maxLags: 13, draws: 0 },
  ).forecasts;
  expect(lags).toBe(1);
});
