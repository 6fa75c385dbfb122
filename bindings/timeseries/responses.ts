// The one shape of impulse responses, whatever the model.

import { MAX_HORIZON } from "../core/limits.ts";
import { type Defaults, integer, type Rules } from "../core/options.ts";
import { toNumbers } from "../engine/dense.ts";
import { type DrawOptions, type DrawRecord, drawDefaults, drawRules, type Weights } from "../resampling/draws.ts";
import { type IntervalMethod, type IntervalOptions, intervalDefaults, intervalRules } from "../resampling/intervals.ts";

/** Options of {@link impulseResponse}. Where the fit has its own bootstrap, its settings and seed are the defaults. */
export interface ImpulseResponseOptions extends IntervalOptions, DrawOptions {
  /** The last period after the shock. Default: 20. */
  readonly horizon?: number;
  /** This and the rest are for several series. Default: `"cholesky"`, in the order of the series. */
  readonly identification?: Identification;
  /** Sums the responses, which gives the levels of series that are differences. Default: false. */
  readonly cumulative?: boolean;
  /** `"block"` allows for changing variances. `"wild"` does too, but understates the doubt about the impact. Default: `"iid"`. */
  readonly scheme?: "iid" | "wild" | "block";
  /** For the wild scheme. Default: `"rademacher"`. */
  readonly weights?: Weights;
  /** For the block scheme. Default: 5.03 times the fourth root of the periods, after Jentsch and Lunsford (2019). */
  readonly blockLength?: number;
  /** For a VAR: bands by the bootstrap after the bootstrap of Kilian (1998). Default: false. */
  readonly biasCorrection?: boolean;
}

/**
 * What a shock is: one standard deviation of an orthogonal shock that moves only later series on impact (`"cholesky"`)
 * or in the long run (`"long-run"`); of one error, with the others at their expectation (`"generalized"`); or one unit of one error.
 */
export type Identification = "cholesky" | "long-run" | "generalized" | "unit";

export const DEFAULT_HORIZON = 20;

/** The options that the responses of one series share with those of several. */
export type CommonResponseOptions = IntervalOptions & DrawOptions & Pick<ImpulseResponseOptions, "horizon">;

export const responseRules: Rules<CommonResponseOptions> = {
  ...intervalRules,
  ...drawRules,
  horizon: integer(1, MAX_HORIZON),
};

export const responseDefaults = {
  ...intervalDefaults,
  ...drawDefaults,
  horizon: DEFAULT_HORIZON,
} as const satisfies Defaults<CommonResponseOptions>;

/** One series after one shock. Element h is h periods after it, from 0. */
export interface ResponsePath {
  readonly shock: string;
  readonly series: string;
  readonly estimates: readonly number[];
  /** Of a VAR with no bootstrap: by the delta method. */
  readonly standardErrors?: readonly number[];
  /** Pointwise. */
  readonly lower?: readonly number[];
  readonly upper?: readonly number[];
}

/** The result of {@link impulseResponse}. */
export interface ImpulseResponse extends DrawRecord {
  readonly kind: "impulse-response";
  /** By shock, and then by series. */
  readonly responses: readonly ResponsePath[];
  /**
   * In the same order: each shock's share of the variance of the error in forecasting h + 1 periods ahead.
   * Generalized shares are scaled to add to one. Absent for unit shocks.
   */
  readonly varianceShares?: readonly ResponsePath[];
  readonly identification: Identification | "short-run" | "recursive";
  /** Whether any series' responses are summed. */
  readonly cumulative: boolean;
  /** Whether the draws are a posterior's, and the estimates their means. */
  readonly posterior?: boolean;
  readonly horizon: number;
  readonly interval: IntervalMethod;
  readonly level: number;
  readonly warnings: readonly string[];
}

/** From arrays by shock, series and horizon. */
export function toPaths(
  shocks: readonly string[],
  names: readonly string[],
  fields: { readonly estimates: Float64Array } & Partial<Record<"standardErrors" | "lower" | "upper", Float64Array>>,
): ResponsePath[] {
  const length = fields.estimates.length / (shocks.length * names.length);
  const given = Object.entries(fields).filter(([, values]) => values !== undefined);
  return shocks.flatMap((shock, j) =>
    names.map((series, i) => ({
      shock,
      series,
      estimates: [],
      ...Object.fromEntries(
        given.map(([key, values]) => [key, toNumbers(values, (j * names.length + i) * length, length)]),
      ),
    })),
  );
}
