// The one shape of impulse responses, whatever the model.
import { MAX_HORIZON } from "../core/limits.ts";
import { integer, type Rules } from "../core/options.ts";
import { type DrawOptions, type DrawRecord, drawRules } from "../resampling/draws.ts";
import { type IntervalMethod, type IntervalOptions, intervalRules } from "../resampling/intervals.ts";

/** Options of {@link impulseResponse}. Where the fit has its own bootstrap, its settings and seed are the defaults. */
export interface ImpulseResponseOptions extends IntervalOptions, DrawOptions {
  /** The last period after the shock. Default: 20. */
  readonly horizon?: number;
}

export const DEFAULT_HORIZON = 20;

export const responseRules: Rules<ImpulseResponseOptions> = {
  ...intervalRules,
  ...drawRules,
  horizon: integer(1, MAX_HORIZON),
};

/** One series after one shock. Element h is h periods after it, from 0. */
export interface ResponsePath {
  readonly shock: string;
  readonly series: string;
  readonly estimates: readonly number[];
  /** Pointwise. */
  readonly lower?: readonly number[];
  readonly upper?: readonly number[];
}

/** The result of {@link impulseResponse}. */
export interface ImpulseResponse extends DrawRecord {
  readonly kind: "impulse-response";
  /** By shock, and then by series. */
  readonly responses: readonly ResponsePath[];
  readonly horizon: number;
  readonly interval: IntervalMethod;
  readonly level: number;
  readonly warnings: readonly string[];
}
