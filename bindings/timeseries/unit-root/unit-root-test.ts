import { residualLimits } from "#data/residual-limits.js";
import { LimitFamily } from "../../../assembly/limits/kinds.ts";
import { UnitRootMethod as KernelMethod } from "../../../assembly/timeseries/unit-root/kinds.ts";
import { DataError, OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { checkOptions, type Defaults, integer, isRecord, keyOf, type Rules, refuseUnused } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { quote } from "../../core/wording.ts";
import { toCompleteSeries } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import type { Series } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import type { Test } from "../../distributions/tails.ts";
import { runJob } from "../../engine/job.ts";
import { engine } from "../../engine/kernels.ts";
import { limitsOf } from "../../limits/limit-tables.ts";
import { type LagCriterion, lagsRule, MAX_LAGS, PENALTIES, positionOfLeast } from "../../statistics/lag-order.ts";
import { type Detrending, POWERS } from "../terms.ts";

/** Augmented Dickey-Fuller; its more powerful GLS form; Phillips and Perron's Z(t); and Breitung's (2002) variance ratio, which needs no lags. */
export type UnitRootMethod = "adf" | "df-gls" | "phillips-perron" | "variance-ratio";

const METHODS: Readonly<Record<UnitRootMethod, KernelMethod>> = {
  adf: KernelMethod.DickeyFuller,
  "df-gls": KernelMethod.DickeyFullerGls,
  "phillips-perron": KernelMethod.PhillipsPerron,
  "variance-ratio": KernelMethod.VarianceRatio,
};

/** The lags of a Dickey-Fuller regression. */
export interface DickeyFullerOptions {
  /** The number of lagged differences, or the criterion that chooses it on the periods that all can use. Default: `"aic"`. */
  readonly differenceLags?: number | LagCriterion;
  /** The most that a criterion may choose. Default: 12 (n / 100)^(1/4), after Schwert (1989). */
  readonly maxLags?: number;
}

/** Options of {@link unitRootTest}. */
export interface UnitRootTestOptions extends DickeyFullerOptions {
  /** Default: `"adf"`. */
  readonly method?: UnitRootMethod;
  /** Default: `"constant"`. */
  readonly deterministic?: Detrending;
  /** For Phillips and Perron: the lags of the long-run variance. Default: 4 (n / 100)^(1/4). */
  readonly hacLags?: number;
}

/** Options of {@link stationarityTest}. */
export interface StationarityTestOptions {
  /** Default: `"constant"`. */
  readonly deterministic?: Detrending;
  /** The lags of the long-run variance. Default: the rule of Hobijn, Franses and Ooms (1998). */
  readonly hacLags?: number;
}

/** The result of a test of a unit root, of stationarity or of cointegration. Its distribution is the asymptotic one. */
export interface IntegrationTest extends Test {
  readonly kind: "integration-test";
  readonly method: UnitRootMethod | "kpss" | "engle-granger" | "shin";
  /** The series, or the outcome of a regression. */
  readonly name: string;
  /** What the test takes to be true. */
  readonly null: "unit root" | "stationarity" | "no cointegration" | "cointegration";
  readonly deterministic: Detrending;
  readonly differenceLags?: number;
  readonly hacLags?: number;
  /** Of a regression's terms and regressors. They have no valid standard errors; see `cointegratingRegression`. */
  readonly coefficients?: readonly { readonly name: string; readonly estimate: number }[];
  /** The length of the series. */
  readonly observations: number;
  readonly warnings: readonly string[];
}

export const dickeyFullerRules: Rules<DickeyFullerOptions> = {
  differenceLags: lagsRule(0),
  maxLags: integer(1, MAX_LAGS),
};
export const dickeyFullerDefaults = { differenceLags: "aic" } as const satisfies Defaults<DickeyFullerOptions>;

export const stationarityRules: Rules<StationarityTestOptions> = {
  deterministic: keyOf(POWERS),
  hacLags: integer(0, 1_000_000),
};
export const unitRootRules: Rules<UnitRootTestOptions> = {
  ...dickeyFullerRules,
  ...stationarityRules,
  method: keyOf(METHODS),
};

/** Schwert's (1989) rules: 4 is the short one, and 12 the long one. */
export function schwertLags(factor: number, periods: number): number {
  return Math.floor(factor * Math.sqrt(Math.sqrt(periods / 100)));
}

/** Elsewhere `lags` is the order in levels, while other programs mean the lagged differences. Taking either silently would be off by one. */
export function refuseLags(method: string, options: unknown): void {
  if (isRecord(options) && "lags" in options)
    throw new OptionError(
      "unknown-option",
      phrase`${method} has no option "lags". Give the number of lagged differences as ${theOption("differenceLags")}.`,
    );
}

function exactError({ name }: Series): DataError {
  return new DataError(
    "collinear",
    `${quote(name)} follows its trend or its own lags exactly, so there is nothing to test.`,
  );
}

export function dickeyFuller(
  caller: string,
  series: Series,
  options: DickeyFullerOptions,
  method: KernelMethod,
  terms: number,
): { statistic: number; differenceLags: number } {
  const { values } = series;
  const n = values.length;
  const {
    differenceLags: order = dickeyFullerDefaults.differenceLags,
    maxLags = Math.max(Math.min(schwertLags(12, n), Math.floor((n - terms) / 3) - 2), 0),
  } = options;
  if (typeof order === "number") refuseUnused(caller, options, ["maxLags"], "a criterion for the lags");
  const most = typeof order === "number" ? order : maxLags;
  checkRowCount(`${caller} with ${most} lagged differences`, n, 2 * most + terms + 4);
  checkCells(n * (most + terms + 2), "The lags");
  const choose = (criterion: LagCriterion): number => {
    const logVariances = engine.run((kernels) => kernels.dickeyFullerCriteria(values, method, terms, most));
    return positionOfLeast(
      logVariances.map((value, lags) => value + (lags * PENALTIES[criterion](n - most - 1)) / (n - most - 1)),
    );
  };
  const differenceLags = typeof order === "number" ? order : choose(order);
  const statistic = engine.run((kernels) => kernels.unitRootStatistic(values, method, terms, differenceLags));
  if (Number.isNaN(statistic)) throw exactError(series);
  return { statistic, differenceLags };
}

/** `regressors` are integrated ones, whose residuals the statistic is of. */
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

/**
 * Tests the null of a unit root against stationarity. A small statistic rejects.
 * @example unitRootTest(getSeries(usMacro(), "unemp"), { method: "df-gls" }).pValue;
 */
export function unitRootTest(y: Data, options: UnitRootTestOptions = {}): IntegrationTest {
  refuseLags("unitRootTest", options);
  checkOptions("unitRootTest", options, unitRootRules);
  const { method = "adf", deterministic = "constant" } = options;
  const regression = method === "adf" || method === "df-gls";
  if (!regression) refuseUnused("unitRootTest", options, ["differenceLags", "maxLags"], '"adf" or "df-gls"');
  if (method !== "phillips-perron") refuseUnused("unitRootTest", options, ["hacLags"], '"phillips-perron"');
  if (method === "df-gls" && deterministic === "none")
    throw new OptionError("invalid-option", 'unitRootTest: with nothing to take out, "df-gls" is "adf". Use that.');
  const series = toCompleteSeries("unitRootTest", y);
  const [terms, n] = [POWERS[deterministic], series.values.length];
  checkRowCount("unitRootTest", n, terms + 4);
  const { hacLags = schwertLags(4, n) } = options;
  const { statistic, ...lags } = regression
    ? dickeyFuller("unitRootTest", series, options, METHODS[method], terms)
    : {
        statistic: engine.run((kernels) => kernels.unitRootStatistic(series.values, METHODS[method], terms, hacLags)),
        ...(method === "phillips-perron" && { hacLags }),
      };
  if (Number.isNaN(statistic)) throw exactError(series);
  // After GLS, a constant leaves no trace in the limit.
  const gls =
    deterministic === "trend"
      ? ([LimitFamily.DickeyFullerGls, terms] as const)
      : ([LimitFamily.DickeyFuller, 0] as const);
  const [family, variant] =
    method === "df-gls"
      ? gls
      : [method === "variance-ratio" ? LimitFamily.VarianceRatio : LimitFamily.DickeyFuller, terms];
  return {
    kind: "integration-test",
    method,
    name: series.name,
    null: "unit root",
    deterministic,
    ...lags,
    observations: n,
    ...residualTest(family, variant, 0, statistic),
  };
}

/**
 * Tests the null of stationarity against a unit root (Kwiatkowski, Phillips, Schmidt and Shin 1992). A large statistic rejects.
 * @example stationarityTest(getSeries(usMacro(), "unemp")).pValue;
 */
export function stationarityTest(y: Data, options: StationarityTestOptions = {}): IntegrationTest {
  checkOptions("stationarityTest", options, stationarityRules);
  const { deterministic = "constant", hacLags = -1 } = options;
  const series = toCompleteSeries("stationarityTest", y);
  const [terms, n] = [POWERS[deterministic], series.values.length];
  checkRowCount("stationarityTest", n, Math.max(terms + 4, hacLags + 2));
  const { statistic, bandwidth } = engine.run((kernels) =>
    kernels.stationarityStatistic(series.values, terms, hacLags + 1),
  );
  if (Number.isNaN(statistic)) throw exactError(series);
  const test = residualTest(LimitFamily.Stationarity, terms, 0, statistic);
  return {
    kind: "integration-test",
    method: "kpss",
    name: series.name,
    null: "stationarity",
    deterministic,
    hacLags: bandwidth - 1,
    observations: n,
    ...test,
  };
}
