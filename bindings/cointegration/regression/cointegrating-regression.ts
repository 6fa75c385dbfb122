import { RegressionMethod } from "../../../assembly/cointegration/regression/kinds.ts";
import { checkOptions, integer, keyOf, probability, type Rules, refuseUnused } from "../../core/options.ts";
import type { Data } from "../../data/panel.ts";
import { makeSeries, type Series } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import { standardErrorsOf, type TestedCoefficient, testCoefficients } from "../../distributions/coefficient.ts";
import { DEFAULT_LEVEL } from "../../distributions/normal.ts";
import { toNumbers, toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import type { Kernel } from "../../regression/covariance.ts";
import { PENALTIES, positionOfLeast } from "../../statistics/lag-order.ts";
import { schwertLags } from "../../timeseries/unit-root/unit-root-test.ts";
import {
  changesError,
  type LongRunModel,
  type LongRunOptions,
  longRunRules,
  toLongRunModel,
} from "./long-run-model.ts";

/** Integrated modified, fully modified or dynamic least squares. */
export type CointegratingMethod = "im-ols" | "fm-ols" | "d-ols";

export const METHODS: Readonly<Record<CointegratingMethod, RegressionMethod>> = {
  "im-ols": RegressionMethod.Integrated,
  "fm-ols": RegressionMethod.FullyModified,
  "d-ols": RegressionMethod.Dynamic,
};

/** Options of {@link cointegratingRegression}. */
export interface CointegratingRegressionOptions extends LongRunOptions {
  /** Default: `"im-ols"`, whose estimates need no tuning. */
  readonly method?: CointegratingMethod;
  /** For `"d-ols"`: the leads and the lags of the regressors' differences. Default: each by BIC, up to 4 (n / 100)^(1/4). */
  readonly leads?: number;
  readonly differenceLags?: number;
  /** The coverage of the intervals. Default: 0.95. */
  readonly level?: number;
}

/** The result of {@link cointegratingRegression}. Pass it to `waldTest` for joint tests. */
export interface CointegratingRegression {
  readonly kind: "cointegrating-regression";
  readonly outcome: string;
  readonly method: CointegratingMethod;
  /** The terms, then the regressors. With persistent errors these normal intervals are much too short; see `selfNormalizedTest`. */
  readonly coefficients: readonly TestedCoefficient[];
  readonly covariance: number[][];
  /** Plain least squares, in the same order. */
  readonly leastSquares: readonly number[];
  /** The outcome less the terms and the regressors. */
  readonly residuals: Series;
  /** Of the least-squares residuals, given the regressors' changes. */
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
  method: keyOf(METHODS),
  leads: integer(0, 100),
  differenceLags: integer(0, 100),
  level: probability,
};

export function checkLeadsAndLags(
  method: string,
  { kernel: { y, x, terms } }: LongRunModel,
  leads: number,
  lags: number,
): void {
  checkRowCount(
    `${method} with ${leads} leads and ${lags} lags`,
    y.length,
    terms + (x.rows + 1) * (leads + lags + 2) + 1,
  );
}

function chooseLeadsAndLags(
  model: LongRunModel,
  given: Pick<CointegratingRegressionOptions, "leads" | "differenceLags">,
): { leads: number; differenceLags: number } {
  const { y, x, terms } = model.kernel;
  const affordable = Math.floor(((y.length - terms) / (2 * x.rows + 1) - 2) / 2);
  const most = Math.max(Math.min(schwertLags(4, y.length), affordable), given.leads ?? 0, given.differenceLags ?? 0);
  if (given.leads !== undefined && given.differenceLags !== undefined)
    return { leads: given.leads, differenceLags: given.differenceLags };
  checkLeadsAndLags("cointegratingRegression", model, most, most);
  const periods = y.length - 2 * most - 1;
  const candidates = toRows(engine.run((kernels) => kernels.leadLagCriteria(model.kernel, most)))
    .flatMap((row, differenceLags) =>
      row.map((fit, leads) => ({
        leads,
        differenceLags,
        bic: fit + (x.rows * (leads + differenceLags) * PENALTIES.bic(periods)) / periods,
      })),
    )
    .filter(
      ({ leads, differenceLags }) =>
        leads === (given.leads ?? leads) && differenceLags === (given.differenceLags ?? differenceLags),
    );
  const { leads, differenceLags } = candidates[positionOfLeast(candidates.map(({ bic }) => bic))];
  return { leads, differenceLags };
}

/** Past this first autocorrelation of the residuals, kernel-based tests reject far too often. */
const PERSISTENT = 0.7;

function persistenceWarnings({ values }: Series): string[] {
  const [cross, squares] = values
    .subarray(1)
    .reduce(([a, b], value, t) => [a + value * values[t], b + values[t] * values[t]], [0, 0]);
  const slope = cross / squares;
  return slope > PERSISTENT
    ? [
        `The residuals' autocorrelation is ${slope.toFixed(2)}, so these intervals are likely much too short. Use selfNormalizedTest.`,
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
  const { method = "im-ols", kernel = "bartlett", level = DEFAULT_LEVEL } = options;
  if (method !== "d-ols")
    refuseUnused("cointegratingRegression", options, ["leads", "differenceLags"], 'the method "d-ols"');
  const model = toLongRunModel("cointegratingRegression", data, options);
  const orders = method === "d-ols" ? chooseLeadsAndLags(model, options) : undefined;
  const { leads = 0, differenceLags = 0 } = orders ?? {};
  checkLeadsAndLags("cointegratingRegression", model, leads, differenceLags);
  const found = engine.run((kernels) =>
    kernels.cointegratingRegression(model.kernel, METHODS[method], leads, differenceLags),
  );
  if (found === null || !(found.longRunVariance > 0)) throw changesError();
  const covariance = toRows(found.covariance);
  const names = [...model.terms, ...model.regressors].map(({ name }) => name);
  const residuals = makeSeries("residual", found.residuals.slice(), model.outcome.calendar);
  return {
    kind: "cointegrating-regression",
    outcome: model.outcome.name,
    method,
    coefficients: testCoefficients(names, found.coefficients, standardErrorsOf(covariance), level),
    covariance,
    leastSquares: toNumbers(found.leastSquares),
    residuals,
    longRunVariance: found.longRunVariance,
    kernel,
    bandwidth: found.bandwidth,
    ...orders,
    observations: residuals.values.length,
    level,
    warnings: persistenceWarnings(residuals),
  };
}
