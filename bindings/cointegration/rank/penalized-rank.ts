import { ln } from "../../core/elementary.ts";
import { OptionError } from "../../core/errors.ts";
import {
  checkOptions,
  either,
  flag,
  integer,
  isRecord,
  keyOf,
  oneOf,
  positive,
  type Rules,
  refuseUnused,
} from "../../core/options.ts";
import { phrase, theOption } from "../../core/phrase.ts";
import { toCompletePanel } from "../../data/complete.ts";
import type { Data } from "../../data/panel.ts";
import { toRows } from "../../engine/dense.ts";
import { engine } from "../../engine/kernels.ts";
import { MAX_LAGS, positionOfLeast } from "../../statistics/lag-order.ts";
import { defaultMaxLags } from "../../timeseries/system.ts";
import { type ErrorCorrection, rootWarnings, toErrorCorrection } from "../error-correction.ts";
import { RankModel } from "../rank-model.ts";

/** The weights xi and eta of (xi log n + 2 eta log log n) / n. */
const PRESETS = { bic: [1, 0], hq: [0, 1], m3: [1 / 6, 2 / 3], lcic: [1 / 2, 1 / 2] } as const;

/** Options of {@link penalizedRank}. */
export interface PenalizedRankOptions {
  /** The order in levels. Default: chosen together with the rank. */
  readonly lags?: number;
  /** The most that may be chosen. Default: 12, or fewer if the coefficients would take up a third of the periods. */
  readonly maxLags?: number;
  /** Default: chosen. A given one leaves the estimator, and the choice of the lags. */
  readonly rank?: number;
  /** For each parameter: a preset; (xi log n + 2 eta log log n) / n; or a number. `"m3"` is the paper's, and too light. Default: `"bic"`. */
  readonly penalty?: "bic" | "hq" | "m3" | "lcic" | { readonly xi: number; readonly eta: number } | number;
  /** The paper's mean squared error, or the log determinant of Aznar and Salvador (2002) with Johansen's estimates. Default: `"least-squares"`. */
  readonly criterion?: "least-squares" | "likelihood";
  /** Measures errors in units of the largest model's residuals. Without it, as in the paper, the choice depends on the data's units. Default: true. */
  readonly whiten?: boolean;
}

/** The result of {@link penalizedRank}: the chosen model, with an unrestricted constant, on the periods that all lags can use. */
export interface PenalizedRank extends ErrorCorrection {
  readonly kind: "penalized-rank";
  /** For each lag order tried, the criterion at the ranks from 0. */
  readonly criteria: readonly { readonly lags: number; readonly values: readonly number[] }[];
  readonly criterion: "least-squares" | "likelihood";
  /** For each parameter. */
  readonly penalty: number;
  readonly warnings: readonly string[];
}

const weights = {
  expected: "{ xi, eta }",
  accepts: (value: unknown): boolean =>
    isRecord(value) && [value.xi, value.eta].every((weight) => Number.isFinite(weight) && Number(weight) >= 0),
};

export const penalizedRankRules: Rules<PenalizedRankOptions> = {
  lags: integer(1, MAX_LAGS),
  maxLags: integer(1, MAX_LAGS),
  rank: integer(0, 100),
  penalty: either(either(keyOf(PRESETS), weights), positive),
  criterion: oneOf("least-squares", "likelihood"),
  whiten: flag,
};

function penaltyOf(option: NonNullable<PenalizedRankOptions["penalty"]>, periods: number): number {
  if (typeof option === "number") return option;
  const [xi, eta] = typeof option === "string" ? PRESETS[option] : [option.xi, option.eta];
  return (xi * ln(periods) + 2 * eta * ln(ln(periods))) / periods;
}

/**
 * Chooses the cointegration rank and the lags together by a penalized measure of fit, with no tests (Li, Pan and Yao 2009).
 * @example penalizedRank(selectSeries(treasuryYields(), ["GS1", "GS5", "GS10"])).rank;
 */
export function penalizedRank(input: Data, options: PenalizedRankOptions = {}): PenalizedRank {
  checkOptions("penalizedRank", options, penalizedRankRules);
  const { criterion = "least-squares", whiten = true } = options;
  if (options.lags !== undefined) refuseUnused("penalizedRank", options, ["maxLags"], "no fixed lags");
  const data = toCompletePanel("penalizedRank", input);
  const p = data.series.length;
  if ((options.rank ?? 0) > p)
    throw new OptionError(
      "invalid-option",
      phrase`penalizedRank: ${theOption("rank")} can be at most ${p}, the number of series.`,
    );
  const most = options.lags ?? options.maxLags ?? defaultMaxLags(p, data.series[0].values.length - 1);
  const { system, kernel } = RankModel.of("penalizedRank", data, { lags: most, deterministic: "constant" });
  const likelihood = criterion === "likelihood";
  const penalty = penaltyOf(options.penalty ?? "bic", system.observations);
  const fits = toRows(engine.run((kernels) => kernels.penalizedFits(kernel, whiten))).slice(likelihood ? most : 0);
  const criteria = fits
    .slice(0, most)
    .map((row, j) => ({
      lags: j + 1,
      values: row.map((fit, rank) => fit + penalty * (p + p * p * j + 2 * p * rank - rank * rank)),
    }))
    .slice(options.lags === undefined ? 0 : most - 1);
  const rankOf = (row: readonly number[]): number => options.rank ?? positionOfLeast(row);
  const { lags, values } = criteria[positionOfLeast(criteria.map((row) => row.values[rankOf(row.values)]))];
  const fit = toErrorCorrection(
    system,
    engine.run((kernels) => kernels.fitPenalized(kernel, whiten, likelihood, lags, rankOf(values))),
  );
  const farFromOne = !whiten && !likelihood && fit.residualCovariance.some((row, i) => row[i] < 0.5 || row[i] > 2);
  const unitWarning =
    'The residual variances are far from one, so this choice reflects the units of the data. Leave the option "whiten" on.';
  return {
    kind: "penalized-rank",
    ...fit,
    criteria,
    criterion,
    penalty,
    warnings: [...(farFromOne ? [unitWarning] : []), ...rootWarnings(fit)],
  };
}
