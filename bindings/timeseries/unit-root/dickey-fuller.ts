// The Dickey-Fuller regression and the choice of its lags, which `unitRootTest` and `engleGranger` share.
import type { UnitRootMethod as KernelMethod } from "../../../assembly/timeseries/unit-root/kinds.ts";
import { OptionError } from "../../core/errors.ts";
import { checkCells } from "../../core/limits.ts";
import { type Defaults, integer, isRecord, type Rules, refuseUnused, withDefaults } from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import type { Series } from "../../data/series.ts";
import { checkRowCount } from "../../data/table.ts";
import { engine } from "../../engine/kernels.ts";
import { type LagCriterion, lagsRule, MAX_LAGS, PENALTIES } from "../../statistics/lag-order.ts";
import { exactFitError, SPARE_PERIODS } from "./integration-test.ts";

/** The lags of a Dickey-Fuller regression. */
export interface DickeyFullerOptions {
  /** The number of lagged differences, or the criterion that chooses it on the periods that all orders can use. Default: `"aic"`. */
  readonly differenceLags?: number | LagCriterion;
  /** The most lagged differences that a criterion may choose. Default: 12 (n / 100)^(1/4) for n periods, after Schwert (1989). */
  readonly maxLags?: number;
}

export const dickeyFullerRules: Rules<DickeyFullerOptions> = {
  differenceLags: lagsRule(0),
  maxLags: integer(1, MAX_LAGS),
};

export const dickeyFullerDefaults = { differenceLags: "aic" } as const satisfies Defaults<DickeyFullerOptions>;

/** The factors of Schwert's short and long rules. */
export const SCHWERT_SHORT = 4;
export const SCHWERT_LONG = 12;

/** Schwert's (1989) number of lags for n periods: the whole part of factor (n / 100)^(1/4). */
export function schwertLags(factor: number, periods: number): number {
  return Math.floor(factor * Math.sqrt(Math.sqrt(periods / 100)));
}

/**
 * Refuses the option `lags`. In our other methods it is the order in levels, but in other programs' unit root tests it
 * counts the lagged differences. Whichever we took it for, some users would be off by one without knowing.
 */
export function refuseLags(method: string, options: unknown): void {
  if (isRecord(options) && "lags" in options)
    throw new OptionError(
      "unknown-option",
      phrase`${method} has no option "lags". Give the number of lagged differences as ${theOption("differenceLags")}.`,
    );
}

/** Schwert's long rule, but so few in a short sample that the lags stay under a third of the periods. */
function defaultMaxDifferenceLags(periods: number, terms: number): number {
  return Math.max(Math.min(schwertLags(SCHWERT_LONG, periods), Math.floor((periods - terms) / 3) - 2), 0);
}

export interface DickeyFuller {
  readonly statistic: number;
  readonly differenceLags: number;
  /** What a bootstrap must repeat: the most lags and the criterion's penalty, or the given lags and no penalty. */
  readonly search: { readonly lags: number; readonly penalty: number; readonly searchMethod: KernelMethod };
}

/**
 * Chooses the lagged differences if a criterion is given, and returns the t ratio of the lagged level. `terms` counts the powers of time.
 * The criterion is that of the regression of `searchMethod`.
 */
export function dickeyFuller(
  caller: string,
  series: Series,
  options: DickeyFullerOptions,
  method: KernelMethod,
  terms: number,
  searchMethod = method,
): DickeyFuller {
  const { values } = series;
  const n = values.length;
  const { differenceLags: order, maxLags = defaultMaxDifferenceLags(n, terms) } = withDefaults(
    options,
    dickeyFullerDefaults,
  );
  if (typeof order === "number") refuseUnused(caller, options, ["maxLags"], "a criterion for the lags");
  const most = typeof order === "number" ? order : maxLags;
  // Each lag takes one period from the sample and adds one coefficient.
  checkRowCount(`${caller} with ${most} lagged differences`, n, 2 * most + terms + SPARE_PERIODS);
  checkCells(n * (most + terms + 2), "The lags");
  const penalty = typeof order === "number" ? 0 : PENALTIES[order](n - most - 1);
  const differenceLags =
    typeof order === "number"
      ? order
      : engine.run((kernels) => kernels.chooseDifferenceLags(values, searchMethod, terms, most, penalty));
  const statistic = engine.run((kernels) => kernels.unitRootStatistic(values, method, terms, differenceLags));
  if (Number.isNaN(statistic)) throw exactFitError(series);
  return { statistic, differenceLags, search: { lags: most, penalty, searchMethod } };
}
