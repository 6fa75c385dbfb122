import { describe, test } from "vitest";
import { spectralDensity } from "../../../bindings/index.ts";
import { symmetricEigen } from "../../../bindings/linalg/index.ts";
import { assertClose } from "../../support/assert.ts";
import { build, diagonal, outer, plus, range, scaled, times, transpose } from "../../support/matrix.ts";
import { ascending, mean } from "../../support/regression.ts";
import { standardized } from "../../support/slow-factors.ts";
import { named, symmetrized } from "../../support/slow-vecm.ts";
import { autocovariance, dynamicPanel, spoiled, x, z } from "./dynamic-panel.ts";

/** A Hermitian matrix as a real one of twice the size, in which each eigenvalue comes twice. */
const doubled = (real, imaginary) => [
  ...real.map((row, i) => [...row, ...imaginary[i].map((value) => -value)]),
  ...imaginary.map((row, i) => [...row, ...real[i]]),
];

describe("spectralDensity", () => {
  test("is the lag-window sum, and all its components give back the weighted autocovariances", () => {
    const density = spectralDensity(named(x), { factors: 7, bandwidth: 4 });
    const weighted = range(5).map((lag) => scaled(autocovariance(z, lag), 1 - lag / 5));
    const part = (wave, sign) =>
      weighted
        .slice(1)
        .reduce(
          (total, g, k) => plus(total, plus(g, transpose(g), sign), wave((k + 1) * density.frequencies[2])),
          scaled(weighted[0], wave(0)),
        );
    assertClose(
      [density.real[2], density.imaginary[2]],
      [scaled(part(Math.cos, 1), 0.5 / Math.PI), scaled(part(Math.sin, -1), -0.5 / Math.PI)],
      1e-12,
    );
    assertClose(density.commonAutocovariances, weighted, 1e-11);
  });

  test.each([
    [7, 64, 2],
    [45, 64, 4],
    [50, 20, 3],
  ])("of %i series and %i periods has the %i leading eigenpairs of the full problem", (series, periods, count) => {
    const density = spectralDensity(named(dynamicPanel(2, series, periods).x), { factors: count, bandwidth: 3 });
    const pairs = density.real.map((real, l) => symmetricEigen(doubled(real, density.imaginary[l])));
    assertClose(
      density.eigenvalues,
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
            (common[i][j] * Math.cos(density.frequencies[l]) -
              common[series + i][j] * Math.sin(density.frequencies[l]))) /
          7,
      );
    });
    assertClose(
      density.commonAutocovariances[1],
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
    const density = spectralDensity(named(series), { robust: "ma-genton", bandwidth: 1 });
    assertClose(scaled(density.real[0], 2 * Math.PI), plus(at(0), symmetrized(at(1))), 1e-11);
  });
});
