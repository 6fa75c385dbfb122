// What every fitted model of several series has: its form as a VAR in levels.
import { changedResult } from "../core/errors.ts";
import { shiftCalendar } from "../data/calendar.ts";
import { seriesInRows } from "../data/complete.ts";
import { type Forecast, forecastOfRows } from "../data/forecast-result.ts";
import type { Panel } from "../data/panel.ts";
import { denseOfVariables } from "../data/sample.ts";
import { panelOfRows } from "../data/table.ts";
import { chiSquaredTest, definedTests, type Test } from "../distributions/tails.ts";
import { type Dense, toDense, toRows } from "../engine/dense.ts";
import { engine } from "../engine/kernels.ts";
import type { LagSelection, System, SystemData } from "./system.ts";
import { type Terms, termsOf } from "./terms.ts";

/** y(t) = termCoefficients terms(t) + the sum of lagMatrices[j] y(t - 1 - j) + e(t). Matrices have a row for each equation. */
export interface Dynamics extends Terms {
  readonly names: readonly string[];
  readonly lags: number;
  /** If a criterion chose the lags. */
  readonly lagSelection?: LagSelection;
  readonly lagMatrices: number[][][];
  readonly termNames: readonly string[];
  readonly termCoefficients: number[][];
  readonly residualCovariance: number[][];
  /** The periods after those that start the lags. */
  readonly observations: number;
  readonly data: Panel;
  readonly residuals: Panel;
}

export interface KernelDynamics {
  readonly slopes: Dense;
  readonly termCoefficients: Dense;
  readonly covariance: Dense;
}

/** The square blocks that stand side by side from column `first`. */
export function squareBlocks(matrix: Dense, first = 0): number[][][] {
  const rows = toRows(matrix);
  const k = matrix.rows;
  return Array.from({ length: (matrix.cols - first) / k }, (_, j) =>
    rows.map((row) => row.slice(first + j * k, first + (j + 1) * k)),
  );
}

export function toDynamics(
  { kernel: _, warnings: __, ...system }: System,
  found: KernelDynamics,
  residuals: Dense,
): Dynamics {
  const { data, names } = system;
  return {
    ...system,
    lags: found.slopes.cols / names.length,
    lagMatrices: squareBlocks(found.slopes),
    termCoefficients: toRows(found.termCoefficients),
    residualCovariance: toRows(found.covariance),
    residuals: panelOfRows(
      names,
      residuals,
      shiftCalendar(data.series[0].calendar, data.series[0].values.length - residuals.cols),
    ),
  };
}

export function kernelDynamics({ names, lagMatrices, termCoefficients, residualCovariance }: Dynamics): KernelDynamics {
  return {
    slopes: toDense(
      names.map((_, i) => lagMatrices.flatMap((matrix) => matrix[i])),
      "lagMatrices",
    ),
    termCoefficients: toDense(termCoefficients, "termCoefficients"),
    covariance: toDense(residualCovariance, "residualCovariance"),
  };
}

/** The terms reach `horizon` periods past the data. */
export function kernelSystem(fit: Dynamics, horizon = 0): SystemData {
  const y = seriesInRows(fit.data);
  const terms = denseOfVariables(termsOf(fit, fit.data.series[0].calendar, y.cols + horizon), y.cols + horizon);
  const { slopes, termCoefficients, covariance } = kernelDynamics(fit);
  const widths = [
    [slopes, y.rows * fit.lags],
    [termCoefficients, terms.rows],
    [covariance, y.rows],
  ] as const;
  if (!widths.every(([{ rows, cols }, width]) => rows === y.rows && cols === width) || fit.lags >= y.cols)
    throw changedResult();
  return { y, terms, lags: fit.lags };
}

export function forecastDynamics(fit: Dynamics, horizon: number, level: number): Forecast {
  const found = engine.run((kernels) => kernels.forecastDynamics(kernelSystem(fit, horizon), kernelDynamics(fit)));
  return forecastOfRows(fit.data, found, horizon, level);
}

/** Tests of a system's residuals. One that the sample cannot support is absent. */
export interface SystemTests {
  /** Of no autocorrelation up to `testLags`. */
  readonly portmanteau?: Test;
  readonly normality?: Test;
}

/** `estimated` is the number of autoregressive coefficients. */
export function testResiduals(
  residuals: Dense,
  lags: number,
  estimated: number,
  testLags = Math.max(12, lags + 4),
): SystemTests {
  const k = residuals.rows;
  const { portmanteau, normality } = engine.run((kernels) =>
    kernels.testSystemResiduals(residuals, Math.min(testLags, residuals.cols - 1)),
  );
  const degrees = k * k * testLags - estimated;
  return definedTests({
    portmanteau: chiSquaredTest(degrees > 0 && testLags < residuals.cols ? portmanteau : Number.NaN, degrees),
    normality: chiSquaredTest(normality, 2 * k),
  });
}
