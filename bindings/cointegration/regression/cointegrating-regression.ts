import { RegressionMethod } from "../../../assembly/cointegration/regression/kinds.ts";
import {
  checkOptions,
  type Defaults,
  integer,
  keyOf,
  probability,
  type Rules,
  refuseUnused,
  withDefaults,
} from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { standardErrorsOf, type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { toNumbers, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { Kernel } from "../../regression/covariance.ts";
import { effectivePeriods } from "../../regression/effective-periods.ts";
import { bandwidthWarnings } from "../../timeseries/unit-root/stationarity-test.ts";
import { checkLeadsAndLags, chooseLeadsAndLags, NO_LEADS_OR_LAGS } from "./leads-and-lags.ts";
import { changesError, type LongRunOptions, longRunDefaults, longRunRules, toLongRunModel } from "./long-run-model.ts";

/** Integrated modified, fully modified or dynamic least squares. */
export type CointegratingMethod = "im-ols" | "fm-ols" | "d-ols";

export const REGRESSION_METHODS: Readonly<Record<CointegratingMethod, RegressionMethod>> = {
  "im-ols": RegressionMethod.Integrated,
  "fm-ols": RegressionMethod.FullyModified,
  "d-ols": RegressionMethod.Dynamic,
};

/** Options of {@link cointegratingRegression}. */
export interface CointegratingRegressionOptions extends LongRunOptions {
  /** The estimator. The coefficients of IM-OLS depend on no bandwidth, leads or lags. Default: `"im-ols"`. */
  readonly method?: CointegratingMethod;
  /** For `"d-ols"`: the number of leads of the regressors' differences. Default: by BIC, up to 4 (n / 100)^(1/4). */
  readonly leads?: number;
  /** For `"d-ols"`: the number of their lags. Default: by BIC, up to the same number. */
  readonly differenceLags?: number;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
}

/** The result of {@link cointegratingRegression}. Pass it to `waldTest` for joint tests. */
export interface CointegratingRegression {
  readonly kind: "cointegrating-regression";
  readonly outcome: string;
  readonly method: CointegratingMethod;
  /**
   * The coefficients of the terms, and then those of the regressors. With persistent errors their normal intervals are
   * much too short; see `selfNormalizedTest`.
   */
  readonly coefficients: readonly TestedCoefficient[];
  readonly covariance: number[][];
  /** The coefficients by plain least squares, in the same order. */
  readonly leastSquares: readonly number[];
  /** The outcome less the terms and the regressors. */
  readonly residuals: Series;
  /** The long-run variance of the least-squares residuals, given the regressors' changes. */
  readonly longRunVariance: number;
  readonly kernel: Kernel;
  readonly bandwidth: number;
  readonly leads?: number;
  readonly differenceLags?: number;
  readonly observations: number;
  readonly level: number;
  readonly warnings: readonly string[];
}

export const cointegratingRegressionRules: Rules<CointegratingRegressionOptions> = {
  ...longRunRules,
  method: keyOf(REGRESSION_METHODS),
  leads: integer(0, 100),
  differenceLags: integer(0, 100),
  level: probability,
};

export const cointegratingRegressionDefaults = {
  ...longRunDefaults,
  method: "im-ols",
  level: DEFAULT_LEVEL,
} as const satisfies Defaults<CointegratingRegressionOptions>;

/** Past this first autocorrelation of the residuals, kernel-based tests reject far too often. */
const PERSISTENT = 0.7;
/** With fewer effective periods than this, a 5% test rejects a true slope over 10% of the time. */
const FEW_PERIODS = 100;

function persistenceWarnings(autocorrelation: number, periods: number): string[] {
  const found = `The residuals' autocorrelation is ${autocorrelation.toFixed(2)}`;
  if (autocorrelation > PERSISTENT)
    return [`${found}, so these intervals are likely much too short. Use selfNormalizedTest.`];
  return effectivePeriods(periods, autocorrelation) < FEW_PERIODS
    ? [
        `${found} over ${periods} periods. With so little information these intervals tend to be too short. Use selfNormalizedTest.`,
      ]
    : [];
}

/**
 * The long-run relation of one integrated series to others, by IM-OLS, FM-OLS or D-OLS, with valid normal inference.
 * @example cointegratingRegression(treasuryYields(), { outcome: "GS10", regressors: "GS1" }).coefficients;
 */
export function cointegratingRegression(
  data: Data,
  options: CointegratingRegressionOptions = {},
): CointegratingRegression {
  checkOptions("cointegratingRegression", options, cointegratingRegressionRules);
  const { method, kernel, level } = withDefaults(options, cointegratingRegressionDefaults);
  if (method !== "d-ols")
    refuseUnused("cointegratingRegression", options, ["leads", "differenceLags"], 'the method "d-ols"');
  if (method !== "im-ols") refuseUnused("cointegratingRegression", options, ["subtractFirst"], 'the method "im-ols"');
  const model = toLongRunModel("cointegratingRegression", data, options);
  const orders = method === "d-ols" ? chooseLeadsAndLags("cointegratingRegression", model, options) : undefined;
  const { leads, differenceLags } = orders ?? NO_LEADS_OR_LAGS;
  checkLeadsAndLags("cointegratingRegression", model, { leads, differenceLags });
  const fit = engine.run((kernels) =>
    kernels.cointegratingRegression(model.kernel, REGRESSION_METHODS[method], leads, differenceLags),
  );
  if (fit === null || !(fit.longRunVariance > 0)) throw changesError();
  const covariance = toRows(fit.covariance);
  const names = [...model.terms, ...model.regressors].map(({ name }) => name);
  const residuals = makeSeries("residual", fit.residuals.slice(), model.outcome.calendar);
  return {
    kind: "cointegrating-regression",
    outcome: model.outcome.name,
    method,
    coefficients: testCoefficients(names, fit.coefficients, standardErrorsOf(covariance), level),
    covariance,
    leastSquares: toNumbers(fit.leastSquares),
    residuals,
    longRunVariance: fit.longRunVariance,
    kernel,
    bandwidth: fit.bandwidth,
    ...orders,
    observations: residuals.values.length,
    level,
    warnings: [
      ...model.warnings,
      ...bandwidthWarnings("bandwidth", model.kernel.bandwidth, residuals.values.length),
      ...persistenceWarnings(fit.residualAutocorrelation, residuals.values.length),
    ],
  };
}
