// The result that the tests of a unit root, of stationarity and of cointegration share, and its p-value.
import { residualLimits } from "#data/residual-limits.js";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { DataError } from "../../core/errors.ts";
import { quote } from "../../core/wording.ts";
import type { Series } from "../../data/series.ts";
import type { Test } from "../../distributions/tails.ts";
import { runJob } from "../../engine/job.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import type { DrawRecord } from "../../resampling/draws.ts";
import type { BootstrapTest } from "../../resampling/p-value.ts";
import type { Detrending } from "../terms.ts";

/**
 * `"adf"` is the augmented Dickey-Fuller test, and `"df-gls"` its more powerful form (Elliott, Rothenberg and Stock 1996).
 * `"phillips-perron"` is Phillips and Perron's (1988) Z(t). `"variance-ratio"` is Breitung's (2002) test, which needs no lags.
 */
export type UnitRootMethod = "adf" | "df-gls" | "phillips-perron" | "variance-ratio";

/** The result of a test of a unit root, of stationarity or of cointegration. Its p-value and critical values are a bootstrap's if it has `draws`, and otherwise asymptotic. */
export interface IntegrationTest extends BootstrapTest, Partial<DrawRecord> {
  readonly kind: "integration-test";
  readonly method: UnitRootMethod | "kpss" | "engle-granger" | "shin";
  /** The name of the series, or of the outcome in a test of cointegration. */
  readonly name: string;
  /** The null hypothesis. */
  readonly null: "unit root" | "stationarity" | "no cointegration" | "cointegration";
  readonly deterministic: Detrending;
  /** True if those terms were chosen from the data. */
  readonly deterministicChosen?: boolean;
  /** The lagged differences, if the test has a Dickey-Fuller regression. */
  readonly differenceLags?: number;
  /** The lags of the long-run variance, if the test has one. */
  readonly hacLags?: number;
  /** In a test of cointegration, the coefficients of the terms and regressors. They have no valid standard errors; see `cointegratingRegression`. */
  readonly coefficients?: readonly { readonly name: string; readonly estimate: number }[];
  /** The length of the series. */
  readonly observations: number;
  readonly warnings: readonly string[];
}

/** Every test needs at least this many periods besides those that its terms and lags use up. */
export const SPARE_PERIODS = 4;

export function exactFitError({ name }: Series): DataError {
  return new DataError(
    "collinear",
    `${quote(name)} follows its trend or its own lags exactly, so there is nothing to test.`,
  );
}

/**
 * Compares a statistic with its limiting distribution. The statistic is computed from the residuals of a series on
 * `terms` deterministic terms and on `regressors` integrated series. Stationarity is rejected by large values, and a unit root by small ones.
 */
export function residualTest(
  family: LimitFamily,
  terms: number,
  regressors: number,
  statistic: number,
): Test & { warnings: string[] } {
  const { limits, warnings } = runJob(
    limitsOf(residualLimits, { variant: terms, members: [[family, regressors]] }),
    undefined,
  );
  return { ...limits[0].test(statistic, family === LimitFamily.Stationarity ? "upper" : "lower"), warnings };
}
